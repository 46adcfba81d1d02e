// A hole's depth profile as SVG: its strata, and its tests on tracks beside them.

const PROFILE = { left: 30, top: 34, height: 250, strata: 128, track: 92, gap: 14 };

function rowsOf(table, hole) {
  if (!table) return [];
  const columns = Object.entries(table.columns);
  return Array.from({ length: table.count[hole] }, (_, row) =>
    Object.fromEntries(columns.map(([name, values]) => [name, values[table.start[hole] + row]])));
}

const linear = (low, high, ticks) => ({
  share: (value) => (value - low) / (high - low),
  ticks: ticks.map((tick) => [tick, String(tick)]),
});

const decades = (low, high, ticks) => ({
  share: (value) => (Math.log10(value) - low) / (high - low),
  ticks: ticks.map((power) => [10 ** power, power ? `10${superscript(power)}` : "1"]),
});

// N and d_c always, then what the layer on view is made of.
function tracksOf(profiles, hole, layer, words) {
  const samples = rowsOf(profiles.sample, hole);
  const isRough = (row) => row.dc_basis === "extrapolated";
  const isAssumed = (row) => isRough(row) || row.void_ratio_basis === "assumed";
  const tracks = [
    { title: words.n_value, rows: rowsOf(profiles.spt, hole), column: "n_value", isJoined: true,
      colour: "#1f2933", ...linear(0, 50, [0, 10, 30, 50]) },
    { title: "d_c (mm)", rows: samples, column: "dc_mm", isOpen: isRough,
      colour: "#0072b2", ...decades(-5, 0, [-4, -2, 0]) },
    layer.name === "k" && { title: "k (m/s)", rows: samples, column: "k_m_s", isOpen: isAssumed,
      colour: "#009e73", ...decades(-12, -2, [-10, -7, -4]) },
    layer.name === "phi" && { title: "φ′ (°)", rows: samples, column: "phi_deg", isOpen: isAssumed,
      colour: "#009e73", ...linear(15, 45, [20, 30, 40]) },
    layer.name === "pl" && { title: "F_L", rows: rowsOf(profiles[`fl:${layer.variant}`], hole),
      column: "fl", colour: "#d55e00", limit: 1, ...linear(0, 2, [0, 1, 2]) },
  ];
  const estimates = rowsOf(profiles.estimate, hole);
  const having = (rows, column) => rows.filter((row) => !isNaN(row[column]));
  return tracks
    .filter(Boolean)
    .map((track) => ({ ...track, rows: having(track.rows, track.column), estimates: having(estimates, track.column) }))
    .filter((track) => track.rows.length || track.estimates.length);
}

// A description that is long, or in the other language, is led by its soil group.
function stratumName(name, group) {
  const isWide = (text) => /[\u3000-\u9fff]/.test(text);
  const isPlain = name.length <= 22 && isWide(name) === isWide(group);
  return name && group && !isPlain ? `${group}: ${name}` : name || group;
}

function drawStrata(strata, y, data) {
  const { left, strata: width, top } = PROFILE;
  return strata.map((row) => {
    const height = Math.max(y(row.base_m) - y(row.top_m), 0);
    if (row.shares) return drawShares(row, y(row.top_m), height, data.model);
    const colour = data.soil_colours[row.soil_group] || "#ffffff";
    const lines = Math.floor(height / 11);
    const name = stratumName(row.soil_name, data.words[row.soil_group] || "");
    return svg("svg", { class: "geodb-stratum", x: left, y: y(row.top_m), width, height },
      svg("title", {}, `${row.top_m.toFixed(2)} – ${formatMetres(row.base_m)}  ${name}`),
      svg("rect", { width, height, fill: colour, stroke: "#616e7c", "stroke-width": 0.6 }),
      lines > 0 && y(row.top_m) >= top &&
        svg("foreignObject", { x: 4, y: 0, width: width - 8, height },
          el("div", { style: `color:${isDark(colour) ? "#fff" : "#1f2933"}` },
            el("span", { style: `-webkit-line-clamp:${lines}` }, name))));
  });
}

