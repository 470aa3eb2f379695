// The results that are figures and tables.
import { figure, html, note, signed, table, words } from "./dom.js";
import { NUMBERS } from "./fields.js";

const percent = (share) => `${100 * share}%`;
const bar = (kind, from, to) =>
  html("i", { class: kind, style: { left: percent(Math.min(from, to)), width: percent(Math.abs(to - from)) } });
const track = (...bars) => html("div", { class: "track" }, bars);

export function drawCapacity({ capacity, lower, upper, unit, coverage, in_domain, failure_mode }) {
  const interval = in_domain ? `${figure(100 * coverage)} % interval` : "Rough interval, no coverage claimed";
  // The band's width on the page follows its share of the capacity, until it fills the track.
  const reach = Math.max(0.08 * capacity, 1.3 * (upper - capacity), 1.3 * (capacity - lower)) || 1;
  const at = (value) => 0.5 + (value - capacity) / (2 * reach);
  const spread = (value) => `${signed(100 * (value / capacity - 1), 1)}\u00a0%`;
  return html("div", { class: `capacity ${in_domain ? "" : "unsure"}` },
    html("div", {},
      html("p", { class: "big" }, html("output", { id: "capacity" }, figure(capacity)), html("small", {}, ` ${unit}`)),
      html("p", { class: "hint" }, in_domain ? `Likely mode: ${words(failure_mode)}` : "A low estimate, outside the trained domain")),
    html("div", { class: "interval" },
      html("p", {}, html("output", { id: "lower" }, figure(lower)), " to ", html("output", { id: "upper" }, figure(upper)), ` ${unit}`),
      track(bar("range", at(lower), at(upper)), bar("tick", 0.5, 0.5)),
      html("p", { class: "hint" }, interval, capacity > 0 && `: ${spread(lower)}, ${spread(upper)}`)));
}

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
  const all = sorted.map(([, { elasticity }]) => elasticity);
  const [least, most] = [Math.min(-0.25, ...all), Math.max(1, ...all)];
  const at = (value) => (value - least) / (most - least);
  const rows = sorted.map(([name, { elasticity, derivative }]) => [
    NUMBERS[name].label,
    track(bar(elasticity < 0 ? "loss" : "gain", at(0), at(elasticity)), bar("tick", at(0), at(0))),
    html("output", { id: `sensitivity-${name}`, title: `derivative ${figure(derivative)}` }, signed(elasticity, 2)),
  ]);
  return table([], rows, { class: "bars" });
}

const RULE_NAMES = {
  classical: "Classical buckling", plastic: "Full plastic", wang: "Wang et al.",
  en1993_1_6: "EN 1993-1-6", nasa_sp8007: "NASA SP-8007", aisi: "AISI", awwa: "AWWA", asme: "ASME",
  eccs: "ECCS", chen_inside: "Chen, in the arc", chen_outside: "Chen, beyond the arc",
};
const ruleName = (name) => RULE_NAMES[name] ?? name[0].toUpperCase() + words(name).slice(1);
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
    html("output", { id }, figure(capacity)),
    ours > 0 ? (capacity / ours).toFixed(2) : "–",
    source,
  ];
  const rows = applying.map(([name, rule]) => row(
    html("span", { title: `Range: ${rule.range}` }, ruleName(name), KINDS[rule.kind] && html("small", {}, ` ${KINDS[rule.kind]}`)),
    rule.kind, rule.capacity, `rule-${name}`, `${rule.source}. ${rule.edition}`));
  const first = row(html("b", {}, "cylcap"), "gain", ours, null, prediction.in_domain ? "This prediction" : "Outside the trained domain");
  return [
    table(["", "", unit, "ratio", "source"], [first, ...rows], { class: "bars rules" }),
    html("details", { open: unfolded && "" }, html("summary", {}, `${others.length} rules do not apply`),
      table([], others.map(([name, rule]) => [ruleName(name), `Not applicable: ${rule.reason}`]))),
  ];
}
