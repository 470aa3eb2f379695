// A file with a row for each member.
import { after, ask } from "../core/answers.js";
import { card, figure, hint, notice } from "../core/dom.js";
import { MOST_BYTES, faultOf, nameOf } from "../core/files.js";
import { info, namesIn, only } from "../core/info.js";
import { set, valuesOf } from "../core/state.js";
import { system } from "../core/units.js";
import { inWords } from "../core/wording.js";
import { filePicker, renamed, saveButton } from "../form/actions.js";
import { blocking, blockingLine, choicesOf, columnKeys, columnMenus } from "../form/columns.js";
import { Form, examples, folded, group } from "../form/form.js";
import { asKeys, inUse, unknownFault } from "../form/given.js";
import { testsSentence } from "../panels/capacity.js";
import { panel, quietly } from "../panels/panel.js";
import { byMessage, drawRows, rowVerdict } from "../panels/rows.js";
import { assumptions, codeLine, isLoaded, isWithheld, ofLoadFactor, reasonLine, verdictBox } from "../panels/verdict.js";

const KEYWORDS = { ...only(info.keywords.check, (name, { group }) => !["page", "solver"].includes(group)), ...info.reading };
const FIELDS = only(info.fields, (name) => name !== "load" && !(name in KEYWORDS));
const INPUTS = { ...FIELDS, ...KEYWORDS };
const NO_FILE = { level: "none", word: "No table yet", lines: ["Choose a file with a row for each cylinder and its loads."] };

function judge({ results, column_account, ...found }, body) {
  const suspect = found.suspect.length > 0;
  const count = (word) => results.filter((row) => rowVerdict(row).word === word).length;
  const [passed, unloaded, unchecked] = ["Passes", "No load", "Not checked"].map(count);
  const blocked = blockingLine(blocking(column_account));
  if (unloaded === results.length) return { level: "none", word: "No verdict", lines: [blocked || "No row has a load. Give one in the form, or name its column."] };
  const codes = new Set(results.map((row) => row.code).filter(Boolean));
  const ownFactors = column_account.some(({ field }) => field === "gamma_m");
  const by = codes.size > 1 || ownFactors ? "By each row's own code and factor." : codes.size > 0 && codeLine({ code: [...codes][0], gamma_m: body.gamma_m });
  const withheld = !blocked && results.find((row) => isLoaded(row.loads) && isWithheld(row));
  const worst = Math.max(...results.map((row) => rowVerdict(row).utilisation ?? -1));
  return {
    level: passed < results.length || blocked ? "bad" : suspect ? "warning" : "good",
    word: `${passed} of ${results.length} pass${suspect && passed ? ", but check the inputs" : ""}`,
    utilisation: worst < 0 ? null : worst,
    lines: [by, blocked, withheld && reasonLine(withheld), unchecked && `${unchecked} could not be checked.`, unloaded && `${unloaded} had no load.`],
  };
}

function drawRemarks({ results, warnings, reading, notes, tests }) {
  const errors = byMessage(results, (row) => (row.error ? [row.error] : []));
  // The star beside a row's load factor says as much as these would.
  const ofRows = byMessage(results, (row) => row.warnings?.filter((text) => !ofLoadFactor(text)) ?? []);
  const cautions = [...warnings.map((text) => inWords(text)), ...ofRows];
  return [
    errors.length > 0 && notice("bad", null, errors),
    cautions.length > 0 && notice("warning", null, cautions),
    assumptions([...reading, ...notes, ...tests.map(testsSentence), info.sources]),
  ];
}

export function tableView() {
  const form = new Form("table", INPUTS);
  const verdict = verdictBox(INPUTS);
  const [remarks, rows] = [panel("remarks"), panel("rows")];
  const picker = filePicker("table-file", "Choose a file", ".csv,.tsv,.txt,.xlsx", (file) => {
    const before = valuesOf("table").file;
    set("table", { file, ...(!(file && before && nameOf(file) === nameOf(before)) && { columns: "" }) });
  });
  const menus = columnMenus("columns", info.meanings.members, (columns) => set("table", { columns }));
  const [csv, report] = [saveButton("table-csv", "CSV"), saveButton("report", "Download report", { class: "primary" })];

  function update() {
    const { file, columns, ...typed } = valuesOf("table");
    const unknown = Object.keys(typed).filter((name) => !Object.hasOwn(INPUTS, name));
    const { given, displaced } = inUse(typed);
    const fault = unknownFault(unknown) ?? faultOf(file, "file");
    const upload = file && { name: nameOf(file), content: file, ...asKeys(given, info.reading) };
    const choices = choicesOf(columns);
    const body = { ...upload, ...asKeys(given, KEYWORDS), ...columnKeys(choices), cylinder: only(given, (name) => name in FIELDS) };
    const check = fault ? { error: fault } : file ? ask("table", "check/table", body) : {};
    const cells = file && !fault ? ask("cells", "table", upload, check.pending) : {};

    const unused = Object.fromEntries(Object.entries(displaced).map(([name, by]) => [name, `Not used, since ${INPUTS[by].label} was given later.`]));
    form.update({ given, error: check.error, warnings: check.value?.suspect.filter((text) => text.split(" ")[0] in given), unused, unknown });
    picker.update(file);
    menus.update(cells.value, choices, check.value?.column_account, check.pending);
    remarks.show([quietly(check)], drawRemarks);
    rows.show([quietly(check)], ({ results, column_account: [first] }) => drawRows(results, first.use !== "field"));
    const usable = check.pending || after(quietly(check), ({ results }) => ({ value: results.some((row) => rowVerdict(row).word !== "No load") })).value;
    const saved = (format, ending) => usable && { route: "check/table", body: { ...body, format, units: system() }, name: renamed(upload.name, ending) };
    csv.update(saved("csv", "-checked.csv"));
    report.update(saved("html", "-report.html"));
    return verdict.show(check, (value) => (value ? judge(value, body) : NO_FILE));
  }

  return {
    update,
    sidebar: [
      examples("table"), form.strays,
      group("File", picker, hint(`CSV or xlsx, of up to ${figure(info.limits.batch)} rows and ${figure(MOST_BYTES / 1e6, 2)} MB.`)),
      group("Verdict", form.rows(namesIn(KEYWORDS, "code"))),
      group("For rows that lack them", form.rows(["fy", "quality", "length", "corrosion", ...namesIn(KEYWORDS, "loads")])),
      folded("How the file is read", form.rows(Object.keys(info.reading))),
      folded("More for rows that lack them", form.rows(Object.keys(INPUTS))),
    ],
    main: [
      card(6, "Design check", [csv, report], verdict, remarks),
      card(6, "Columns", "What each one means", menus),
      card(12, "Members", null, rows),
    ],
  };
}
