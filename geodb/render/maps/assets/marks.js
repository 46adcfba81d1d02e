// Holes, cells and names on one canvas, which stays quick with a hundred thousand holes.

const MOST_POINTS_OVER_CELLS = 2500;
const MOST_NAMES = 90;
const CELL_WIDTH_FOR_POINTS = 70;

// Web Mercator, from 0 to 1 across the world.
const worldX = (lon) => lon / 360 + 0.5;
const worldY = (lat) =>
  0.5 - Math.asinh(Math.tan((Math.max(-85, Math.min(85, lat)) * Math.PI) / 180)) / (2 * Math.PI);

class Marks {
  constructor(map, data, state, panel, model) {
    Object.assign(this, { map, data, state, panel, model, drawn: [], drawnCells: [], symbols: new Map() });
    const own = (rows) => Array.from(rows.panel.keys()).filter((at) => rows.panel[at] === panel);
    this.holes = own(data.holes);
    this.cells = (data.cells ? own(data.cells) : []).map((at) => {
      const ring = (data.cells.shape[at][0] || []).map(([lat, lon]) => [worldX(lon), worldY(lat)]);
      const [xs, ys] = [0, 1].map((axis) => ring.map((point) => point[axis]));
      const box = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
      return { at, ring, box };
    });
    this.canvas = el("canvas", { class: "leaflet-zoom-animated geodb-marks" });
    const pane = map.createPane("marks");
    pane.style.zIndex = 390;
    pane.append(this.canvas);
    map.on("moveend resize", () => this.draw());
    map.on("zoomanim", (event) => this.follow(event.center, event.zoom));
    map.on("zoom", () => this.follow(map.getCenter(), map.getZoom()));
  }

  // Real holes lie over synthetic ones, values over none, and the worst class over the rest.
  sort() {
    const { layer } = this.state;
    const sign = layer.is_ranked ? (layer.is_lowest_on_top ? -1 : 1) : 0;
    const rank = (at) => {
      const shade = layer.holes.shade[at];
      return (shade < 0 ? 0 : 400 + sign * shade) + (this.data.holes.is_synthetic[at] ? 0 : 100);
    };
    this.holes.sort((a, b) => rank(a) - rank(b) || a - b);
    this.symbols.clear();
  }

  // While the map zooms, the last picture is stretched to match.
  follow(centre, zoom) {
    if (!this.corner) return;
    const { map } = this;
    const offset = map.project(this.corner, zoom).subtract(map.project(centre, zoom));
    const at = map.containerPointToLayerPoint(offset.add(map.getSize().divideBy(2)));
    L.DomUtil.setTransform(this.canvas, at, 2 ** (zoom - this.zoom));
  }

  draw() {
    const { map, canvas, state } = this;
    const margin = map.getSize().multiplyBy(0.15 / 4).round().multiplyBy(4);
    const size = map.getSize().add(margin).add(margin).divideBy(4).ceil().multiplyBy(4);
    const ratio = window.devicePixelRatio || 1;
    const corner = map.containerPointToLayerPoint(margin.multiplyBy(-1));
    L.DomUtil.setPosition(canvas, corner);
    Object.assign(canvas, { width: size.x * ratio, height: size.y * ratio });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    this.corner = map.layerPointToLatLng(corner);
    this.zoom = map.getZoom();
    this.view = { size, ratio, scale: 256 * 2 ** this.zoom, origin: corner.add(map.getPixelOrigin()) };
    const pen = canvas.getContext("2d");
    pen.scale(ratio, ratio);

    this.model?.draw(pen, this.view);
    const hasCells = state.cells && this.cells.length > 0;
    const visible = this.holes.filter((at) => this.isInView(...this.place(at)));
    this.drawnCells = hasCells ? this.drawCells(pen) : [];
    const isTight = this.drawnCells.every((cell) => cell.width < CELL_WIDTH_FOR_POINTS);
    this.isCrowded = state.points && hasCells && (isTight || visible.length > MOST_POINTS_OVER_CELLS);
    const isLeftOut = (at) => hasCells && this.data.holes.is_approximate[at];
    this.drawn = state.points && !this.isCrowded ? visible : visible.filter(isLeftOut);
    const isBackdrop = hasCells || this.model || (state.surface && state.layer.surfaces.some(Boolean));
    const radius = Math.max(2, Math.min(7, 13 - 2.75 * Math.log10(this.crowd() + 1)));
    this.radius = Math.round(2 * (isBackdrop ? Math.max(2, radius * 0.7) : radius)) / 2;
    for (const at of this.uncovered()) this.drawHole(pen, at);
    if (hasCells) this.drawCounts(pen);
    this.drawLabels(new Labels(pen, size, margin));
    map.fire("marksdrawn");
  }

