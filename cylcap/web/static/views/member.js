// One member against its design loads.
import { after, ask } from "../core/answers.js";
import { card, hint, html, words } from "../core/dom.js";
import { info, namesIn, only } from "../core/info.js";
import { system } from "../core/units.js";
import { saveButton } from "../form/actions.js";
import { CylinderForm, TUBE, cylinderInputs } from "../form/cylinder.js";
import { group } from "../form/form.js";
import { asKeys } from "../form/given.js";
import { drawDiagram } from "../panels/diagram.js";
import { drawChecks, drawReserve } from "../panels/member.js";
import { panel, quietly } from "../panels/panel.js";
import { drawSection } from "../panels/section.js";
import { NO_LOADS, codeLine, isLoaded, reasonLine, verdictBox, verdictOf } from "../panels/verdict.js";

const KEYWORDS = only(info.keywords.check, (name, { group }) => group !== "page");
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
  const [checks, diagram, reserve, section] = ["checks", "diagram", "reserve", "section"].map((id) => panel(id));
  const report = saveButton("report", "Download report", { class: "primary" });

  function update() {
    const { given, unused, unknown, fault } = cylinderInputs(INPUTS);
    const cylinder = only(given, (name) => name in FIELDS);
    const body = { cylinder, ...asKeys(given, KEYWORDS) };
    const understood = fault ? { error: fault } : ask("cylinder", "cylinder", { cylinder });
    const asked = fault ? { error: fault } : ask("check", "check", body);
    // The cylinder's own warnings decide whether a pass is a plain one.
    const check = asked.error ? asked : after(understood, () => asked);
    const suspect = understood.value?.warnings ?? [];
    const loaded = quietly(after(check, ({ loads }) => (isLoaded(loads) ? check : {})));

    const found = check.value;
    const values = check.pending ? null : { ...found?.cylinder, ...understood.value?.values, ...found?.loads, edges: found?.edges, top_radius: found?.top_radius };
    form.update({ given, values, error: check.error, warnings: suspect, unused, unknown });
    checks.show([loaded], drawChecks);
    reserve.show([loaded], drawReserve);
    diagram.show([after(quietly(check), () => ask("diagram", "check/diagram", body)), quietly(check)], drawDiagram);
    section.show([quietly(understood)], ({ cylinder: echo, values: all }) => drawSection({ ...echo, ...all }));
    report.update((loaded.value || loaded.pending) && { route: "check/report", body: { ...body, units: system() }, name: "report.html" });
    return verdict.show(check, (value) => judge(value, suspect));
  }

  return {
    update,
    sidebar: form.sidebar(
      group("Cylinder", form.rows(TUBE)),
      group("Design loads", hint("Factored. Compression is positive."), form.rows(namesIn(KEYWORDS, "loads"))),
      group("Verdict", form.rows(namesIn(KEYWORDS, "code")))),
    main: [
      card(6, "Design check", report, verdict, checks, html("p", { class: "caveat" }, info.sources)),
      card(6, "N-M diagram", "Axial force against moment", diagram, reserve),
      card(4, "Section", null, section),
    ],
  };
}
