// A ground model's cells in one frame, and what a click on one shows.

const NO_VALUE = 255;

const cellOpacity = (colour, state) => (colour ? (state.background ? 0.68 : 1) : 0.3);

// A layer's title, with which end of its band is meant if it has one.
function namedEnd(data, layer, end) {
  const name = layer.model?.ends.low && data.model.ends.find(([key]) => key === end)[1];
  return name ? `${layer.title} · ${name}` : layer.title;
}

// Dots in white or in ink, whichever shows on a colour.
function stippling(isOnDark) {
  const pen = el("canvas", { width: 6, height: 6 }).getContext("2d");
  pen.fillStyle = isOnDark ? "#ffffffb0" : "#1f2933a0";
  for (const at of [0, 3]) pen.fillRect(at, at, 1.2, 1.2);
  return pen.createPattern(pen.canvas, "repeat");
}

// One metre of a virtual borehole: a bar for the probability of each soil.
function drawShares(row, y, height, model) {
  const total = row.shares.reduce((a, b) => a + b);
  const told = model.soils.map(([, label], at) => `${label} ${row.shares[at]}%`).join(", ");
  let x = PROFILE.left;
  return svg("g", { class: "geodb-shares", "shape-rendering": "crispEdges" },
    svg("title", {}, `${row.top_m} – ${row.base_m} m: ${told}`),
    model.soils.map(([, , fill], at) => {
      const width = (PROFILE.strata * row.shares[at]) / total;
      return svg("rect", { x: (x += width) - width, y, width, height, fill });
    }));
}

class ModelCells {
  constructor(map, data, state, panel) {
    const { model } = data;
    Object.assign(this, { map, data, state, model, panel });
    this.cells = Array.from(model.panel.keys()).filter((at) => model.panel[at] === panel);
    this.numbers = new Map(this.cells.map((at) => [model.row[at] * 2 ** 26 + model.column[at], at]));
    this.outline = L.rectangle([[0, 0], [0, 0]], { color: "#8a1c12", weight: 2.5, fill: false, interactive: false });
    map.on("popupclose", () => this.unmark());
  }

  find({ lng, lat }) {
    const [east, north] = this.model.step;
    return this.numbers.get(Math.floor(lat / north) * 2 ** 26 + Math.floor(lng / east));
  }

  bounds(at) {
    const { step: [east, north], row, column } = this.model;
    return latLngBounds([column[at] * east, row[at] * north, (column[at] + 1) * east, (row[at] + 1) * north]);
  }

  unmark() {
    this.outline.remove();
  }

  // Cells of one look that adjoin in a row are one rectangle, with its edges on whole pixels.
  draw(pen, { size, ratio, scale, origin }) {
    const { cells, state, model: { step: [east, north], row, column, is_synthetic } } = this;
    const { colours, model: { ends, is_uncertain } } = state.layer;
    const { codes, shade } = ends[state.end] || ends.value;
    const snap = (at) => Math.round(at * ratio) / ratio;
    const x = (steps) => snap(worldX(steps * east) * scale - origin.x);
    const y = (steps) => snap(worldY(steps * north) * scale - origin.y);
    const look = (at) => 2 * (shade[codes[at]] + 1) + (state.uncertain ? is_uncertain[at] : 0);
    const runs = [];
    for (let start = 0, end = 1; start < cells.length; start = end++) {
      const at = cells[start];
      const adjoins = (next) => row[next] === row[at] && column[next] === column[at] + end - start;
      while (end < cells.length && adjoins(cells[end]) && look(cells[end]) === look(at)) end++;
      const [left, right] = [x(column[at]), x(column[at] + end - start)];
      const [top, bottom] = [y(row[at] + 1), y(row[at])];
      if (right < 0 || bottom < 0 || left > size.x || top > size.y) continue;
      (runs[look(at)] ??= []).push([left, top, right - left, bottom - top]);
    }
    runs.forEach((boxes, kind) => {
      const colour = colours[(kind >> 1) - 1];
      const paint = (fillStyle, globalAlpha = 1) => {
        Object.assign(pen, { fillStyle, globalAlpha });
        for (const box of boxes) pen.fillRect(...box);
        pen.globalAlpha = 1;
      };
      paint(colour || this.data.colours.unassessed, cellOpacity(colour, state));
      if (kind % 2) paint(stippling(isDark(colour || "#ffffff")));
      if (is_synthetic) paint(hatching(isDark(colour || "#ffffff")));
    });
  }

