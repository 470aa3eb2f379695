// The best stiffening that the optimiser found, and the capacity that each mass buys.
import { html, legend, notice, svg, table, words } from "../core/dom.js";
import { displayed, quantity } from "../core/units.js";
import { inWords } from "../core/wording.js";
import { measured, testsSentence } from "./capacity.js";
import { chart } from "./chart.js";
import { drawSection } from "./section.js";

function drawFront({ front, mass, lower, unit, required_moment, mass_limit }, width) {
  if (front.length < 2 || lower === null) return null;
  const [masses, lowers] = ["mass", "lower"].map((name) => front.map((point) => point[name]));
  const around = (values, label, unit) => {
    const known = values.filter((value) => value != null);
    const [min, max] = [Math.min(...known), Math.max(...known)];
    return { min: min - 0.06 * (max - min), max: max + 0.06 * (max - min), label, unit };
  };
  const x = around([...masses, mass, mass_limit], "Mass", "kg");
  const y = around([...lowers, lower, required_moment], "Lower bound", unit);
  const { root, plot, line, marker } = chart({ width, height: 280, x, y, title: "Capacity against mass" });
  const goal = required_moment
    ? line("published", [x.min, x.max], [required_moment, required_moment])
    : line("published", [mass_limit, mass_limit], [y.min, y.max]);
  plot.append(svg("g", {}, goal, line("ours", masses, lowers), marker(mass, lower)));
  return [root, legend(["marker", "This design"], ["ours", "Best for each mass"], ["published", "Asked for"])];
}

/** `values` are those of the design's cylinder. */
export function drawOptimum(optimum, values, width) {
  const { design, unit, feasible } = optimum;
  const collapse = optimum.method === "collapse";
  const unchecked = optimum.solver_status ? `no capacity: ${words(optimum.solver_status)}` : "not checked";
  const rows = [
    ["Stiffeners", design.stiffeners ? `${design.stiffeners} × ${displayed(design.stiffener)}` : "none"],
    ["Standard", optimum.standard ?? "–"],
    ["Spacing", design.stiffeners ? quantity(design.spacing, "mm") : "–"],
    ["Wall", quantity(design.thickness, "mm")],
    ["Mass", measured("optimum-mass", optimum.mass, "kg")],
    optimum.capacity !== null && ["Capacity", measured("optimum-capacity", optimum.capacity, unit)],
    optimum.lower !== null && ["Lower bound", quantity(optimum.lower, unit)],
    !collapse && optimum.resistance !== null && ["Design resistance", quantity(optimum.resistance, unit)],
    collapse && ["Solver", optimum.solver_capacity === null ? unchecked : quantity(optimum.solver_capacity, unit)],
    ["Girth weld", inWords(`${optimum.fabrication}, for every design`)],
  ].filter(Boolean);
  const level = !feasible ? "bad" : optimum.solver_status && !optimum.warnings.length ? "good" : "warning";
  return [
    notice(level, inWords(optimum.message), optimum.warnings.map((text) => inWords(text))),
    html("div", { class: width > 600 && "pair" }, table([], rows), drawSection(values)),
    drawFront(optimum, width),
    html("p", { class: "caveat" }, optimum.tests && testsSentence(optimum.tests), " ", collapse && html("strong", {}, "These capacities are not design resistances.")),
  ];
}
