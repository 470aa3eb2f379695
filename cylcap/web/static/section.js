// The cross-section to scale, with the compressed side on top.
import { figure, html, svg } from "./dom.js";

const REACH = 78;
// Nobody could tell more apart, and a slip of the finger must not freeze the page.
const MOST_DRAWN = 720;

/** One stiffener on a piece of the wall, enlarged to fill the empty half of the tube. */
function detail({ thickness, stiffener_depth: depth, stiffener_width: width, stiffener_wall: wall }, side, r) {
  const scale = (0.45 * r) / Math.max(depth + thickness, width);
  const box = (across, from, to) => `M${-across / 2},${from}h${across}V${to}h${-across}Z`;
  const [top, bottom] = [-(depth + thickness) / 2, (depth - thickness) / 2];
  const hole = wall ? box(width - 2 * wall, top + wall, bottom - wall) : "";
  return svg("g", { transform: `translate(0 ${0.6 * r}) scale(${scale} ${side * scale})` },
    svg("title", {}, "One stiffener, enlarged"),
    svg("path", { class: "profile", d: box(width, top, bottom) + hole }),
    svg("path", { class: "plate", d: box((0.8 * r) / scale, bottom, bottom + thickness) }));
}

export function drawSection(values) {
  const { radius, thickness, length, spacing, stiffener_depth: depth = 0 } = values;
  const count = values.stiffener ? values.stiffeners : 0;
  const side = values.stiffener_side === "inside" ? -1 : 1;
  const scale = REACH / (radius + thickness / 2 + (count && side > 0 ? depth : 0));
  const [r, wall] = [radius * scale, Math.max(thickness * scale, 1.5)];
  const arc = (((count - 1) * spacing) / radius) * (180 / Math.PI);

  const drawn = Math.min(count, MOST_DRAWN);
  const stiffeners = Array.from({ length: drawn }, (_, i) => {
    const [height, width] = [depth * scale, Math.max(values.stiffener_width * scale, 1)];
    const angle = drawn > 1 ? arc * (i / (drawn - 1) - 0.5) : 0;
    const y = side > 0 ? -r - wall / 2 - height : -r + wall / 2;
    return svg("rect", { class: "stiffener", x: -width / 2, y, width, height, transform: `rotate(${angle})` });
  });
  const text = (y, content) => svg("text", { y, "text-anchor": "middle" }, content);
  const drawing = svg("svg", { class: "chart drawing", viewBox: "-84 -84 168 168", role: "img", "aria-label": "Cross-section" },
    values.load === "axial"
      ? svg("circle", { class: "compressed", r })
      : svg("path", { class: "compressed", d: `M${-r},0A${r},${r} 0 0 1 ${r},0Z` }),
    svg("line", { class: "axis", x1: -84, x2: 84 }),
    svg("circle", { class: "wall", r, "stroke-width": wall }),
    stiffeners,
    text(-0.35 * r, "compression"),
    text((count ? 0.24 : 0.4) * r, `⌀ ${figure(values.outer_diameter)} × ${figure(thickness, 3)}`),
    count > 0 && detail(values, side, r));

  const omega = length / Math.sqrt(radius * thickness);
  const facts = [
    ["r/t", figure(radius / thickness, 3)],
    ["L/r", figure(length / radius, 3)],
    ["ω", figure(omega, 3)],
    ["Ω", figure((omega * thickness) / radius, 3)],
    ["δ/t", figure(values.imperfection / thickness, 3)],
    ...(count > 1 ? [["s/t", figure(spacing / thickness, 3)], ["arc", `${figure(arc, 3)}°`]] : []),
  ];
  const list = html("dl", {}, facts.map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]));
  return html("div", { class: "section" }, drawing, list);
}
