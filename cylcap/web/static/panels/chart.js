// Axes for the charts, drawn at the width that they are shown at, so that text keeps its size.
import { figure, svg } from "../core/dom.js";
import { headed, shown } from "../core/units.js";

/** The share of the way along a range, and back. */
export const shareOf = ({ min, max, scale }, value) =>
  scale === "log" ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
export const valueAt = ({ min, max, scale }, share) =>
  scale === "log" ? min * (max / min) ** share : min + (max - min) * share;

export function ticks({ min, max, scale }, most) {
  const inRange = (value) => value >= min - 1e-9 * Math.abs(min) && value <= max + 1e-9 * Math.abs(max);
  if (scale === "log" && max / min > 8) {
    const first = Math.floor(Math.log10(min));
    const decades = Array.from({ length: Math.ceil(Math.log10(max)) - first + 1 }, (_, i) => 10 ** (first + i));
    const tried = [[1, 2, 5], [1, 3], [1]].map((leads) =>
      decades.flatMap((decade) => leads.map((lead) => lead * decade)).filter(inRange));
    const sparse = tried[2].filter((_, i) => i % Math.ceil(tried[2].length / most) === 0);
    return tried.find((values) => values.length <= most) ?? sparse;
  }
  const decade = 10 ** Math.floor(Math.log10((max - min) / most));
  const step = decade * [1, 2, 5, 10].find((lead) => (max - min) / (lead * decade) <= most);
  return Array.from({ length: most + 2 }, (_, i) => (Math.floor(min / step) + i) * step).filter(inRange);
}

/** Each axis is {min, max, scale, label, unit}, in working units. Draw into `plot`, which clips, with the helpers. */
export function chart({ width, height, x, y, right = 12, title }) {
  const inShown = (axis) => ({ ...axis, min: shown(axis.min, axis.unit), max: shown(axis.max, axis.unit) });
  const [shownX, shownY] = [inShown(x), inShown(y)];
  const left = Math.max(50, 28 + 7 * Math.max(...ticks(shownY, 7).map((value) => figure(value).length)));
  const box = { left, top: 8, right: width - right, bottom: height - 40 };
  const size = { width: box.right - box.left, height: box.bottom - box.top };
  const across = (value) => box.left + size.width * shareOf(x, value);
  const up = (value) => box.bottom - size.height * shareOf(y, value);
  const text = (attributes, content) => svg("text", { "text-anchor": "middle", ...attributes }, content);
  const rule = (x1, y1, x2, y2) => svg("line", { class: "grid", x1, y1, x2, y2 });
  const plot = svg("svg", { x: box.left, y: box.top, ...size, viewBox: [box.left, box.top, size.width, size.height].join(" ") });
  const root = svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    ticks(shownX, Math.max(4, Math.floor(size.width / Math.max(58, 14 + 8 * figure(shownX.max).length)))).map((value) => {
      const at = across(value / shown(1, x.unit));
      return [rule(at, box.top, at, box.bottom + 4), text({ x: at, y: box.bottom + 17 }, figure(value))];
    }),
    ticks(shownY, 7).map((value) => {
      const at = up(value / shown(1, y.unit));
      return [rule(box.left - 4, at, box.right, at), text({ x: box.left - 7, y: at + 4, "text-anchor": "end" }, figure(value))];
    }),
    text({ class: "label", x: box.left + size.width / 2, y: height - 4 }, headed(x.label, x.unit)),
    text({ class: "label", transform: `translate(11 ${box.top + size.height / 2}) rotate(-90)` }, headed(y.label, y.unit)),
    plot);

  const points = (xs, ys) => xs.map((value, i) => `${across(value).toFixed(1)},${up(ys[i]).toFixed(1)}`).join(" ");
  return {
    root, plot, box, across, up,
    line: (kind, xs, ys) => svg("polyline", { class: kind, points: points(xs, ys) }),
    band: (xs, lows, highs) =>
      svg("polygon", { class: "band", points: points([...xs, ...[...xs].reverse()], [...lows, ...[...highs].reverse()]) }),
    marker: (xValue, yValue) => svg("circle", { class: "marker", cx: across(xValue), cy: up(yValue), r: 5.5 }),
    /** The values under a pointer. */
    under(event) {
      const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(root.getScreenCTM().inverse());
      return [valueAt(x, (point.x - box.left) / size.width), valueAt(y, (box.bottom - point.y) / size.height)];
    },
  };
}
