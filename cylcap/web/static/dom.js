// Building elements and writing numbers. Text only ever becomes text nodes, never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    // The page's security policy forbids the style attribute, but not the property.
    else if (name === "style") Object.assign(element.style, value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

export const byId = (id) => document.getElementById(id);
export const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
export const show = (element, ...children) => element.replaceChildren(...present(children));
export const note = (text) => html("p", { class: "empty" }, text);
export const words = (name) => name.replaceAll("_", " ");

export function table(header, rows, attributes = {}) {
  const line = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  const body = html("tbody", {}, rows.map((cells) => line("td", cells)));
  return html("table", attributes, html("thead", {}, line("th", header)), body);
}

export function legend(...entries) {
  const item = ([kind, text]) => html("li", {}, html("i", { class: `key ${kind}` }), text);
  return html("ul", { class: "legend" }, entries.filter(Boolean).map(item));
}

export function notice(level, title, lines = []) {
  const list = lines.length > 0 && html("ul", {}, lines.map((line) => html("li", {}, line)));
  return html("div", { class: `notice ${level}` }, html("strong", {}, title), list);
}

/** To so many significant figures, with all of the whole part. A space parts the thousands. */
export function figure(value, digits = 4) {
  if (value == null) return "–";
  const whole = Math.abs(value) >= 10 ** (digits - 1);
  const rounding = whole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  const text = value.toLocaleString("en-US", { ...rounding, useGrouping: Math.abs(value) >= 1e4 });
  return text.replaceAll(",", "\u202f").replace("-", "−");
}

export function signed(value, decimals) {
  const size = Math.abs(value).toFixed(decimals);
  return Number(size) ? `${value < 0 ? "−" : "+"}${size}` : size;
}

export const rounded = (value, digits = 3) => Number(value.toPrecision(digits));
