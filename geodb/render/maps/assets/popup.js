// What a click on a hole or a cell shows.

function valueText(data, layer, values, at) {
  const [shade, value] = [values.shade[at], values.value[at]];
  if (shade < 0) return layer.missing;
  if (!layer.has_numbers) return layer.classes[shade];
  if (value === Infinity) return data.words.beyond;
  const number = `${formatNumber(value)}${layer.unit === "°" ? "" : " "}${layer.unit}`.trim();
  return layer.classes ? `${number}, ${layer.classes[shade]}` : number;
}

function valueLine(data, layer, values, at) {
  const colour = layer.colours[values.shade[at]] || "#fff";
  return el("p", { class: "geodb-value" },
    el("i", { style: `background:${colour}` }),
    el("span", {}, withSymbols(layer.label)),
    el("b", {}, valueText(data, layer, values, at)));
}

const facts = (pairs) =>
  el("p", { class: "geodb-facts" },
    pairs.filter(Boolean).map(([name, value]) => el("span", {}, `${name} `, el("b", {}, value))));

const badge = (kind, text) => el("span", { class: `geodb-badge geodb-${kind}` }, text);

// ``here`` lists the holes under the click; ``show`` turns the popup to another of them.
function holePopup(data, profiles, layer, here, hole, show, room) {
  const { holes, words } = data;
  const summary = rowsOf(profiles?.hole, hole)[0] || {};
  const metres = (name, value) => !isNaN(value) && [name, formatMetres(value)];
  const count = layer.holes.count[hole];
  const remarks = [
    count > 1 && `${words.values_used}: ${count}`,
    layer.holes.is_assumed[hole] && layer.symbols[layer.holes.is_estimated[hole] ? "estimated" : "assumed"],
    layer.holes.note[hole] !== layer.classes?.[layer.holes.shade[hole]] && layer.holes.note[hole],
  ].filter(Boolean);
  const position = here.indexOf(hole);
  const next = (event) => {
    event.stopPropagation();
    show(here[(position + 1) % here.length]);
  };
  return el("div", { class: "geodb-popup" },
    el("header", {},
      el("h2", {}, holes.name[hole]),
      holes.is_synthetic[hole] > 0 && badge("synthetic", words.synthetic),
      holes.is_approximate[hole] > 0 && badge("approximate", words.approximate),
      here.length > 1 &&
        el("button", { click: next, title: words.next_here }, `${position + 1} / ${here.length} ›`)),
    el("p", { class: "geodb-note geodb-project" }, holes.project[hole]),
    facts([
      metres(words.ground_level, holes.elevation_m[hole]),
      metres(words.length, summary.depth_m),
      metres(words.water, summary.water_depth_m),
    ]),
    valueLine(data, layer, layer.holes, hole),
    remarks.length > 0 && el("p", { class: "geodb-note" }, withSymbols(remarks.join(" · "))),
    profiles
      ? drawProfile(data, profiles, hole, layer, room)
      : el("p", { class: "geodb-note" }, data.no_profiles));
}

function cellPopup(data, layer, cell) {
  const { cells, words } = data;
  return el("div", { class: "geodb-popup" },
    el("header", {},
      el("h2", {}, cells.code[cell] ? `${words.mesh_code} ${cells.code[cell]}` : words.hexagon),
      cells.is_synthetic[cell] > 0 && badge("synthetic", words.synthetic)),
    facts([
      [words.holes_in_cell, formatCount(cells.holes[cell])],
      [words.holes_used, formatCount(layer.cells.count[cell])],
    ]),
    valueLine(data, layer, layer.cells, cell),
    layer.cells.is_assumed[cell] > 0 && el("p", { class: "geodb-note" }, layer.symbols.assumed_count));
}
