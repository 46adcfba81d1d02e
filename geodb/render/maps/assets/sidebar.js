// The column beside the map: title, search, layers, legend, switches and notes.

const MOST_MATCHES = 8;

const section = (title, ...children) =>
  el("section", {}, title && el("h3", {}, title), ...children);

function holeButton(data, hole, goTo) {
  return el("button", { class: "geodb-match", click: () => goTo(hole) },
    el("b", {}, data.holes.name[hole]), el("span", {}, data.holes.project[hole]));
}

// Whole names come first, then names that start with the text, then those that hold it.
function searchBox(data, goTo) {
  const results = el("div", { class: "geodb-matches" });
  const choose = (hole) => {
    results.replaceChildren();
    goTo(hole);
  };
  let names;
  const search = ({ target }) => {
    const text = folded(target.value.trim());
    if (!text) return results.replaceChildren();
    names ??= data.holes.name.map(folded);
    const ranks = [[], [], []];
    names.forEach((name, hole) => {
      const at = name.indexOf(text);
      if (at >= 0) ranks[name === text ? 0 : at ? 2 : 1].push(hole);
    });
    const found = [...ranks[0].slice(0, 200), ...ranks.slice(1).flat().slice(0, MOST_MATCHES)];
    const none = el("p", { class: "geodb-note" }, data.words.no_match);
    return results.replaceChildren(
      ...(found.length ? found.map((hole) => holeButton(data, hole, choose)) : [none]));
  };
  const keydown = (event) => {
    if (event.key === "Enter" && !event.isComposing) results.querySelector("button")?.click();
  };
  const label = { placeholder: data.words.search, "aria-label": data.words.search };
  return el("div", { class: "geodb-search" },
    el("input", { type: "search", ...label, input: search, keydown }), results);
}

function choice(type, name, value, label, checked, change) {
  return el("label", { class: "geodb-choice" },
    el("input", { type, name, value, checked: Boolean(checked) && "", change }),
    el("span", {}, withSymbols(label)));
}

function legend(data, state) {
  const { layer } = state;
  const rows = layer.model?.legends[state.end] || layer.legend;
  const kinds = ["modelled", "real", "synthetic"].filter((kind) => rows.some((row) => row[kind]));
  const swatch = (colour) => el("td", { class: "geodb-symbol" }, el("i", { class: "geodb-swatch",
    style: `background:${colour || data.colours.unassessed};opacity:${cellOpacity(colour, state)}` }));
  const picture = (kind) => el("td", { class: "geodb-symbol" }, symbol(data.colours, 6.5, kind).canvas);
  const bar = (row, kind) => {
    const most = Math.max(1, ...rows.map((other) => (other.colour ? other[kind] : 0)));
    const style = `--share:${row.colour ? (100 * row[kind]) / most : 0}%`;
    return el("td", { class: "geodb-count", style }, row[kind] ? formatCount(row[kind]) : "");
  };
  const example = (kind) => {
    const cell = (content) => el("td", { class: "geodb-symbol" }, content);
    if (kind.endsWith("count")) return cell(countLabel(7, kind !== "count"));
    if (["hatched", "outline", "uncertain", "blank"].includes(kind)) return cell(el("i", { class: `geodb-${kind}` }));
    return picture({ colour: kind !== "plain" && data.colours.unassessed, [kind]: true });
  };
  return [
    el("h2", {}, withSymbols(namedEnd(data, layer, state.end))),
    el("table", { class: layer.has_numbers ? "geodb-numbers" : "" },
      el("tr", {}, el("td", { colspan: 2 }), kinds.map((kind) => el("th", {}, data.words[kind]))),
      rows.map((row) => el("tr", { class: "geodb-class" },
        layer.model ? swatch(row.colour) : picture({ colour: row.colour, synthetic: !kinds.includes("real") }),
        el("td", {}, withSymbols(row.label)),
        kinds.map((kind) => bar(row, kind))))),
    el("table", { class: "geodb-key" },
      Object.entries(layer.symbols).map(([kind, label]) => el("tr", {}, example(kind), el("td", {}, label)))),
  ];
}

function sidebar(data, state, update, goTo) {
  const { words, layers } = data;
  const key = el("section", { class: "geodb-legend" });
  const method = el("div", { class: "geodb-method" });
  const ends = el("div", { class: "geodb-ends" }, (data.model?.ends || []).map(([end, label]) =>
    choice("radio", "end", end, label, state.end === end, () => set("end", end))));
  const paragraph = (text) => el("p", {}, withSymbols(text));
  const refresh = () => {
    const { layer } = state;
    const texts = [layer.method, state.cells && layer.cells_method];
    if (state.surface) texts.push(...layer.surface_methods);
    key.replaceChildren(...legend(data, state));
    ends.hidden = !layer.model?.ends.low;
    method.replaceChildren(...texts.filter(Boolean).map(paragraph));
  };
  const set = (name, value) => {
    state[name] = value;
    refresh();
    update();
  };
  const switches = ["points", data.cells && "cells", state.surface && "surface", data.model && "uncertain", "names"];
  const backgrounds = [["", words.coast], ...data.backgrounds.map((name) => [name, words[name]])];
  const strays = Array.from(data.holes.is_stray.keys()).filter((at) => data.holes.is_stray[at]);
  // A menu cannot set a subscript, so there the letter simply follows.
  const plain = (text) => withSymbols(text, String).flat().join("");
  refresh();
  return el("aside", { class: "geodb-sidebar" },
    el("header", {},
      el("h1", {}, withSymbols(data.title)),
      el("p", {}, data.subtitle),
      data.synthetic && el("p", { class: "geodb-warning" }, data.synthetic)),
    section("",
      searchBox(data, goTo),
      layers.length > 1 &&
        el("select", { "aria-label": words.layer, change: ({ target }) => set("layer", layers[target.selectedIndex]) },
          layers.map((layer) => el("option", { value: layer.name }, plain(layer.title)))),
      ends,
      data.model?.has_boreholes && el("p", { class: "geodb-note geodb-prompt" }, data.model.words.hint)),
    key,
    section("",
      el("div", { class: "geodb-switches" },
        el("h3", {}, words.show),
        el("div", {}, switches.filter(Boolean).map((name) =>
          choice("checkbox", name, name, words[name], state[name], ({ target }) => set(name, target.checked)))),
        el("h3", {}, words.background),
        el("div", {}, backgrounds.map(([value, label]) =>
          choice("radio", "background", value, label, state.background === value, () => set("background", value)))))),
    section(words.method, method),
    data.notices.length > 0 &&
      el("section", { class: "geodb-notices" },
        data.notices.map(paragraph),
        strays.slice(0, 3).map((hole) => holeButton(data, hole, goTo))),
    el("footer", {}, data.credit));
}
