// What stands under a member's verdict: each check, the other codes, and the reserve at collapse.
import { bar, figure, hint, html, output, sentence, table, track, utilisationText, words } from "../core/dom.js";
import { inWords } from "../core/wording.js";
import { testsSentence } from "./capacity.js";
import { assumptions, ofLoadFactor, warningsOf } from "./verdict.js";

function drawCodes({ codes, code }) {
  const most = Math.min(3, 1.08 * Math.max(1.1, ...Object.values(codes).map(({ utilisation }) => utilisation)));
  const rows = Object.entries(codes).map(([name, { edition, range, applicable, utilisation, passes, governing, reason }]) => [
    html(name === code ? "b" : "span", { title: `Range: ${range}` }, edition),
    applicable
      ? track(bar(`${passes ? "passes" : "fails"} ${name === code ? "" : "other"}`, 0, Math.min(1, utilisation / most)), bar("tick", 1 / most, 1 / most))
      : html("small", {}, inWords(`Does not apply: ${reason}`)),
    output(`utilisation-${name}`, utilisationText(utilisation)),
    html("small", {}, words(governing ?? "")),
  ]);
  return table([], rows, { class: "bars codes" });
}

export function drawChecks(check) {
  const acting = Object.entries(check.codes[check.code].checks).filter(([, value]) => value).sort(([, a], [, b]) => b - a);
  return [
    warningsOf(check.warnings.filter((text) => !ofLoadFactor(text))),
    acting.length > 1 && html("ul", { class: "checks" }, acting.map(([name, value]) =>
      html("li", { class: value > 1 && "failed" }, `${sentence(words(name))} `, html("b", {}, output(`check-${name}`, utilisationText(value)))))),
    drawCodes(check),
    assumptions(check.notes),
  ];
}

export function drawReserve({ load_factor, lower, upper, in_domain, coverage, ignored_loads, tests, warnings }) {
  const own = warnings.filter((text) => ofLoadFactor(text) && !text.includes("the surrogate ignores"));
  const cautions = warningsOf(own.map((text) => text.replace("load_factor: ", "")));
  if (load_factor === null) return [hint("The surrogate gives no load factor for these loads."), cautions];
  const bounds = `${lower.toFixed(3)} to ${upper.toFixed(3)}`;
  return [
    html("p", {}, "Collapse at ", html("b", {}, output("load-factor", load_factor.toFixed(3)), "\u00a0×"), " the loads, by the surrogate ",
      in_domain ? `(${figure(100 * coverage)}\u00a0% interval ${bounds}).` : `(outside the trained domain; roughly ${bounds}).`,
      ignored_loads.length > 0 && ` This ignores the ${ignored_loads.map(words).join(" and the ")}, so it may be too high.`),
    hint(testsSentence(tests), " The load factor is not a design resistance."),
    cautions,
  ];
}
