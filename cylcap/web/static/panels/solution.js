// What the solver found for one cylinder: its capacity, the buckled tube and the load path.
import { html, legend, notice, output, sentence, signed, svg, words } from "../core/dom.js";
import { info, loadCase } from "../core/info.js";
import { elevation, quantity } from "../core/units.js";
import { inWords } from "../core/wording.js";
import { drawBuckle, nearBuckle } from "./buckle.js";
import { measured } from "./capacity.js";
import { chart } from "./chart.js";
import { warningsOf } from "./verdict.js";

export const HEIGHT = 330;
// Of a long tube, this many radii on each side of the buckle are drawn.
export const REACH = 1.8;
const ANALYSES = {
  lba: "Elastic critical factor of the perfect shell",
  mna: "Plastic collapse factor, with no buckling",
  gna: "Elastic nonlinear factor of the perfect shell",
  gnia: "Elastic nonlinear factor with imperfections",
  gmnia: "Nonlinear collapse factor with imperfections",
};

function drawTube({ shape: { height, angle, buckle, opening }, cylinder: { radius, stiffeners, load } }, width) {
  const solved = height.map((at, j) => ({ height: at, radius, buckle: buckle[j], opening: opening?.[j] }));
  const whole = height[0] < 0 ? solved : [...solved.map((level) => ({ ...level, height: -level.height })).reverse(), ...solved];
  const levels = nearBuckle(whole, REACH);
  const part = `${levels.length < whole.length ? ", near the buckle" : ""}${stiffeners ? ", without the stiffeners" : ""}`;
  const mirrored = load !== "torsion"; // A helical buckle has no mirror.
  return drawBuckle([{ levels, width, mirrored }], angle, HEIGHT, mirrored ? part : `${part}, on half of the wall`);
}

/** The load against the deformation, with the level that was reported. */
export function drawPath(deformations, loads, x, y, [level, name], width) {
  const across = { min: 0, max: 1.05 * Math.max(...deformations) || 1, ...x };
  const up = { min: 0, max: 1.1 * Math.max(level, ...loads), ...y };
  const { root, plot, line } = chart({ width, height: HEIGHT, x: across, y: up, title: "Load path" });
  plot.append(svg("g", {}, line("published", [0, across.max], [level, level]), line("ours", deformations, loads)));
  return html("div", {}, root, legend(["ours", "Load path"], ["published", name]));
}

/** Two drawings, side by side where there is room. Each is a function of its width. */
export function pair(width, ...drawings) {
  const wide = width > 700;
  return html("div", { class: wide && "pair" }, drawings.map((draw) => draw(wide ? (width - 24) / 2 : width)));
}

/** A check's factor on its loads. It goes by the name of its analysis, since an elastic one is several times the true one. */
export function shellSentence({ solver_status: status, solver_load_factor: factor, solver_elevation: at, ...found }) {
  const analysis = found.solver_analysis;
  const name = `${ANALYSES[analysis] ?? "Load factor"} (${analysis.toUpperCase()})`;
  const inCase = found.cases?.length > 1 ? ` in load case ${found.solver_case}` : "";
  if (status !== "converged") return notice("bad", `${name}: the solver found none${inCase} (${words(status)}).`);
  const mode = info.failure_modes[found.solver_failure_mode];
  return html("p", { class: factor < 1 && "failed" }, `${name}: `, html("b", {}, output(null, factor.toFixed(3))),
    at != null && `, at ${elevation(at)}`, `${inCase}. `, mode && `${sentence(mode)}.`);
}

/** Which imperfection governs that factor, and how an internal pressure acted. */
export const governingPhrases = ({ solver_imperfection_form: form, solver_imperfection: depth, solver_internal_pressure: pressure }) =>
  [form && `Imperfection: ${form}, ${quantity(depth, "mm")}. `, pressure && `Internal pressure: ${pressure}. `];

export function drawSolution(solution, prediction, width) {
  const { capacity, unit, shape, cylinder, column, failure_description: mode, governing_imperfection: depth } = solution;
  if (capacity === null) return notice("bad", inWords(`The solver found no capacity: ${solution.message}`));
  const under = capacity < prediction.lower;
  const place = under ? "below" : capacity > prediction.upper ? "above" : "within";
  const change = prediction.capacity > 0 && `${signed(100 * (capacity / prediction.capacity - 1), 1)} % from the prediction, `;
  const compared = "capacity" in prediction ? [": ", change, `${place} its interval.`] : [];
  const welded = depth > 0 && (cylinder.imperfection_form ? cylinder.imperfection_form === "weld" : !cylinder.quality || loadCase(cylinder).meridional);
  const wall = column?.shell_capacity ?? capacity;
  const x = { label: sentence(shape.deformation_name), unit: shape.deformation_unit };
  return [
    html("p", { class: under && "failed" }, html("b", {}, measured("solver-capacity", capacity, unit)), ...compared),
    html("p", {}, mode && `${sentence(mode)}. `, welded && `The governing weld is ${quantity(depth, "mm", 3)} deep. `,
      column?.reduction < 1 && `The column curve leaves ${column.reduction.toFixed(3)} of the wall's capacity.`),
    warningsOf(solution.warnings),
    pair(width,
      (each) => drawTube(solution, each),
      (each) => drawPath(shape.deformation, shape.load, x, { label: loadCase(cylinder).symbol, unit }, [wall, `The wall's capacity, ${quantity(wall, unit)}`], each)),
  ];
}
