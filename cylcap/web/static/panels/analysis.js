// A verdict by analysis: which answer gives it, and the solves behind it.
import { hint, html, output, table, utilisationText, words } from "../core/dom.js";
import { quantity } from "../core/units.js";

export const METHOD_KEYS = ["method", "k_gmnia", "constants"];
export const isByAnalysis = ({ method }) => Boolean(method) && method !== "formula";
export const NOT_ANALYSED = { level: "none", word: "No verdict yet", lines: ["This method needs the solver. Press Solve."] };

/** The formula's `check` never stands in for a method that was asked for, but its errors come first. */
export const deciding = (given, check, loaded, solved) => (isByAnalysis(given) && loaded.value ? solved : check);

const factor = (value) => (value == null ? "" : value.toFixed(3));

/** Each form has a row for its weakest amplitude. */
export function drawAnalysis(found, byFormula) {
  const ranked = found.imperfections.toSorted((a, b) => b.load_factor - a.load_factor);
  const weakest = new Map(ranked.map((trial) => [trial.description, trial]));
  const rows = [
    ...["lba", "mna", "gmna"].filter((name) => found[`r_${name}`] != null).map((name) => [name.toUpperCase(), "", factor(found[`r_${name}`]), ""]),
    ...[...weakest.values()].map((trial) => [`GMNIA, ${trial.description}`, quantity(trial.amplitude, "mm", 3), factor(trial.load_factor), factor(trial.k_gmnia)]),
  ];
  return [
    rows.length > 0 && table(["Analysis", "Amplitude", "R", "k"], rows, { class: "rows" }),
    found.r_d != null && html("p", {}, "The design resistance is ", html("b", {}, output("design-resistance", factor(found.r_d))),
      ` times the loads, and the path ends in ${words(found.failure_mode)}. `, byFormula != null && `By the formula the utilisation is ${utilisationText(byFormula)}.`),
    hint(found.basis),
  ];
}
