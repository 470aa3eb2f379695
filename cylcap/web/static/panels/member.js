// What stands under a member's verdict: each check, the other codes, and the reserve at collapse.
import { bar, figure, hint, html, output, sentence, table, track, utilisationText, words } from "../core/dom.js";
import { inWords } from "../core/wording.js";
import { drawAnalysis } from "./analysis.js";
import { drawBuckle, nearBuckle } from "./buckle.js";
import { testsSentence } from "./capacity.js";
import { HEIGHT, REACH, drawPath, governingPhrases, pair, shellSentence } from "./solution.js";
import { assumptions, besideVerdict, ofLoadFactor, warningsOf } from "./verdict.js";

function drawCodes({ codes, code }) {
  const said = codes[code].reason;
  const most = Math.min(3, 1.08 * Math.max(1.1, ...Object.values(codes).map(({ utilisation }) => utilisation)));
  const rows = Object.entries(codes).map(([name, { edition, range, applicable, utilisation, passes, governing, reason }]) => [
    html(name === code ? "b" : "span", { title: `Range: ${range}` }, edition),
    applicable
      ? track(bar(`${passes ? "passes" : "fails"} ${name === code ? "" : "other"}`, 0, Math.min(1, utilisation / most)), bar("tick", 1 / most, 1 / most))
      : html("small", {}, name !== code && reason === said ? "Does not apply either" : inWords(`Does not apply: ${reason}`)),
    output(`utilisation-${name}`, utilisationText(utilisation)),
    html("small", {}, words(governing ?? "")),
  ]);
  return table([], rows, { class: "bars codes" });
}

export function drawChecks(check, byAnalysis) {
  const acting = Object.entries(check.codes[check.code].checks).filter(([, value]) => value).sort(([, a], [, b]) => b - a);
  return [
    warningsOf(besideVerdict(check.warnings, byAnalysis, check.reason)),
    acting.length > 1 && html("ul", { class: "checks" }, acting.map(([name, value]) =>
      html("li", { class: value > 1 && "failed" }, `${sentence(words(name))} `, html("b", {}, output(`check-${name}`, utilisationText(value)))))),
    drawCodes(check),
    assumptions(check.notes),
  ];
}

/** The analysis as one shell. `said` is the check without it, whose remarks stand beside the verdict already. */
export function drawShell(found, said, width) {
  const { shape, cylinder, analysis, solver_load_factor: factor = shape?.load_factor.at(-1) } = found;
  const taper = ((found.top_radius ?? cylinder.radius) - cylinder.radius) / cylinder.length;
  const buckle = (each) => {
    const whole = shape.elevation.map((height, j) => ({ height, radius: cylinder.radius + taper * height, buckle: shape.buckle[j], opening: shape.opening?.[j] }));
    const levels = nearBuckle(whole, REACH);
    return drawBuckle([{ levels, width: each }], shape.angle, HEIGHT, levels.length < whole.length ? ", near the buckle" : "");
  };
  const path = (each) => shape.load_factor.length > 1 && drawPath(shape.deflection, shape.load_factor,
    { label: "Greatest radial displacement", unit: "mm" }, { label: "Factor on the loads" }, [factor, `Reported, ${factor.toFixed(3)}`], each);
  const added = (key) => found[key].filter((text) => !said[key].includes(text) && text !== analysis?.basis);
  return [
    analysis ? drawAnalysis(analysis, found.codes[found.code].utilisation) : shellSentence(found),
    hint(governingPhrases(found), added("notes").join(" ")),
    warningsOf(added("warnings")),
    shape && pair(width, buckle, path),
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
      ignored_loads.length > 0 && ` This ignores the ${ignored_loads.map(words).join(" and the ")}, so it may be too high; Solve takes all the loads.`),
    hint(testsSentence(tests), " The load factor is not a design resistance."),
    cautions,
  ];
}