function drawTrack(track, left, y, bottom, looseY) {
  const { top, track: width } = PROFILE;
  const x = (value) => left + width * Math.max(0, Math.min(1, track.share(value)));
  const lower = (letter) => [svg("tspan", { "baseline-shift": "-2", "font-size": 8 }, letter)];
  const mark = (row) => {
    const value = row[track.column];
    const [cx, cy] = [x(value), isNaN(row.depth_m) ? looseY : y(row.depth_m)];
    const share = track.share(value);
    const paint = { class: "geodb-test", stroke: track.colour };
    paint.fill = track.isOpen?.(row) ? "#fff" : track.colour;
    const depth = isNaN(row.depth_m) ? "" : `${formatMetres(row.depth_m)}: `;
    const title = svg("title", {}, depth + formatNumber(value));
    // A value off the track is an arrowhead at its edge.
    const tip = share > 1 ? 5 : -5;
    return share >= 0 && share <= 1
      ? svg("circle", { cx, cy, r: track.isJoined ? 2 : 2.8, ...paint }, title)
      : svg("path", { d: `M${cx} ${cy - 2.5}l${tip} 2.5l${-tip} 2.5z`, ...paint }, title);
  };
  const estimate = (row) => {
    const [low, value, high] = ["_low", "", "_high"].map((end) => row[track.column + end]);
    const [y1, y2] = [y(row.top_m), y(row.base_m)];
    return svg("g", { class: "geodb-estimate" },
      svg("title", {}, `${formatNumber(value)} (${formatNumber(low)} – ${formatNumber(high)})`),
      svg("rect", { x: x(low), y: y1, width: x(high) - x(low), height: y2 - y1, fill: track.colour, opacity: 0.18 }),
      svg("line", { x1: x(value), x2: x(value), y1, y2, stroke: track.colour, "stroke-dasharray": "3 2" }));
  };
  const placed = track.rows.filter((row) => !isNaN(row.depth_m));
  const points = placed.map((row) => `${x(row[track.column])},${y(row.depth_m)}`).join(" ");
  return svg("g", { "data-track": track.column },
    svg("text", { x: left + width / 2, y: 11, class: "geodb-head" }, withSymbols(track.title, lower)),
    track.ticks.map(([value, label]) => [
      svg("line", { x1: x(value), x2: x(value), y1: top, y2: bottom,
        stroke: value === track.limit ? track.colour : "#e4e7eb" }),
      svg("text", { x: x(value), y: top - 5, class: "geodb-tick", "text-anchor": "middle" }, label),
    ]),
    svg("rect", { x: left, y: top, width, height: bottom - top, fill: "none", stroke: "#9aa5b1" }),
    track.estimates.map(estimate),
    track.isJoined && svg("polyline", { points, fill: "none", stroke: track.colour, opacity: 0.6 }),
    track.rows.map(mark));
}

// The slice that the map shows, as depths in this hole.
function sliceOf(data, hole) {
  const level = data.holes.elevation_m[hole];
  const { depth, elevation } = data.slice;
  return elevation && !isNaN(level) ? [level - elevation[1], level - elevation[0]] : depth;
}

function drawProfile(data, profiles, hole, layer, room) {
  const { words } = data;
  const strata = rowsOf(profiles.stratum, hole);
  const tracks = tracksOf(profiles, hole, layer, words);
  if (!strata.length && !tracks.length) return el("p", { class: "geodb-note" }, words.no_profile);
  const tests = tracks.flatMap((track) => track.rows.map((row) => row.depth_m));
  const depths = [...strata.map((row) => row.base_m), ...tests].filter((depth) => !isNaN(depth));
  const hasLoose = tests.some(isNaN);
  const deepest = depths.reduce((a, b) => Math.max(a, b), 0.5);
  const step = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 500].find((s) => deepest / s <= 8) || 2000;
  const steps = depths.length ? Math.ceil(deepest / step - 1e-6) : 0;
  const { top, gap } = PROFILE;
  const height = steps && Math.max(130, Math.min(PROFILE.height, room.y));
  const y = (depth) => top + (depth / (steps * step)) * height;
  const bottom = top + height + (hasLoose ? 24 : 0);
  const first = strata.length ? PROFILE.left + PROFILE.strata + gap : PROFILE.left + 26;
  const right = first + tracks.length * (PROFILE.track + gap) - gap;
  const water = rowsOf(profiles.hole, hole)[0]?.water_depth_m;
  const slice = steps && sliceOf(data, hole)?.map((d) => Math.max(top, Math.min(y(d), top + height)));
  const across = (at) => ({ x1: PROFILE.left, x2: right, y1: at, y2: at });
  const shrink = Math.min(1, Math.max(room.x, 260) / (right + 8));
  const size = { width: (right + 8) * shrink, height: (bottom + 6) * shrink };
  const viewBox = `0 0 ${right + 8} ${bottom + 6}`;

  const picture = svg("svg", { class: "geodb-profile", ...size, viewBox, role: "img" },
    words.soil && svg("text", { x: PROFILE.left + PROFILE.strata / 2, y: 11, class: "geodb-head" }, words.soil),
    steps > 0 && svg("text", { x: 0, y: top - 12, class: "geodb-tick" }, words.depth),
    slice && svg("rect", { x: 0, y: slice[0], width: right + 8, height: slice[1] - slice[0], fill: "#fff3c4" }),
    Array.from({ length: steps && steps + 1 }, (_, at) => [
      svg("line", { ...across(y(at * step)), stroke: "#eef1f4" }),
      svg("text", { x: PROFILE.left - 5, y: y(at * step) + 3, class: "geodb-tick", "text-anchor": "end" },
        formatNumber(at * step)),
    ]),
    hasLoose && svg("text", { x: first - 5, y: bottom - 8, class: "geodb-tick", "text-anchor": "end" }, words.no_depth),
    drawStrata(strata, y, data),
    tracks.map((track, at) => drawTrack(track, first + at * (PROFILE.track + gap), y, bottom, bottom - 11)),
    water >= 0 && water <= steps * step && svg("g", { stroke: "#1f78b4", fill: "#1f78b4" },
      svg("line", { ...across(y(water)), x1: first - gap, "stroke-dasharray": "4 3" }),
      svg("path", { d: `M${first - gap / 2} ${y(water)}l-3.5 -6h7z` })));
  const hasOpen = tracks.some((track) => track.isOpen && track.rows.some(track.isOpen));
  const hasEstimates = tracks.some((track) => track.estimates.length);
  const key = [hasOpen && words.open_marks, hasEstimates && words.estimate_marks].filter(Boolean);
  return [picture, key.length > 0 && el("p", { class: "geodb-note" }, key.join(" · "))];
}
