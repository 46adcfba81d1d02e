// Reads what packing.py wrote: JSON whose arrays lie in one deflated block.

const ARRAYS = { u1: Uint8Array, i2: Int16Array, i4: Int32Array, f4: Float32Array };

async function unpack({ content, block }) {
  const text = atob(block);
  const deflated = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) deflated[at] = text.charCodeAt(at);
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  return revive(content, new Uint8Array(await new Response(stream).arrayBuffer()));
}

function revive(node, bytes) {
  if (node === null || typeof node !== "object") return node;
  if (Array.isArray(node)) return node.map((item) => revive(item, bytes));
  if (node.$array) return readArray(bytes, ...node.$array);
  const parts = Object.fromEntries(Object.entries(node).map(([k, v]) => [k, revive(v, bytes)]));
  if (node.$shapes) return readShapes(parts);
  if (node.$steps) return summed(parts.$steps);
  if (!node.$words) return parts;
  const words = new TextDecoder().decode(bytes.subarray(...node.$words)).split("\0");
  return Array.from(parts.codes, (code) => words[code]);
}

function readArray(bytes, type, start, length) {
  const array = new ARRAYS[type](length);
  const own = new Uint8Array(array.buffer);
  const size = array.BYTES_PER_ELEMENT;
  for (let byte = 0; byte < size; byte++) {
    const from = start + byte * length;
    for (let at = 0; at < length; at++) own[at * size + byte] = bytes[from + at];
  }
  return array;
}

function summed(steps) {
  for (let at = 1; at < steps.length; at++) steps[at] += steps[at - 1];
  return steps;
}

// Each shape becomes a list of paths, and each path a list of [latitude, longitude].
function readShapes({ $shapes: digits, steps, points, paths }) {
  const unit = 10 ** -digits;
  let x = 0, y = 0, step = 0, path = 0;
  const nextPoint = () => {
    x += steps[step++];
    y += steps[step++];
    return [y * unit, x * unit];
  };
  const nextPath = () => Array.from({ length: points[path++] }, nextPoint);
  return Array.from(paths, (length) => Array.from({ length }, nextPath));
}
