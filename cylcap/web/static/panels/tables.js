// The results that are tables: RRD parameters, sensitivities and published rules.
import { bar, html, note, notice, sentence, signed, table, track, words } from "../core/dom.js";
import { info } from "../core/info.js";
import { amount, unitOf } from "../core/units.js";
import { inWords } from "../core/wording.js";

const RRD = {
  alpha_G: ["α", "G", "Geometric reduction"],
  alpha_I: ["α", "I", "Imperfection reduction"],
  beta: ["β", "", "Plastic range"],
  lambda_0: ["λ", "0", "Squash limit"],
  eta_0: ["η", "0", "Exponent at λ0"],
  eta_p: ["η", "p", "Exponent at λp"],
  chi_h: ["χ", "h", "Hardening limit"],
  kappa: ["κ", "", "Plastic reduction"],
};

export function drawRrd(rrd) {
  const rows = Object.entries(RRD).map(([name, [symbol, index, meaning]]) => [
    html("span", { class: "parameter" }, html("b", { class: "symbol" }, symbol, html("sub", {}, index)), meaning),
    ...["value", "lower", "upper"].map((end) => html("output", { id: `rrd-${name}-${end}` }, rrd[name][end].toFixed(3))),
  ]);
  return table(["", "value", "lower", "upper"], rows, { class: "figures" });
}

export function drawSensitivities({ sensitivities, in_domain }) {
  if (!in_domain) return note("Outside the trained domain the slopes would say nothing about the shell.");
  const sorted = Object.entries(sensitivities).sort(([, a], [, b]) => Math.abs(b.elasticity) - Math.abs(a.elasticity));
  const labelOf = (name) => (info.fields[name] ?? info.section_sizes[name]).label;
  const all = sorted.map(([, { elasticity }]) => elasticity);
  const [least, most] = [Math.min(-0.25, ...all), Math.max(1, ...all)];
  const at = (value) => (value - least) / (most - least);
  const rows = sorted.map(([name, { elasticity }]) => [
    labelOf(name),
    track(bar(elasticity < 0 ? "loss" : "gain", at(0), at(elasticity)), bar("tick", at(0), at(0))),
    html("output", { id: `sensitivity-${name}` }, signed(elasticity, 2)),
  ]);
  const steps = sorted.filter(([, { steps_down }]) => steps_down).map(([name]) =>
    `${labelOf(name)}: the grade steps down here, so 1 % more has a lower yield stress. The slope holds that stress, and overstates the gain.`);
  return [table([], rows, { class: "bars" }), steps.length > 0 && notice("warning", null, steps)];
}

const RULE_NAMES = {
  classical: "Classical buckling", plastic: "Full plastic", wang: "Wang et al.",
  en1993_1_6: "EN 1993-1-6", nasa_sp8007: "NASA SP-8007", aisi: "AISI", awwa: "AWWA", asme: "ASME",
  eccs: "ECCS", chen_inside: "Chen, in the arc", chen_outside: "Chen, beyond the arc",
};
const ruleName = (name) => RULE_NAMES[name] ?? sentence(words(name));
const KINDS = { reference: "perfect shell", allowable: "allowable" };

export function drawRules({ rules, unit }, prediction, unfolded) {
  const applying = Object.entries(rules).filter(([, rule]) => rule.applicable);
  const others = Object.entries(rules).filter(([, rule]) => !rule.applicable);
  applying.sort(([, a], [, b]) => a.capacity - b.capacity);
  const ours = prediction.capacity;
  const most = Math.max(ours, ...applying.map(([, rule]) => rule.capacity)) || 1;
  const row = (label, kind, capacity, id, source) => [
    label,
    track(bar(kind, 0, capacity / most), bar("tick", ours / most, ours / most)),
    html("output", { id }, amount(capacity, unit)),
    ours > 0 ? (capacity / ours).toFixed(2) : "–",
    source,
  ];
  const rows = applying.map(([name, rule]) => row(
    html("span", { title: `Range: ${rule.range}` }, ruleName(name), KINDS[rule.kind] && html("small", {}, ` ${KINDS[rule.kind]}`)),
    rule.kind, rule.capacity, `rule-${name}`, `${rule.source}. ${rule.edition}`));
  const first = row(html("b", {}, "cylcap"), "gain", ours, null, prediction.in_domain ? "This prediction" : "Outside the trained domain");
  return [
    table(["", "", unitOf(unit), "ratio", "source"], [first, ...rows], { class: "bars rules" }),
    html("details", { open: unfolded && "" }, html("summary", {}, `${others.length} rules do not apply`),
      table([], others.map(([name, rule]) => [ruleName(name), inWords(rule.reason)]))),
  ];
}
