// The N-M diagram: each code's design resistance, collapse by the surrogate, and the load.
import { chart } from "./chart.js";
import { legend, note, notice, svg } from "../core/dom.js";
import { info } from "../core/info.js";
import { isLoaded } from "./verdict.js";

/** The runs of neighbouring indices that pass a test, so that a line is not drawn across a gap. */
function runs(count, holds) {
  const found = [[]];
  for (let i = 0; i < count; i++) holds(i) ? found.at(-1).push(i) : found.push([]);
  return found.filter((run) => run.length > 1);
}

export function drawDiagram({ codes, collapse }, check, width) {
  const load = { moment: Math.abs(check.loads.moment), force: check.loads.axial_force };
  const lines = Object.entries(codes).filter(([, { moment }]) => moment.some(Boolean));
  if (check.code in codes && !lines.some(([name]) => name === check.code)) {
    const held = Object.keys(check.loads).filter((name) => check.loads[name] && !["moment", "axial_force"].includes(name));
    const named = held.map((name) => info.design_loads[name].label.toLowerCase()).join(" and the ");
    return notice("bad", `There is no diagram: the tube fails under the ${named} alone.`, ["No moment or axial force would pass by this code."]);
  }
  const all = (key) => [...lines.flatMap(([, each]) => each[key]), ...(collapse?.[key] ?? [])].filter((value) => value !== null);
  if (!all("moment").some(Boolean)) return note("Neither a code nor the surrogate gives a resistance here.");
  const top = 1.06 * Math.max(...all("axial_force"), load.force);
  // The codes' lines reach only a little into tension, or as far as the load.
  const lowest = lines.map(([, { axial_force }]) => Math.min(...axial_force.filter((force) => force !== null)));
  const bottom = Math.min(-0.05 * top, Math.max(-0.25 * top, ...lowest), 1.15 * load.force);
  const { root, plot, line, marker, across, up } = chart({
    width, height: 290, title: "N-M diagram",
    x: { min: 0, max: 1.06 * Math.max(...all("moment"), load.moment), label: "Moment M", unit: "kN·m" },
    y: { min: bottom, max: top, label: "Compression N", unit: "kN" },
  });
  const at = (run, values) => run.map((i) => values[i]);
  const stretches = (kind, { moment, axial_force }, holds) =>
    runs(moment.length, holds).map((run) => line(kind, at(run, moment), at(run, axial_force)));
  const kindOf = (name) => `code code-${Object.keys(info.codes).indexOf(name) % 4} ${name === check.code ? "chosen" : ""}`;
  const area = (kind, moments, forces) =>
    svg("polygon", { class: kind, points: moments.map((moment, i) => `${across(moment)},${up(forces[i])}`).join(" ") });

  const chosen = codes[check.code];
  const safe = chosen ? runs(chosen.moment.length, (i) => chosen.moment[i] !== null) : [];
  const trained = collapse?.in_domain ?? [];
  const solid = collapse && stretches("collapse", collapse, (i) => trained[i]);
  // Each dotted stretch reaches to the solid ones beside it.
  const dotted = collapse && stretches("collapse untrained", collapse, (i) => [i - 1, i, i + 1].some((j) => trained[j] === false));
  const bands = runs(trained.length, (i) => trained[i]).map((run) => {
    const back = [...run].reverse();
    return area("band", [...at(run, collapse.lower), ...at(back, collapse.upper)], at([...run, ...back], collapse.axial_force));
  });
  const anyDotted = trained.some((each, i) => !each && collapse.axial_force[i] > bottom && collapse.moment[i] > 0);
  plot.append(svg("g", {},
    safe.map((run) => area("passing", [0, ...at(run, chosen.moment), 0], at([run[0], ...run, run.at(-1)], chosen.axial_force))),
    bands,
    svg("line", { class: "zero", x1: 0, x2: width, y1: up(0), y2: up(0) }),
    lines.map(([name, each]) => stretches(kindOf(name), each, (i) => each.moment[i] !== null)),
    solid, dotted));
  if (isLoaded(check.loads)) root.append(marker(load.moment, load.force));
  return [root, legend(
    isLoaded(check.loads) && ["marker", "Design load"],
    ...lines.map(([name]) => [kindOf(name), info.codes[name].edition]),
    bands.length > 0 && ["collapse", "Collapse, unfactored"],
    bands.length > 0 && ["band", "Its bounds"],
    anyDotted && ["collapse untrained", "Collapse, outside the trained domain"])];
}
