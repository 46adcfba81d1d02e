// The pictures of holes, shared by the map and its legend.

function newCanvas(side) {
  const ratio = window.devicePixelRatio || 1;
  const canvas = el("canvas", { style: `width:${side}px;height:${side}px` });
  canvas.width = canvas.height = Math.ceil(side * ratio);
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  return pen;
}

// One hole's symbol. Without a colour it is hollow; the legend uses the same pictures.
function symbol(colours, radius, { colour, synthetic, approximate, assumed, estimated }) {
  const side = 2 * Math.ceil(radius * 1.3 + (approximate ? 6 : 2));
  const pen = newCanvas(side);
  const size = colour ? radius : Math.max(radius * 0.6, 1.2);
  const trace = (r, isDiamond) => {
    pen.beginPath();
    if (!isDiamond && estimated) return pen.rect(-0.78 * r, -0.78 * r, 1.56 * r, 1.56 * r);
    if (!isDiamond) return pen.arc(0, 0, r, 0, 2 * Math.PI);
    for (const [x, y] of [[0, -1], [1, 0], [0, 1], [-1, 0]]) pen.lineTo(1.25 * r * x, 1.25 * r * y);
    return pen.closePath();
  };
  pen.translate(side / 2, side / 2);
  if (approximate) {
    trace(radius * 1.25 + 3.5);
    pen.fillStyle = "#ffffffb0";
    pen.fill();
    pen.setLineDash([2.5, 2]);
    pen.strokeStyle = colours.ink;
    pen.lineWidth = 1.2;
    pen.stroke();
    pen.setLineDash([]);
  }
  trace(size, synthetic);
  pen.fillStyle = colour || "#ffffffb0";
  pen.fill();
  pen.strokeStyle = colour ? `${colours.ink}${radius > 3 ? "d0" : "70"}` : colours.unassessed;
  pen.lineWidth = radius > 3 ? 1 : 0.5;
  pen.stroke();
  if (assumed || estimated) {
    trace(size * 0.36);
    pen.fillStyle = "#fff";
    pen.fill();
    pen.lineWidth = 0.6;
    pen.stroke();
  }
  return { canvas: pen.canvas, side };
}

// Stripes in white or in grey, whichever shows on a colour.
function hatching(isOnDark) {
  const pen = el("canvas", { width: 8, height: 8 }).getContext("2d");
  pen.strokeStyle = isOnDark ? "#ffffff90" : "#1f293340";
  for (const shift of [-8, 0, 8]) {
    pen.moveTo(shift, 8);
    pen.lineTo(shift + 8, 0);
  }
  pen.stroke();
  return pen.createPattern(pen.canvas, "repeat");
}

function isDark(colour) {
  const [r, g, b] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return 0.299 * r + 0.587 * g + 0.114 * b < 135;
}