  // Between the number of holes drawn and that of the separate spots that they make.
  crowd() {
    const spot = ([x, y]) => (x >> 1) * 8192 + (y >> 1);
    const spots = new Set(this.drawn.map((at) => spot(this.place(at))));
    return Math.sqrt(spots.size * this.drawn.length);
  }

  // The drawn holes, less those hidden by a later one of the same shape on the same pixel.
  uncovered() {
    const { is_synthetic, is_approximate } = this.data.holes;
    const top = new Map();
    for (const at of this.drawn) {
      const [x, y] = this.place(at).map(Math.round);
      const key = (x * 16384 + y) * 4 + is_synthetic[at] * 2 + is_approximate[at];
      top.delete(key);
      top.set(key, at);
    }
    return top.values();
  }

  pixel(x, y) {
    const { scale, origin } = this.view;
    return [x * scale - origin.x, y * scale - origin.y];
  }

  place(at) {
    return this.pixel(this.data.holes.x[at], this.data.holes.y[at]);
  }

  isInView(x, y) {
    return x >= 0 && y >= 0 && x <= this.view.size.x && y <= this.view.size.y;
  }

  drawHole(pen, at) {
    const { holes, colours } = this.data;
    const { layer } = this.state;
    const [shade, assumed] = [layer.holes.shade[at], layer.holes.is_assumed[at]];
    const [synthetic, approximate] = [holes.is_synthetic[at], holes.is_approximate[at]];
    const estimated = layer.holes.is_estimated[at];
    const radius = approximate ? 7 : this.radius;
    const key = ((shade + 1) * 16 + estimated * 8 + assumed * 4 + synthetic * 2 + approximate) * 32 + radius * 2;
    if (!this.symbols.has(key)) {
      const kind = { colour: layer.colours[shade], synthetic, approximate, assumed, estimated };
      this.symbols.set(key, symbol(this.model ? { ...colours, unassessed: colours.ink } : colours, radius, kind));
    }
    const { canvas, side } = this.symbols.get(key);
    // On whole pixels of the screen, or the picture would blur.
    const { ratio } = this.view;
    const [x, y] = this.place(at).map((middle) => Math.round((middle - side / 2) * ratio) / ratio);
    pen.drawImage(canvas, x, y, canvas.width / ratio, canvas.height / ratio);
  }

  drawCells(pen) {
    const { layer } = this.state;
    const hatches = [hatching(false), hatching(true)];
    const { size } = this.view;
    const drawn = [];
    pen.strokeStyle = "#ffffffd0";
    for (const { at, ring, box } of this.cells) {
      const [left, top] = this.pixel(box[0], box[1]);
      const [right, bottom] = this.pixel(box[2], box[3]);
      if (right < 0 || bottom < 0 || left > size.x || top > size.y) continue;
      const path = new Path2D();
      for (const point of ring) path.lineTo(...this.pixel(...point));
      const colour = layer.colours[layer.cells.shade[at]];
      pen.globalAlpha = colour ? (this.state.background ? 0.7 : 0.92) : 0.3;
      pen.fillStyle = colour || this.data.colours.unassessed;
      pen.fill(path);
      pen.globalAlpha = 1;
      pen.fillStyle = hatches[Number(isDark(colour || "#ffffff"))];
      if (this.data.cells.is_synthetic[at]) pen.fill(path);
      if (right - left > 5) pen.stroke(path);
      const middle = [(left + right) / 2, (top + bottom) / 2];
      drawn.push({ at, path, colour, middle, width: right - left });
    }
    return drawn;
  }

