// A tower or a tank: its check, its analysis as one shell, and its lightest walls.
import { after, ask, job } from "../core/answers.js";
import { button, card, figure, hint, html, words } from "../core/dom.js";
import { nameOf } from "../core/files.js";
import { info, namesIn, only } from "../core/info.js";
import { current, set, valuesOf } from "../core/state.js";
import { elevation, system } from "../core/units.js";
import { jobControls, renamed, saveButton } from "../form/actions.js";
import { blocking, blockingLine } from "../form/columns.js";
import { Form, examples, folded, group } from "../form/form.js";
import { asKeys, unknownFault } from "../form/given.js";
import { METHOD_KEYS, NOT_ANALYSED, deciding, isByAnalysis } from "../panels/analysis.js";
import { panel, quietly } from "../panels/panel.js";
import { drawElevation, drawFacts, drawShell, drawStrakes, drawWalls } from "../panels/tower.js";
import { NO_LOADS, assumptions, besideVerdict, codeLine, isLoaded, reasonLine, verdictBox, verdictOf, warningsOf } from "../panels/verdict.js";
import { SOURCE_KEYS, towerSource, withStrakes } from "./tower_source.js";

const KEYWORDS = only(info.keywords.tower, (name, { group }) => group !== "page");
const CONFIRM = { ...info.keywords.tower.solve, label: "Confirm as one shell", group: "sizing", default: true };
const INPUTS = { ...KEYWORDS, ...info.reading, ...info.loads_reading, solve: CONFIRM };
const NO_TOWER = { level: "none", word: "No tower yet", lines: ["Type its strakes, or choose a table or a windIO file."] };
const ofGroups = (...groups) => only(INPUTS, (name, { group }) => groups.includes(group));

/** Its own weight alone earns no pass, unless the user asked for that with an axial force of 0. */
const isJudged = (tower, body) => tower.cases.some(isLoaded) || tower.utilisation > 1 || "axial_force" in body;

function judge(tower, body) {
  const blocked = blockingLine(blocking(tower.column_account));
  if (!isJudged(tower, body)) return blocked ? { ...NO_LOADS, lines: [blocked] } : NO_LOADS;
  const where = `strake ${tower.governing_strake}, at ${elevation(tower.governing_elevation)}`;
  const inCase = tower.cases.length > 1 ? `, in load case ${tower.governing_case}` : "";
  const why = tower.reason ? !blocked && reasonLine(tower) : tower.governing && `The ${words(tower.governing)} check governs${tower.governing === "frequency" ? "" : `: ${where}${inCase}`}.`;
  return { ...verdictOf(tower, tower.suspect.length > 0), lines: [codeLine(tower), why, blocked] };
}

/** A job's card is there while it has an answer. It comes into view if the user still waits at its button. */
function reveal(element, { value }, control) {
  if (value && element.hidden && document.activeElement === control) requestAnimationFrame(() => element.scrollIntoView({ block: "nearest" }));
  element.hidden = !value;
}

