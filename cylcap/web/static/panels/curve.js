// The capacity curve, with this cylinder on it.
import { chart } from "./chart.js";
import { legend, svg } from "../core/dom.js";
import { loadCase } from "../core/info.js";

/** A cylinder with no curve of its own is set against the curve that it has `without` something. */
export function drawCurve({ slenderness, chi, lower, upper, wang, ...curve }, prediction, without, width) {
  const scale = curve.point.chi / curve.prediction.capacity;
  const point = { ...curve.point, chi: scale * prediction.capacity, lower: scale * prediction.lower, upper: scale * prediction.upper };
  const R = loadCase(prediction.cylinder).symbol;
  const { root, plot, line, band, marker, across, up } = chart({
    width, height: 300, title: "Capacity curve",
    x: { min: 0, max: slenderness.at(-1), label: `Slenderness λ = √(κ ${R}pl / ${R}cr)` },
    y: { min: 0, max: 1.12 * Math.max(...chi, point.chi), label: `χ = ${R} / κ ${R}pl` },
  });
  const x = across(point.slenderness);
  const fit = wang?.every((value) => value !== null) && line("published", slenderness, wang);
  plot.append(svg("g", {},
    band(slenderness, lower, upper), fit, line("ours", slenderness, chi),
    svg("line", { class: "whisker", x1: x, x2: x, y1: up(point.lower), y2: up(point.upper) }),
    marker(point.slenderness, point.chi)));
  return [root, legend(
    ["marker", "This cylinder"], ["ours", without ? `Without ${without}` : "Lower-bound fit"], ["band", "Its bounds"],
    fit && ["published", "Wang et al."])];
}