  drawCounts(pen) {
    const { cells } = this.state.layer;
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
    Object.assign(pen, { font: `10px ${FONTS}`, lineWidth: 3 });
    for (const { at, colour, middle, width } of this.drawnCells) {
      const count = countLabel(cells.count[at], cells.is_assumed[at]);
      if (!colour) continue;
      if (width < 6.5 * count.length + 9) {
        if (cells.is_assumed[at]) this.drawDot(pen, middle, Math.min(2.5, 0.18 * width));
        continue;
      }
      pen.strokeStyle = colour;
      pen.fillStyle = isDark(colour) ? "#fff" : this.data.colours.ink;
      pen.strokeText(count, ...middle);
      pen.fillText(count, ...middle);
    }
  }

  // What a hole's white dot says, for a cell with no room for its count in brackets.
  drawDot(pen, middle, radius) {
    pen.save();
    Object.assign(pen, { fillStyle: "#fff", strokeStyle: this.data.colours.ink, lineWidth: 0.6 });
    pen.beginPath();
    pen.arc(...middle, radius, 0, 2 * Math.PI);
    pen.fill();
    if (radius > 1.5) pen.stroke();
    pen.restore();
  }

  drawLabels(labels) {
    const { data, state, drawn } = this;
    const { pen } = labels;
    const radius = (at) => (data.holes.is_approximate[at] ? 13 : this.radius);
    for (const at of drawn) {
      labels.keepOff(...this.place(at), radius(at) * (state.layer.holes.shade[at] < 0 ? 0.6 : 1));
    }
    for (const { middle, width } of this.drawnCells) labels.keepOff(...middle, Math.min(width / 2, 20));
    const corner = this.canvas.getBoundingClientRect();
    for (const control of this.map.getContainer().querySelectorAll(".leaflet-control")) {
      const { x, y, width, height } = control.getBoundingClientRect();
      labels.keepOff(x - corner.x + width / 2, y - corner.y + height / 2, width / 2, height / 2);
    }
    const onCanvas = (lon, lat) => this.pixel(worldX(lon), worldY(lat));

    Object.assign(pen, { font: `700 13px ${FONTS}`, fillStyle: data.colours.ink });
    const { outlines } = state.layer;
    outlines?.label.forEach((label, at) => {
      const ring = outlines.shape[at].reduce((a, b) => (b.length > a.length ? b : a), []);
      if (!label || !ring.length || outlines.panel[at] !== this.panel) return;
      const [lat, lon] = ring.reduce((a, b) => (b[1] > a[1] ? b : a));
      labels.beside(label, ...onCanvas(lon, lat), 3);
    });

    pen.font = `11px ${FONTS}`;
    const isNamed = (at) => drawn.length <= MOST_NAMES || data.holes.is_approximate[at];
    const above = [];
    for (const at of state.names ? drawn.filter(isNamed).reverse().slice(0, MOST_NAMES) : []) {
      const [name, [x, y]] = [data.holes.name[at], this.place(at)];
      // The name of a covered hole would seem to be that of the hole on top.
      if (above.every((top) => Math.hypot(top[0] - x, top[1] - y) > this.radius)) {
        labels.beside(name.length > 28 ? `${name.slice(0, 27)}…` : name, x, y, radius(at));
      }
      above.push([x, y]);
    }

    if (state.background && state.background !== "own") return;
    Object.assign(pen, { font: `12px ${FONTS}`, fillStyle: data.colours.town });
    const towns = data.panels[this.panel].towns.map(([name, lon, lat]) => [name, ...onCanvas(lon, lat)]);
    labels.towns(towns.filter(([, x, y]) => this.isInView(x, y)));
  }

  // The holes under the pointer, nearest first, and else the cell.
  find(latlng) {
    const [x, y] = this.pixel(worldX(latlng.lng), worldY(latlng.lat));
    const near = [];
    for (const at of this.drawn) {
      const [holeX, holeY] = this.place(at);
      const distance = Math.hypot(holeX - x, holeY - y);
      if (distance <= Math.max(this.radius + 3, 7)) near.unshift([distance, at]);
    }
    const holes = near.sort((a, b) => Math.round(a[0]) - Math.round(b[0])).map(([, at]) => at);
    const pen = this.canvas.getContext("2d");
    const ratio = window.devicePixelRatio || 1;
    const isUnder = ({ middle, width, path }) =>
      Math.abs(middle[0] - x) <= width && pen.isPointInPath(path, x * ratio, y * ratio);
    return { holes, cell: this.drawnCells.find(isUnder)?.at };
  }
}
