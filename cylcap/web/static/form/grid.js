// A table that can be edited: a tower's strakes, or its load cases. The state holds it as rows of texts.
import { Refusal } from "../core/api.js";
import { button, html, redrawn, scrolling, table } from "../core/dom.js";
import { system, unitOf } from "../core/units.js";
import { textBox } from "./controls.js";

const split = (header) => header.match(/^(.*?)(?: \[(.*)\])?$/s).slice(1);

/** Its rows, with the header first. A link may hold anything, so it may be a Refusal. */
export function rowsOf(text, field) {
  try {
    const rows = JSON.parse(text);
    const sound = rows[0].length && rows.every((row) => row.length === rows[0].length && row.every((cell) => typeof cell === "string"));
    if (sound && new Set(rows[0]).size === rows[0].length) return rows;
  } catch {
    // It is refused below.
  }
  return new Refusal("The link's table is damaged. Go back, or start from an example.", field);
}

/** Between rows and the {header: cells} of requests and answers. */
export const toColumns = ([header, ...rows]) => Object.fromEntries(header.map((name, i) => [name, rows.map((row) => row[i] || null)]));
export function fromColumns(columns) {
  const text = (cell) => String(typeof cell === "number" ? Number(cell.toPrecision(12)) : (cell ?? ""));
  const cells = Object.values(columns);
  return JSON.stringify([Object.keys(columns), ...cells[0].map((_, row) => cells.map((column) => text(column[row])))]);
}

/** The cell, or the row, that a message names. */
function marked(message, [header, ...rows]) {
  const column = header.findIndex((name) => message.includes(`'${name}'`));
  const line = message.match(/\bline (\d+)/)?.[1];
  const row = line ? line - 1 : rows.findIndex(([name]) => new RegExp(`strakes? ${name.replace(/\W/g, "\\$&")}\\b`).test(message));
  return (i, j) => i === row && (column < 0 || j === column);
}

/** A row like the last, with the next name. A strake stands on the last one's top. */
function following(header, last) {
  const at = (text) => last[header.indexOf(text)];
  return header.map((text, j) => {
    if (j === 0 && !split(text)[1]) return /\d$/.test(last[0]) ? last[0].replace(/\d+$/, (count) => Number(count) + 1) : `${last[0]} 2`;
    const stacked = text.startsWith("z top") && 2 * last[j] - at(text.replace("top", "bottom"));
    return stacked ? String(stacked) : (at(text.replace("bottom", "top")) ?? last[j]);
  });
}

/** `optional` are the headers of the columns that may be added. `change(text, from)` reports an edit. */
export function grid(id, noun, optional, change) {
  let [rows, boxes] = [null, []];
  const element = html("div", { id, class: "grid-editor" });
  const report = (next, from) => change(next.length > 1 ? JSON.stringify(next) : "", from);
  const without = (list, index) => list.filter((_, i) => i !== index);

  const cell = (i, j) => {
    const [name, unit] = split(rows[0][j]);
    const attributes = { id: `${id}-${i + 1}-${j + 1}`, "aria-label": `${name} of row ${i + 1}`, class: !unit && j === 0 && "name" };
    return textBox(attributes, unit, (text, from) => report(rows.with(i + 1, rows[i + 1].with(j, text)), from));
  };
  const remover = (label, action, attributes) => button(null, "×", action, { class: "remove", "aria-label": label, title: label, ...attributes });
  const draw = () => {
    boxes = rows.slice(1).map((row, i) => row.map((_, j) => cell(i, j)));
    const header = rows[0].map((text, j) => [
      optional.includes(text) && remover(`Remove the column ${split(text)[0]}`, () => report(rows.map((row) => without(row, j)))),
      split(text)[0], html("br", {}), unitOf(split(text)[1]),
    ]);
    const lines = boxes.map((line, i) => [...line, remover(`Remove row ${i + 1}`, () => report(without(rows, i + 1)), { id: `${id}-remove-${i + 1}` })]);
    const addColumn = (text) => () => report(rows.map((row, i) => [...row, i ? "" : text]));
    return [
      scrolling(`${noun}s`, table([...header, ""], lines)),
      html("div", { class: "actions" }, button(`${id}-add`, `Add a ${noun}`, () => report([...rows, following(rows[0], rows.at(-1))])),
        optional.filter((text) => !rows[0].includes(text)).map((text) => button(null, `+ ${split(text)[0]}`, addColumn(text), { class: "quiet", title: "Add this column" }))),
    ];
  };

  /** `message` is that of a fault in this table. */
  element.update = (latest, message) => {
    rows = Array.isArray(latest) ? latest : null;
    redrawn(element, [rows?.[0].join(), rows?.length, system()], () => rows && draw());
    if (!rows) return;
    const atFault = marked(message ?? "", rows);
    boxes.forEach((line, i) => line.forEach((box, j) => {
      box.show(rows[i + 1][j]);
      box.setAttribute("aria-invalid", atFault(i, j));
    }));
  };
  return element;
}
