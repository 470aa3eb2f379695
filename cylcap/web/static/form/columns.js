// Each column of a file, with a menu of what it means. The state holds the user's choices by header.
import { html, redrawn, table } from "../core/dom.js";
import { info, only } from "../core/info.js";

const IGNORED = "-";

/** {header: [meaning, unit]}. A damaged link gives none, and the menus then show what was done instead. */
export function choicesOf(text) {
  try {
    return only(JSON.parse(text), (header, choice) => Array.isArray(choice) && typeof choice[0] === "string");
  } catch {
    return {};
  }
}

/** The keys `columns` and `ignore` of a request, with a prefix for the file of load cases. */
export function columnKeys(choices, prefix = "") {
  const all = Object.entries(choices);
  const mapped = all.filter(([, [meaning]]) => meaning !== IGNORED).map(([header, [meaning, unit]]) => [meaning, unit ? `${header} [${unit}]` : header]);
  const ignore = all.filter(([, [meaning]]) => meaning === IGNORED).map(([header]) => header);
  return { ...(mapped.length && { [`${prefix}columns`]: Object.fromEntries(mapped) }), ...(ignore.length && { [`${prefix}ignore`]: ignore }) };
}

export const blocking = (account = []) => account.filter(({ blocks_pass }) => blocks_pass).map(({ header }) => `'${header}'`);
export const blockingLine = (headers) =>
  headers.length > 0 && `There is no pass while ${headers.join(", ")} may bear on strength. Under Columns, say what it means or ignore it.`;

/** `meanings` describe what a column may give. `change(text)` reports the new choices. */
export function columnMenus(id, meanings, change) {
  const element = html("div", { id, class: "columns" });
  const labelOf = (name) => meanings[name]?.label ?? name;
  const sorted = Object.keys(meanings).sort((a, b) => labelOf(a).localeCompare(labelOf(b)));
  let [choices, lines, lastAccount] = [{}, [], []];

  const choose = (header, meaning, unit) => {
    const others = only(choices, (each, [own]) => each !== header && (own !== meaning || own === IGNORED));
    const next = meaning ? { ...others, [header]: unit ? [meaning, unit] : [meaning] } : others;
    change(Object.keys(next).length ? JSON.stringify(next) : "");
  };

  function line(header, index, samples) {
    const automatic = html("option", { value: "" });
    const menu = html("select", { id: `${id}-${index + 1}`, "aria-label": `Meaning of ${header}`, onchange: () => choose(header, menu.value) },
      automatic, html("option", { value: IGNORED }, "Ignore it"), sorted.map((name) => html("option", { value: name }, labelOf(name))));
    let field = null;
    const units = html("select", { id: `${id}-${index + 1}-unit`, "aria-label": `Unit of ${header}`, onchange: () => choose(header, field, units.value) });
    const update = (read) => {
      const [meaning = "", unit] = choices[header] ?? [];
      const found = read && { field: labelOf(read.field), label: "A label", unused: "Not used" }[read.use];
      automatic.textContent = meaning || !found ? "As its header says" : found;
      menu.value = meaning;
      menu.setAttribute("aria-invalid", Boolean(read?.blocks_pass));
      field = meaning || read?.field;
      const known = Object.keys(info.units[meanings[field]?.dimension] ?? {}).filter((each) => each !== "-");
      const own = unit ?? read?.unit ?? "";
      redrawn(units, [known.join(), own], () => [...new Set([own, ...known])].map((each) => html("option", {}, each)));
      [units.value, units.hidden] = [own, known.length < 2];
      // A header that names its unit must be changed in the file.
      units.disabled = !unit && Boolean(own) && /[[(].+[\])]\s*$/.test(header);
    };
    return { update, cells: [[html("b", {}, header), html("small", {}, samples.filter(Boolean).join(", "))], menu, units] };
  }

  /** `cells` are the file's, from /v1/table, and `account` says how each column was read, if it was. */
  element.update = (cells, chosen, account, pending) => {
    choices = chosen;
    element.setAttribute("aria-busy", Boolean(pending));
    if (!pending) lastAccount = account ?? [];
    redrawn(element, [cells], () => {
      // A choice for a header that the file has lost stays in the list, so that it can be undone.
      const headers = cells ? [...new Set([...cells.headers, ...Object.keys(choices)])] : [];
      lines = headers.map((header, index) => line(header, index, cells.rows.map((row) => row[index])));
      return cells && table(["Column", "Meaning", "Unit"], lines.map((each) => each.cells));
    });
    lines.forEach(({ update }, index) => update(lastAccount[index]));
  };
  return element;
}
