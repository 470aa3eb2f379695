// The cross-section to scale, with the compressed side on top, and one stiffener enlarged beside it.
import { facts, figure, html, svg } from "../core/dom.js";
import { loadCase } from "../core/info.js";
import { amount, quantity } from "../core/units.js";

const REACH = 78;
// Nobody could tell more apart, and a slip of the finger must not freeze the page.
const MOST_DRAWN = 720;

const text = (y, content) => svg("text", { y, "text-anchor": "middle" }, content);
const figureOf = (kind, viewBox, label, caption, ...parts) =>
  html("figure", { class: kind }, svg("svg", { class: "chart", viewBox, role: "img", "aria-label": label }, parts), html("figcaption", {}, caption));

/** One stiffener on a piece of the wall, with the outside of the tube uppermost. */
function drawDetail({ thickness, stiffener_depth: depth, stiffener_width: width, stiffener_wall: wall, stiffener_side }, side) {
  const scale = 48 / Math.max(depth + thickness, width);
  const box = (across, from, to) => `M${-across / 2},${from}h${across}V${to}h${-across}Z`;
  const [top, bottom] = [-(depth + thickness) / 2, (depth - thickness) / 2];
  const hole = wall ? box(width - 2 * wall, top + wall, bottom - wall) : "";
  const sizes = [depth, width, wall].filter(Boolean).map((size) => amount(size, "mm", 3)).join("×");
  return figureOf("detail", "-42 -28 84 56", "One stiffener, enlarged", [sizes, html("br", {}), stiffener_side],
    svg("g", { transform: `scale(${scale} ${side * scale})` },
      svg("path", { class: "profile", d: box(width, top, bottom) + hole }),
      svg("path", { class: "plate", d: box(80 / scale, bottom, bottom + thickness) })));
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
    const [height, width] = [Math.max(depth * scale, 2), Math.max(values.stiffener_width * scale, 1.5)];
    const angle = drawn > 1 ? arc * (i / (drawn - 1) - 0.5) : 0;
    const y = side > 0 ? -r - wall / 2 - height : -r + wall / 2;
    return svg("rect", { class: "stiffener", x: -width / 2, y, width, height, transform: `rotate(${angle})` });
  });
  const { bends } = loadCase(values);
  const drawing = figureOf("drawing", "-84 -84 168 168", "Cross-section", `⌀ ${amount(values.outer_diameter, "mm")} × ${quantity(thickness, "mm", 3)}`,
    bends ? svg("path", { class: "compressed", d: `M${-r},0A${r},${r} 0 0 1 ${r},0Z` }) : svg("circle", { class: "compressed", r }),
    bends && svg("line", { class: "axis", x1: -84, x2: 84 }),
    svg("circle", { class: "wall", r, "stroke-width": wall }),
    stiffeners,
    text(bends ? -0.35 * r : 4, "compression"));

  const omega = length / Math.sqrt(radius * thickness);
  return html("div", { class: "section" },
    html("div", { class: "figures-row" }, drawing, count > 0 && drawDetail(values, side)),
    facts([
      ["r/t", figure(radius / thickness, 3)],
      ["L/r", figure(length / radius, 3)],
      ["ω", figure(omega, 3)],
      ["Ω", figure((omega * thickness) / radius, 3)],
      ["δ/t", figure(values.imperfection / thickness, 3)],
      count > 1 && ["s/t", figure(spacing / thickness, 3)],
      count > 1 && ["arc", `${figure(arc, 3)}°`],
    ]));
}