  popup(latlng, virtual, room) {
    const { data, model, model: { words }, state: { layer } } = this;
    const at = this.find(latlng);
    this.unmark();
    if (at === undefined) return el("p", { class: "geodb-popup" }, words.outside);
    const { ends, probability_pct: chances, missing, is_uncertain } = layer.model;
    const read = ({ value, codes }) => value[codes[at]];
    const code = ends.value.codes[at];
    const isKnown = ends.value.shade[code] >= 0;
    const range = () => `${formatNumber(read(ends.low))} – ${formatNumber(read(ends.high))} ${layer.unit}`;
    return el("div", { class: "geodb-popup" },
      el("header", {},
        el("h2", {}, words.cell),
        model.is_synthetic && badge("synthetic", data.words.synthetic)),
      valueLine(data, { ...layer, missing, label: namedEnd(data, layer, "value").replace(` (${layer.unit})`, "") }, ends.value, code),
      facts([
        isKnown && ends.low && [words.range, range()],
        isKnown && chances && [words.probability, `${chances[at]}%`],
        [words.nearest, `${formatCount(Math.round(read(model.nearest_m)))} m`],
      ]),
      is_uncertain[at] > 0 && el("p", { class: "geodb-note" }, layer.symbols.uncertain),
      virtual && this.borehole(latlng, at, virtual, room));
  }

  // The page may hold the ground under only some cells. The nearest of them is shown, and outlined.
  borehole(latlng, clicked, { cell, depth_m, sites, voxels }, room) {
    const { data, model, model: { words, row, column, step } } = this;
    const across = (step[0] * Math.cos((latlng.lat * Math.PI) / 180)) / step[1];
    const away = (at) => (model.panel[at] !== this.panel ? Infinity : at === clicked ? -1
      : Math.hypot((column[at] + 0.5 - latlng.lng / step[0]) * across, row[at] + 0.5 - latlng.lat / step[1]));
    const place = cell.reduce((best, at, number) => (away(at) < away(cell[best]) ? number : best), 0);
    const bounds = this.bounds(cell[place]);
    this.outline.setBounds(bounds).addTo(this.map);

    const site = (name) => (sites[name][place] <= -1e6 ? NaN : sites[name][place] / 10);
    const metres = (name) => {
      const { codes, scale: [offset, size, isLog] } = voxels[name];
      return Array.from(codes.subarray(place * depth_m, (place + 1) * depth_m), (code) =>
        code === NO_VALUE ? NaN : isLog ? Number((10 ** (offset + code * size)).toPrecision(1)) : offset + code * size);
    };
    const shares = model.soils.map(([name]) => metres(`${name}_pct`));
    const top_m = Array.from(shares[0].keys()).filter((metre) => !isNaN(shares[0][metre]));
    const known = (name) => metres(name).filter((_, metre) => top_m.includes(metre));
    const depths = { top_m, base_m: top_m.map((top) => top + 1) };
    const table = (columns, count = top_m.length) => ({ start: [0], count: [count], columns });
    const profiles = {
      hole: table({ water_depth_m: [site("water_depth_m")] }, 1),
      stratum: table({ ...depths, shares: top_m.map((metre) => shares.map((soil) => soil[metre])) }),
      estimate: table({ ...depths,
        n_value: known("n_value"), n_value_low: known("n_low"), n_value_high: known("n_high"),
        dc_mm: known("dc_mm"), dc_mm_low: known("dc_low_mm"), dc_mm_high: known("dc_high_mm") }),
    };
    const own = { ...data, words: { ...data.words, ...words }, holes: { elevation_m: [site("elevation_m")] } };
    const water = ["", "_low", "_high"].map((end) => formatNumber(site(`water_depth${end}_m`)));
    const distance = `${formatCount(Number(latlng.distanceTo(bounds.getCenter()).toPrecision(2)))} m`;
    return el("div", { class: "geodb-virtual" },
      el("h3", {}, words.virtual),
      cell[place] !== clicked && el("p", { class: "geodb-note" }, words.elsewhere.replace("{}", distance)),
      facts([!isNaN(site("water_depth_m")) && [data.words.water, `${water[0]} m (${water[1]} – ${water[2]})`]]),
      el("p", { class: "geodb-facts" },
        model.soils.map(([, label, colour]) => el("span", {}, el("i", { style: `background:${colour}` }), label))),
      drawProfile(own, profiles, 0, {}, room),
      words.unskilled && el("p", { class: "geodb-note" }, withSymbols(words.unskilled)));
  }
}
