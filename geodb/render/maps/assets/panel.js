// One map frame: its coastline, tiles, surface and marks, and what the pointer does on it.

const latLngBounds = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);

class Panel {
  constructor(map, data, state, index, load) {
    Object.assign(this, { map, data, state, index, load, own: data.panels[index] });
    Object.assign(map.options, { zoomSnap: 0.25, minZoom: 1, maxZoom: 20 });
    map.getContainer().style.background = data.colours.sea;
    map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>');
    map.attributionControl.addAttribution("GSHHG, GeoNames");
    L.control.zoom({ position: "topright" }).addTo(map);
    L.control.scale({ imperial: false, maxWidth: 140 }).addTo(map);
    this.addControl("topright", el("div", { class: "leaflet-bar" },
      el("a", { href: "#", role: "button", title: data.words.reset, click: (event) => {
        event.preventDefault();
        this.reset();
      } }, "⌂")));
    if (this.own.name) this.addControl("topleft", el("h2", { class: "geodb-name" }, this.own.name));
    this.warnings = this.addControl("topleft", el("div", { class: "geodb-face", role: "note" }));
    this.model = data.model && new ModelCells(map, data, state, index);
    this.hint = this.addControl("bottomleft", el("p", { class: "geodb-hint", hidden: "" }));
    this.shapes = L.layerGroup().addTo(map);
    this.shapeRenderer = this.renderer("shapes", 380);
    this.marks = new Marks(map, data, state, index, this.model);
    this.popup = L.popup({ minWidth: 200, maxWidth: 560, offset: [0, -2], autoPanPaddingTopLeft: [12, 12],
      autoPanPaddingBottomRight: [50, 12] });
    this.tip = L.tooltip({ direction: "top", offset: [0, -8], className: "geodb-tip" });
    map.on("click", (event) => this.click(event.latlng));
    map.on("mousemove", (event) => this.hover(event.latlng));
    map.on("mouseout zoomstart", () => this.tip.close());
    map.on("marksdrawn", () => this.showHint());
  }

  addControl(position, node) {
    L.DomEvent.disableClickPropagation(node);
    Object.assign(L.control({ position }), { onAdd: () => node }).addTo(this.map);
    return node;
  }

  renderer(name, zIndex) {
    Object.assign(this.map.createPane(name).style, { zIndex, pointerEvents: "none" });
    return L.canvas({ pane: name, padding: 0.3 });
  }

  fittingZoom() {
    return Math.min(this.map.getBoundsZoom(latLngBounds(this.own.bounds), false, [70, 70]), 18);
  }

  reset(zoom = this.firstZoom) {
    const [a, b] = ["getSouthWest", "getNorthEast"].map((corner) =>
      this.map.project(latLngBounds(this.own.bounds)[corner](), 20));
    this.firstZoom = zoom;
    this.map.setView(this.map.unproject(a.add(b).divideBy(2), 20), zoom, { animate: false });
  }

  // The whole world in outline, and over it the neighbourhood in detail. Tiles cover both.
  drawCoast() {
    const { map, data: { colours, world }, own: { coast } } = this;
    const common = { renderer: this.renderer("coast", 150), interactive: false, fillOpacity: 1 };
    const area = (shapes, fillColor) =>
      L.polygon(shapes, { ...common, fillColor, stroke: false }).addTo(map);
    const line = (paths, color, weight) => L.polyline(paths, { ...common, color, weight }).addTo(map);
    const inner = latLngBounds(coast.bounds).pad(-0.001);
    area(world, colours.land);
    L.rectangle(inner, { ...common, fillColor: colours.sea, stroke: false }).addTo(map);
    area(coast.land, colours.land);
    line(coast.rivers.flat(), colours.river, 1);
    area(coast.waters, colours.sea);
    area(coast.isles, colours.land);
    line(coast.borders.flat(), colours.border, 1);
    // Where land was cut off at the edge of the detail, there is no shore.
    const shores = [[]];
    for (const ring of [coast.land, coast.waters].flat(2)) {
      for (const point of ring) inner.contains(point) ? shores.at(-1).push(point) : shores.push([]);
      shores.push([]);
    }
    line(shores.filter((path) => path.length > 1), colours.shore, 0.9);
  }

