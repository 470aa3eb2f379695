// Where a tower's strakes, or its load cases, come from: a file with its columns' menus, or a table to edit.
import { ask } from "../core/answers.js";
import { button, html } from "../core/dom.js";
import { faultOf, nameOf } from "../core/files.js";
import { info } from "../core/info.js";
import { set, valuesOf } from "../core/state.js";
import { inWords } from "../core/wording.js";
import { filePicker } from "../form/actions.js";
import { choicesOf, columnKeys, columnMenus } from "../form/columns.js";
import { fromColumns, grid, rowsOf, toColumns } from "../form/grid.js";

const TABLES = ".csv,.tsv,.txt,.xlsx";
const headersOf = (kind, names) => names.map((name) => info.headers[kind][name]).filter(Boolean);
const PRESSURES = info.top_loads.filter((name) => name in info.headers.strakes);
// What a strake may have for itself, or take from the form.
const FROM_THE_FORM = info.strake_fields.filter((name) => info.keywords.tower[name]?.group === "structure");

const cleared = (...names) => Object.fromEntries(names.map((name) => [name, ""]));

/** The changes that make an answer's strakes those of the form. What all of them share goes into the form's own fields. */
export function withStrakes({ table, table_self_weight }) {
  const [columns, changes] = [{ ...table }, {}];
  for (const name of FROM_THE_FORM) {
    const header = info.headers.strakes[name];
    const [first, ...others] = new Set(table[header]);
    if (first === undefined) continue;
    changes[name] = others.length || first === info.keywords.tower[name].default ? "" : first;
    if (!others.length) delete columns[header];
  }
  const unread = cleared("file", "columns", "component", "order", "height", "sheet", "column_units");
  return { ...changes, ...unread, self_weight: table_self_weight === 1 ? "" : table_self_weight, strakes: fromColumns(columns) };
}

const KINDS = {
  strakes: {
    prefix: "", noun: "strake", accept: `${TABLES},.yaml,.yml`, optional: headersOf("strakes", [...info.strake_fields, ...PRESSURES.flatMap((name) => [name, `${name}_bottom`, `${name}_top`])]), edited: withStrakes,
    start: () => JSON.stringify([["Strake", "Length [m]", "OD bottom [m]", "OD top [m]", "Wall [mm]"], ["1", "", "", "", ""]]),
  },
  loads: {
    prefix: "loads_", noun: "load case", accept: TABLES, optional: headersOf("loads", ["elevation", ...Object.keys(info.design_loads).filter((name) => name in info.keywords.tower)]),
    edited: ({ loads_table }) => ({ ...cleared("loads_file", "loads_columns", "axis", "tension_positive", ...Object.keys(info.loads_reading)), loads: fromColumns(loads_table) }),
    start: (typed) => {
      const names = info.top_loads.filter((name) => typed[name] || !PRESSURES.includes(name));
      return JSON.stringify([headersOf("loads", ["case", ...names]), ["1", ...names.map((name) => typed[name] ?? "0")]]);
    },
  },
};
export const SOURCE_KEYS = Object.entries(KINDS).flatMap(([kind, { prefix }]) => [kind, `${prefix}file`, `${prefix}columns`]);

export function towerSource(kind) {
  const { prefix, noun, accept, optional, edited, start } = KINDS[kind];
  const [fileKey, columnsKey] = [`${prefix}file`, `${prefix}columns`];
  const picker = filePicker(`${kind}-file`, "Choose a file", accept, (file) => {
    const before = valuesOf("tower")[fileKey];
    set("tower", { [fileKey]: file, [kind]: "", ...(!(file && before && nameOf(file) === nameOf(before)) && { [columnsKey]: "" }) });
  });
  const editor = grid(kind, noun, optional, (text, from) => set("tower", { [kind]: text }, from));
  const menus = columnMenus(`${kind}-columns`, info.meanings[kind], (text) => set("tower", { [columnsKey]: text }));
  const message = html("p", { id: `${kind}-message`, class: "failed" });
  let edit;
  const control = button(`${kind}-edit`, "", () => set("tower", edit()));

  /** Its keys of the request, or its fault. A file takes the place of the table. */
  function read(typed) {
    const file = typed[fileKey];
    if (file) {
      const keys = { [`${prefix}name`]: nameOf(file), [`${prefix}content`]: file, ...columnKeys(choicesOf(typed[columnsKey]), prefix) };
      return { file, keys, fault: faultOf(file, kind) };
    }
    const rows = typed[kind] && rowsOf(typed[kind], kind);
    return rows instanceof Error ? { fault: rows } : { rows, keys: rows && { [kind]: toColumns(rows) } };
  }

  /** `error` is given if it is this table's. `reading` are the options for its file. */
  function update(typed, { file, rows, fault }, check, error, reading) {
    const isTable = file && !fault && !/\.ya?ml$/i.test(file);
    const cells = isTable ? ask(`${kind}-cells`, "table", { name: nameOf(file), content: file, of: kind, ...reading }, check.pending) : {};
    // The strakes' columns come first, and the load cases' last.
    const account = check.value?.column_account.slice(kind === "strakes" ? 0 : -cells.value?.headers.length);
    picker.update(file);
    editor.update(rows, error?.message);
    menus.update(cells.value, choicesOf(typed[columnsKey]), account, check.pending);
    message.textContent = error ? inWords(error.message) : "";
    [control.hidden, control.disabled] = [Boolean(rows), Boolean(file) && !check.value?.table];
    control.textContent = file ? "Edit" : `Type ${noun}s`;
    edit = () => (file ? edited(check.value) : { [kind]: start(typed) });
  }

  return { read, update, actions: [picker, control], body: [editor, menus, message] };
}
