// The predicted capacity, with both of its uncertainties and what sets it.
import { bar, facts, figure, html, output, sentence, signed, symbol, track } from "../core/dom.js";
import { loadCase } from "../core/info.js";
import { amount, quantity, unitOf } from "../core/units.js";

export const measured = (id, value, unit, digits) => [output(id, amount(value, unit, digits)), `\u00a0${unitOf(unit)}`];
const ratio = (value) => value.toFixed(2);

/** Whether all that puts it outside the domain is the column curve, for which no coverage is claimed. */
export const isColumn = ({ column, warnings }) => column?.reduction < 1 && warnings.length === 1;

export function testsSentence(tests) {
  if (!tests) return "";
  const { count, kind, least, greatest, mean, weld } = tests;
  return `${count} tests of ${kind} failed at ${ratio(least)} to ${ratio(greatest)} (mean ${ratio(mean)}) of their predictions with ${weld}.`;
}

/** The interval and the tests' scatter on one scale, as shares of the prediction. */
function drawUncertainties({ capacity, lower, upper, unit, coverage, in_domain, tests }) {
  const [low, high] = capacity > 0 ? [lower / capacity, upper / capacity] : [1, 1];
  const reach = 1.1 * Math.max(0.1, ...[low, high, tests?.least ?? 1, tests?.greatest ?? 1].map((end) => Math.abs(end - 1)));
  const at = (share) => 0.5 + (share - 1) / (2 * reach);
  const row = (title, range, kind, from, to, hint) => html("div", { class: "uncertainty" },
    html("p", {}, html("span", {}, title), html("b", {}, range)),
    track(bar(kind, at(from), at(to)), bar("tick", 0.5, 0.5)),
    html("p", { class: "hint" }, hint));
  const spread = [low, high].map((end) => `${signed(100 * (end - 1), 1)}\u00a0%`).join(", ");
  return html("div", { class: "uncertainties" },
    row("Against the solver", [output("lower", amount(lower, unit)), " to ", measured("upper", upper, unit)], "range", low, high,
      in_domain ? `${figure(100 * coverage)}\u00a0% interval: ${spread}` : `No coverage is claimed: ${spread}`),
    tests && row("Against real tests", [output("tests-least", ratio(tests.least)), " to ", output("tests-greatest", ratio(tests.greatest)), " × prediction"],
      "scatter", tests.least, tests.greatest, testsSentence(tests)));
}

function columnSentence({ column, unit }) {
  if (!(column?.reduction < 1)) return null;
  const { curve, buckling_length, slenderness, reduction, shell_capacity } = column;
  return html("p", { id: "column" }, html("b", {}, "The column governs. "),
    `Curve ${curve}, on a buckling length of ${quantity(buckling_length, "mm")} (slenderness ${figure(slenderness, 3)}), `,
    `leaves ${reduction.toFixed(3)} of the wall's ${quantity(shell_capacity, unit)}.`);
}

function stiffeningFacts({ first_buckling, bare_capacity, unit }) {
  if (bare_capacity == null) return [];
  const facts = [["First buckling", "first-buckling", first_buckling], ["Bare, same weld", "bare-capacity", bare_capacity]];
  return facts.filter(([, , load]) => load != null).map(([label, id, load]) => [label, measured(id, load, unit)]);
}

export function drawCapacity(prediction) {
  const { capacity, unit, in_domain, failure_description, references, governing_imperfection: depth, cylinder } = prediction;
  const R = loadCase(cylinder).symbol;
  const force = cylinder.axial_force;
  const shallower = depth < cylinder.imperfection;
  return [
    html("div", { class: `capacity ${in_domain || isColumn(prediction) ? "" : "unsure"}` },
      html("div", {},
        html("p", { class: "big" }, output("capacity", amount(capacity, unit)), html("small", {}, ` ${unitOf(unit)}`)),
        force !== 0 && html("p", { class: "hint" }, `With ${quantity(Math.abs(force), "kN")} of ${force > 0 ? "compression" : "tension"}`),
        !in_domain && !isColumn(prediction) && html("p", { class: "hint" }, "A low estimate, outside the trained domain"),
        failure_description && html("p", { id: "mode", class: "mode" }, `${sentence(failure_description)}.`)),
      drawUncertainties(prediction)),
    html("div", { class: "references" }, facts([
      [["Plastic ", symbol(R, "pl")], measured("plastic", references.plastic, unit)],
      [["Classical ", symbol(R, "cr")], measured("critical", references.critical, unit)],
      ["Slenderness λ", output("slenderness", references.slenderness.toFixed(3))],
      [["χ = ", R, " / ", symbol(R, "pl")], output("chi", references.chi.toFixed(3))],
      ["Governing weld", measured("governing-weld", depth, "mm", 3)],
      ...stiffeningFacts(prediction),
    ])),
    shallower && html("p", { id: "shallower" },
      `The class allows a weld up to ${quantity(cylinder.imperfection, "mm", 3)} deep, but the shallower one is weaker.`),
    columnSentence(prediction),
  ];
}