  // Bring the frame in line with the layer and the switches of the sidebar.
  update() {
    const { state, data } = this;
    const { layer } = state;
    const common = { renderer: this.shapeRenderer, interactive: false, smoothFactor: 0.3 };
    const add = (shape, style) => L.polygon(shape, { ...common, ...style }).addTo(this.shapes);
    this.shapes.clearLayers();
    const surface = state.surface && layer.surfaces[this.index];
    (surface?.shape || []).forEach((shape, at) => {
      const fillOpacity = state.background ? 0.6 : 0.82;
      const fillColor = layer.colours[surface.shade[at]];
      add(shape, { stroke: false, fillColor, fillOpacity });
      if (!surface.is_synthetic) return;
      add(shape, { stroke: false, fillColor: hatching(isDark(fillColor)), fillOpacity: 1 });
    });
    layer.outlines?.shape.forEach((shape, at) => {
      if (layer.outlines.panel[at] !== this.index) return;
      const color = layer.colours[layer.outlines.shade[at]] || data.colours.unassessed;
      const isClosed = shape.every((path) => String(path[0]) === String(path.at(-1)));
      if (isClosed) add(shape, { color, weight: 1.5, fillOpacity: layer.name === "cluster" ? 0.45 : 0.12 });
      else L.polyline(shape, { ...common, color, weight: 3 }).addTo(this.shapes);
    });
    for (const shape of this.own.outline) {
      add(shape, { color: "#52606d", weight: 1.3, dashArray: "7 4", fill: false });
    }
    this.warnings.replaceChildren(...layer.warnings.map((text) => el("p", {}, text)));
    this.warnings.style.maxWidth = `${Math.min(440, this.map.getSize().x - 90)}px`;
    this.covered = this.warnings.offsetTop + this.warnings.offsetHeight;
    this.popup.options.autoPanPaddingTopLeft = [12, 12 + this.covered];
    this.showOwnBackground();
    this.showTiles();
    this.marks.sort();
    this.marks.draw();
    if (this.popup.isOpen()) this.reopen();
  }

  // The user's pictures lie under the layer, and their lines over it.
  showOwnBackground() {
    const { map, own: { own } } = this;
    if (!own) return;
    this.ownLayers ??= L.layerGroup([
      ...own.pictures.map(([bytes, bounds]) =>
        L.imageOverlay(URL.createObjectURL(new Blob([bytes], { type: "image/webp" })),
          latLngBounds(bounds), { pane: "tilePane" })),
      L.polyline(own.lines.flat(), { renderer: this.renderer("lines", 395), interactive: false,
        color: this.data.colours.lines, weight: 0.7 }),
    ]);
    map[this.state.background === "own" ? "addLayer" : "removeLayer"](this.ownLayers);
  }

  showTiles() {
    const { own: { tiles }, state: { background } } = this;
    const wanted = background && background !== "own" ? tiles[background] || tiles.map : undefined;
    if (wanted === this.tileSource) return;
    this.tiles?.remove();
    Object.assign(this, { tileSource: wanted, tiles: null, hasTileError: false });
    if (!wanted) return;
    const [url, maxNativeZoom, attribution] = wanted;
    const report = (hasTileError) => Object.assign(this, { hasTileError }).showHint();
    let loaded = 0;
    this.tiles = L.tileLayer(url, { maxNativeZoom, maxZoom: 20, attribution })
      .on("tileload", () => report(!++loaded))
      .on("tileerror", () => report(!loaded))
      .addTo(this.map);
  }

  showHint() {
    const { words } = this.data;
    const text = this.hasTileError ? words.no_tiles : this.marks.isCrowded ? words.zoom_for_points : "";
    Object.assign(this.hint, { textContent: text, hidden: !text });
  }

  position(hole) {
    return L.latLng(this.data.holes.lat[hole] / 1e6, this.data.holes.lon[hole] / 1e6);
  }

  hover(latlng) {
    const { holes: [hole], cell } = this.marks.find(latlng);
    const { data, state: { layer } } = this;
    this.map.getContainer().style.cursor = (hole ?? cell ?? this.model?.find(latlng)) === undefined ? "" : "pointer";
    if (hole === undefined) return this.tip.close();
    const text = el("span", {},
      el("b", {}, data.holes.name[hole]), ` ${valueText(data, layer, layer.holes, hole)}`);
    return this.tip.setLatLng(this.position(hole)).setContent(text).openOn(this.map);
  }

  click(latlng) {
    const { holes, cell } = this.marks.find(latlng);
    if (holes.length) return this.openHole(holes, holes[0]);
    if (this.model) return this.openModel(latlng);
    if (cell === undefined) return null;
    this.reopen = () =>
      this.popup.setLatLng(latlng).setContent(cellPopup(this.data, this.state.layer, cell)).openOn(this.map);
    return this.reopen();
  }

  async openModel(latlng) {
    const virtual = await this.load("virtual");
    this.reopen = () => {
      const content = this.model.popup(latlng, virtual, this.map.getSize().subtract([100, 400 + this.covered]));
      this.popup.setLatLng(latlng).setContent(content).openOn(this.map);
    };
    this.reopen();
  }

  async openHole(here, hole) {
    const profiles = await this.load("profiles");
    const show = (other) => this.openHole(here, other);
    this.reopen = () => {
      this.model?.unmark();
      const room = this.map.getSize().subtract([100, 290 + this.covered]);
      const content = holePopup(this.data, profiles, this.state.layer, here, hole, show, room);
      this.popup.setLatLng(this.position(hole)).setContent(content).openOn(this.map);
    };
    this.tip.close();
    this.reopen();
  }

  goTo(hole) {
    const isNear = this.map.getBounds().contains(this.position(hole));
    const zoom = Math.max(this.map.getZoom(), isNear ? 13 : 9);
    this.map.setView(this.position(hole), zoom, { animate: false });
    return this.openHole([hole], hole);
  }
}
