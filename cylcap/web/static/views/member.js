// One member against its design loads.
import { after, ask, job } from "../core/answers.js";
import { card, hint, html, words } from "../core/dom.js";
import { info, namesIn, only } from "../core/info.js";
import { system } from "../core/units.js";
import { jobControls, saveButton } from "../form/actions.js";
import { CylinderForm, TUBE, cylinderInputs } from "../form/cylinder.js";
import { group } from "../form/form.js";
import { asKeys } from "../form/given.js";
import { METHOD_KEYS, NOT_ANALYSED, deciding, isByAnalysis } from "../panels/analysis.js";
import { drawDiagram } from "../panels/diagram.js";
import { drawChecks, drawReserve, drawShell } from "../panels/member.js";
import { panel, quietly } from "../panels/panel.js";
import { drawSection } from "../panels/section.js";
import { NO_LOADS, codeLine, isLoaded, reasonLine, verdictBox, verdictOf } from "../panels/verdict.js";

const KEYWORDS = only(info.keywords.check, (name, { group }) => group !== "page");
const SOLVER = only(KEYWORDS, (name, { group }) => group === "solver");
const FIELDS = only(info.fields, (name) => name !== "load" && !(name in KEYWORDS));
const INPUTS = { ...FIELDS, ...KEYWORDS };

function judge(check, suspect) {
  if (!isLoaded(check.loads)) return NO_LOADS;
  const why = check.reason ? reasonLine(check) : `The ${words(check.governing ?? "")} check governs.`;
  return { ...verdictOf(check, suspect.length > 0), lines: [codeLine(check), why] };
}

export function memberView() {
  const form = new CylinderForm(INPUTS);
  const verdict = verdictBox(INPUTS);
  const [checks, diagram, reserve, section, shell] = ["checks", "diagram", "reserve", "section", "shell"].map((id) => panel(id));
  const solver = jobControls("solve", "Solve", "Solving");
  const solverOptions = html("div", { class: "options" }, form.rows(Object.keys(SOLVER).filter((name) => !METHOD_KEYS.includes(name))));
  const report = saveButton("report", "Download report", { class: "primary" });

  function update() {
    const { given, unused, unknown, fault } = cylinderInputs(INPUTS);
    const cylinder = only(given, (name) => name in FIELDS);
    const body = { cylinder, ...asKeys(given, only(KEYWORDS, (name) => !(name in SOLVER))) };
    const understood = fault ? { error: fault } : ask("cylinder", "cylinder", { cylinder });
    const asked = fault ? { error: fault } : ask("check", "check", body);
    // The cylinder's own warnings decide whether a pass is a plain one.
    const check = asked.error ? asked : after(understood, () => asked);
    const suspect = understood.value?.warnings ?? [];
    const loaded = quietly(after(check, ({ loads }) => (isLoaded(loads) ? check : {})));

    const found = check.value;
    const values = check.pending ? null : { ...found?.cylinder, ...understood.value?.values, ...found?.loads, edges: found?.edges, top_radius: found?.top_radius };
    form.update({ given, values, error: check.error, warnings: suspect, unused, unknown });
    checks.show([loaded], (each) => drawChecks(each, isByAnalysis(given)), isByAnalysis(given));
    reserve.show([loaded], drawReserve);
    diagram.show([after(quietly(check), () => ask("diagram", "check/diagram", body)), quietly(check)], drawDiagram);
    section.show([quietly(understood)], ({ cylinder: echo, values: all }) => drawSection({ ...echo, ...all }));
    const ready = loaded.value || loaded.pending;
    const solving = { ...body, ...asKeys(given, SOLVER), solve: !isByAnalysis(given) };
    const solved = solver.update(job("check-solve", "check", ready && solving), INPUTS);
    shell.show([solved, loaded], drawShell);
    report.update(ready && (solved.value || !isByAnalysis(given)) && { route: "check/report", body: { ...(solved.value ? solving : body), units: system() }, name: "report.html" });
    return verdict.show(deciding(given, check, loaded, solved), (value) => (value ? judge(value, suspect) : NOT_ANALYSED));
  }

  return {
    update,
    sidebar: form.sidebar(
      group("Cylinder", form.rows(TUBE)),
      group("Design loads", hint("Factored. Compression is positive."), form.rows(namesIn(KEYWORDS, "loads"))),
      group("Verdict", form.rows([...namesIn(KEYWORDS, "code"), ...METHOD_KEYS]))),
    main: [
      card(6, "Design check", report, verdict, checks, html("p", { class: "caveat" }, info.sources)),
      card(6, "N-M diagram", "Axial force against moment", diagram, reserve),
      card(4, "Section", null, section),
      card(8, "As one shell", solver.control, solverOptions, solver.status, shell,
        hint("A load factor is on all the loads together, and has no partial factor. For a design resistance, choose a method.")),
    ],
  };
}
