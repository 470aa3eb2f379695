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

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const output = (id, text) => html("output", { id, "aria-live": "off" }, text);
export const list = (lines) => lines.length > 0 && html("ul", {}, lines.map((line) => html("li", {}, line)));
/** Pairs of a name and its value. */
export const facts = (pairs) =>
  html("dl", {}, pairs.filter(Boolean).map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
export const symbol = (letter, index) => html("span", {}, letter, html("sub", {}, index));

const percent = (share) => `${100 * share}%`;
/** A bar between two shares of its track's width. */
export const bar = (kind, from, to) =>
  html("i", { class: kind, style: { left: percent(Math.min(from, to)), width: percent(Math.abs(to - from)) } });
export const track = (...bars) => html("div", { class: "track" }, bars);

export const button = (id, label, onclick, attributes = {}) => html("button", { id, type: "button", onclick, ...attributes }, label);
export const hint = (...content) => html("p", { class: "hint" }, content);
/** `span` is its share of twelve columns, and `aside` stands opposite the title. */
export const card = (span, title, aside, ...body) =>
  html("section", { class: `card span-${span}` }, html("div", { class: "heading" }, html("h2", {}, title), aside && html("span", {}, aside)), body);
export const scrolling = (label, content) => html("div", { class: "scrolls", tabindex: 0, role: "group", "aria-label": label }, content);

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
  return html("div", { class: `notice ${level}` }, title && html("strong", {}, title), list(lines));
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

/** To three decimals, as in the report. A failure never reads as 1.000. */
export function utilisationText(value) {
  if (value == null) return "–";
  return value >= 1000 ? figure(value) : (value > 1 ? Math.max(value, 1.001) : value).toFixed(3);
}

export const rounded = (value, digits = 3) => Number(value.toPrecision(digits));

/** Shows `draw()` in the element, unless it was last drawn from the same things. The focus stays where it was. */
export function redrawn(element, from, draw) {
  if (element.drawnFrom?.length === from.length && from.every((each, i) => each === element.drawnFrom[i])) return;
  const focused = element.contains(document.activeElement) && document.activeElement.id;
  element.drawnFrom = from;
  show(element, draw());
  if (focused) byId(focused)?.focus({ preventScroll: true });
}
