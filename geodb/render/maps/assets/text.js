// Building elements and writing numbers. Text only ever enters the page as text nodes.

// The reader's own fonts come first, and the glyphs that the page carries last.
const FONTS = `system-ui, "Segoe UI", "Hiragino Sans", "Yu Gothic UI", "Noto Sans CJK JP",
  "Malgun Gothic", "Apple SD Gothic Neo", geodb-0, geodb-1, sans-serif`;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== false) node.setAttribute(name, value);
  }
  node.append(...children.flat(3).filter((child) => child || child === 0));
  return node;
}

const el = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Sets the symbols d_c, P_L, F_L and k_h with a subscript.
function withSymbols(text, subscript = (letter) => el("sub", {}, letter)) {
  return text
    .split(/(?<![A-Za-z0-9_])(d_c|P_L|F_L|k_h)(?![A-Za-z0-9_])/)
    .map((part, at) => (at % 2 ? [part[0], subscript(part[2])] : part));
}

const superscript = (number) =>
  String(number).replace(/./g, (sign) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(sign)]);

function formatNumber(value) {
  const size = Math.abs(value);
  if (size && (size < 1e-3 || size >= 1e7)) {
    const [factor, power] = value.toExponential(2).split("e");
    return `${factor.replace("-", "−")}×10${superscript(Number(power))}`;
  }
  return String(size >= 1000 ? Math.round(value) : Number(value.toPrecision(3))).replace("-", "−");
}

const formatCount = (count) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
const countLabel = (count, isAssumed) => (isAssumed ? `(${count})` : String(count));
const formatMetres = (value) => `${value.toFixed(2).replace("-", "−")} m`;
// As geodb.text.fold.
const folded = (text) =>
  text.normalize("NFKC").toLowerCase().replace(/[‐-―−]/g, "-").replace(/\s/g, "");
