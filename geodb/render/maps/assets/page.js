// Puts the page together around folium's map, which becomes the first frame.

// Regions of like size open at one map scale, so that they can be compared by eye.
function showFirstViews(panels) {
  const shrink = (panel) =>
    Math.log2(Math.cos((latLngBounds(panel.own.bounds).getCenter().lat * Math.PI) / 180));
  const scales = panels.map((panel) => panel.fittingZoom() - shrink(panel));
  const common = Math.min(...scales);
  const isAlike = Math.max(...scales) - common <= 1.6;
  panels.forEach((panel, at) => panel.reset((isAlike ? common : scales[at]) + shrink(panel)));
}

async function page(map, lang, packed) {
  document.documentElement.lang = lang;
  const data = await unpack(packed.map);
  const { holes } = data;
  for (const [at, bytes] of data.fonts.entries()) {
    document.fonts.add(await new FontFace(`geodb-${at}`, bytes).load());
  }
  holes.x = Float64Array.from(holes.lon, (lon) => worldX(lon / 1e6));
  holes.y = Float64Array.from(holes.lat, (lat) => worldY(lat / 1e6));
  const surface = data.layers.some((layer) => layer.surfaces.length);
  const state = {
    layer: data.layers[0],
    points: true,
    names: true,
    cells: Boolean(data.cells) && !surface,
    surface,
    background: data.first_background,
    end: "value",
    uncertain: true,
  };
  const unpacked = {};
  const load = (part) => (unpacked[part] ??= packed[part] && unpack(packed[part]));

  const panels = [];
  const update = () => panels.forEach((panel) => panel.update());
  const goTo = (hole) => panels[holes.panel[hole]].goTo(hole);
  const frames = data.panels.map((_, at) => (at ? el("div") : map.getContainer()));
  const root = el("div", { class: "geodb", style: `font-family:${FONTS}` }, sidebar(data, state, update, goTo));
  frames[0].before(root);
  root.append(el("main", { class: `geodb-frames-${frames.length}` }, frames));
  map.invalidateSize({ animate: false, pan: false });
  frames.forEach((frame, at) => {
    const own = at ? L.map(frame, { zoomControl: false, preferCanvas: true, center: [0, 0], zoom: 1 }) : map;
    panels.push(new Panel(own, data, state, at, load));
  });
  showFirstViews(panels);
  for (const panel of panels) panel.drawCoast();
  update();
  root.dataset.ready = "true";
  return { data, state, panels };
}