export function towerView() {
  const form = new Form("tower", INPUTS);
  const verdict = verdictBox(INPUTS);
  const [strakes, loads] = [towerSource("strakes"), towerSource("loads")];
  const [remarks, drawing, sections, shell, walls] = ["remarks", "elevation", "sections", "shell", "walls"].map((id) => panel(id));
  const solver = jobControls("solve", "Solve", "Solving each load case");
  const sizer = jobControls("optimize", "Find them", "Choosing the walls");
  const report = saveButton("report", "Download report", { class: "primary" });
  const [wallsFile, wallsReport] = [saveButton("walls-csv", "Download the walls"), saveButton("walls-report", "Their report")];
  let sized;
  const use = button("adopt", "Use these walls", () => set("tower", withStrakes(sized.value)));
  const [wallsCard, shellCard] = [card(12, "New walls", [wallsReport, wallsFile, use], walls), card(12, "Analysis as one shell", null, shell)];
  const order = html("small", {}, " from the base up");
  const clear = button("loads-clear", "Remove", () => set("tower", { loads: "" }));

  /** Whether a fault stands in the form, under the strakes or under the load cases. */
  function placeOf(error, given, cases) {
    if (!error?.field) return null;
    const inFile = /\b(line \d|column ')/.test(error.message);
    const ofCases = cases.keys && ([...info.top_loads, cases.file && nameOf(cases.file)].includes(error.field) || cases.rows?.[0].some((header) => error.message.includes(`'${header}'`)));
    if (error.field.startsWith("loads") || ofCases) return "loads";
    return !inFile && form.placeOf(error, given) ? "form" : "strakes";
  }

  function update() {
    const typed = valuesOf("tower");
    const unknown = Object.keys(typed).filter((name) => !Object.hasOwn(INPUTS, name) && !SOURCE_KEYS.includes(name));
    const [tower, cases] = [strakes.read(typed), loads.read(typed)];
    const replaced = cases.keys ? info.top_loads : [];
    const given = only({ ...typed, coverage: current().coverage }, (name, text) => text && !replaced.includes(name));
    const keysOf = (...groups) => asKeys(given, ofGroups(...groups));
    const fault = unknownFault(unknown) ?? tower.fault ?? cases.fault;
    const body = { ...(tower.rows && { order: "base-up" }), ...tower.keys, ...cases.keys, ...keysOf("structure", "loads", "code", "reading") };
    const check = fault ? { error: fault } : tower.keys ? ask("tower", "tower", body) : {};
    const loaded = quietly(after(check, (found) => (isJudged(found, body) ? check : {})));

    const ready = loaded.value || loaded.pending;
    const { solve: confirm = CONFIRM.default, ...sizing } = keysOf("sizing");
    const solving = job("tower-solve", "tower", ready && { ...body, ...keysOf("solver"), solve: !isByAnalysis(given), files: true });
    const choosing = job("tower-walls", "tower", ready && { ...body, ...sizing, ...only(keysOf("solver"), (name) => confirm || METHOD_KEYS.includes(name)), optimize: true, solve: confirm, files: true });
    const solved = solver.update(solving, INPUTS);
    sized = sizer.update(choosing, INPUTS);

    const place = placeOf(check.error, given, cases);
    const ofJob = [solving.error, choosing.error].find((error) => error?.field in ofGroups("solver", "sizing"));
    form.update({ given, unknown, error: place === "form" ? check.error : ofJob, warnings: check.value?.suspect, values: check.pending ? null : { edges: check.value?.edges } });
    atTop.hidden = replaced.length > 0;
    order.hidden = !tower.rows || "order" in given;
    clear.hidden = !cases.rows;
    const { sheet, loads_sheet, decimal, encoding } = given;
    strakes.update(typed, tower, check, place === "strakes" && check.error, { sheet, decimal, encoding });
    loads.update(typed, cases, check, place === "loads" && check.error, { sheet: loads_sheet, decimal, encoding });

    const byAnalysis = isByAnalysis(given);
    const analysed = byAnalysis && loaded.value && solved.value ? solved : null;
    const judged = analysed ?? loaded;
    remarks.show([judged], (found) =>
      [warningsOf(besideVerdict(found.warnings, byAnalysis)), drawFacts(found), assumptions([...found.notes, info.sources])], byAnalysis);
    drawing.show([analysed ?? quietly(check)], drawElevation);
    sections.show([judged], drawStrakes);
    reveal(shellCard, solved, solver.control);
    reveal(wallsCard, sized, sizer.control);
    shell.show([solved, judged], (found, { warnings }, width) => drawShell(found, warnings, width));
    walls.show([sized, loaded], (found, own) => [
      drawWalls(found, own),
      found.table && found.table_self_weight !== Number(given.self_weight ?? 1) &&
        hint(`A table has no outfitting or density, so check the downloaded walls with a factor of ${figure(found.table_self_weight, 6)} on self-weight.`),
    ]);

    const name = (ending) => renamed(tower.file ? nameOf(tower.file) : "tower", ending);
    const reportOf = ({ value }, ending) => value && { text: value.files.report[system()], name: name(ending) };
    report.update(reportOf(solved, "-report.html") ?? (ready && !isByAnalysis(given) && { route: "tower", body: { ...body, format: "html", units: system() }, name: name("-report.html") }));
    use.disabled = !sized.value?.table;
    wallsFile.update(!use.disabled && { text: sized.value.files.csv, name: name("-walls.csv") });
    wallsReport.update(reportOf(sized, "-walls-report.html"));
    return verdict.show(deciding(given, check, loaded, solved), (value) => (value ? judge(value, body) : loaded.value ? NOT_ANALYSED : NO_TOWER));
  }

  const options = (name) => html("div", { class: "options" }, form.rows(Object.keys(ofGroups(name)).filter((key) => !METHOD_KEYS.includes(key))));
  const atTop = html("div", {}, hint("Factored. Forces act at the top, and compression is positive."), form.rows(info.top_loads));
  return {
    update,
    sidebar: [
      examples("tower"), form.strays,
      group("Tower", hint("The steel is for strakes that name none."), form.rows(namesIn(INPUTS, "structure"))),
      group("Design loads", atTop, form.rows(namesIn(INPUTS, "loads"))),
      group("Verdict", form.rows([...namesIn(INPUTS, "code"), ...METHOD_KEYS])),
      folded("How the files are read", form.rows(namesIn(INPUTS, "reading"))),
    ],
    main: [
      html("div", { class: "stack span-8" },
        card(12, "Design check", report, verdict, remarks),
        card(12, ["Strakes", order], strakes.actions, strakes.body),
        card(12, "Load cases", [loads.actions, clear], loads.body)),
      html("div", { class: "stack span-4" },
        card(12, "Elevation", null, drawing),
        card(12, "Lightest walls", sizer.control, options("sizing"), sizer.status),
        card(12, "As one shell", solver.control, options("solver"), solver.status)),
      wallsCard, shellCard,
      card(12, "Each strake's worst section", null, sections),
    ],
  };
}
