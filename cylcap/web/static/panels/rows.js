// The verdict of each row of a table.
import { hint, html, output, scrolling, table, utilisationText, words } from "../core/dom.js";
import { info } from "../core/info.js";
import { amount, unitOf } from "../core/units.js";
import { inWords } from "../core/wording.js";
import { isLoaded, verdictOf } from "./verdict.js";

const MOST_ROWS = 300;
const MOST_MESSAGES = 8;
const SIZES = ["radius", "thickness", "length", "fy"];

export function rowVerdict(row) {
  if (row.error) return { word: "Not checked", level: "bad" };
  return isLoaded(row.loads) ? verdictOf(row) : { word: "No load", level: "none" };
}

/** Each message once, with the lines of the file that earned it. */
export function byMessage(results, messagesOf) {
  const lines = new Map();
  for (const row of results) for (const message of messagesOf(row)) (lines.get(message) ?? lines.set(message, []).get(message)).push(row.line);
  const texts = [...lines].map(([message, at]) => {
    const where = `Line${at.length > 1 ? "s" : ""} ${at.slice(0, 6).join(", ")}${at.length > 6 ? ` and ${at.length - 6} more` : ""}`;
    return `${at.length === results.length && at.length > 1 ? "Every line" : where}: ${inWords(message)}`;
  });
  return texts.length > MOST_MESSAGES ? [...texts.slice(0, MOST_MESSAGES), `The CSV has ${texts.length - MOST_MESSAGES} more.`] : texts;
}

/** With `named`, each row's label stands for its line number. */
export function drawRows(results, named) {
  const severity = (row) => row.utilisation ?? Number.MAX_VALUE;
  const listed = results.length > MOST_ROWS ? [...results].sort((a, b) => severity(b) - severity(a)).slice(0, MOST_ROWS) : results;
  const loads = Object.keys(info.design_loads).filter((name) => results.some((row) => row.loads?.[name]));
  const inputs = { ...info.fields, ...info.design_loads };
  const text = (...content) => html("span", { class: "text" }, content);
  const rows = listed.map((row) => {
    const { word, level, utilisation } = rowVerdict(row);
    return [
      html("span", { class: "text name", title: `Line ${row.line}` }, (named && row.label) || `Line ${row.line}`),
      text(html("span", { class: `pill ${level}` }, word)),
      html("b", {}, output(`row-${row.line}`, utilisationText(utilisation))),
      text(words(row.governing ?? "")),
      ...SIZES.map((name) => amount(row.cylinder?.[name], inputs[name].unit)),
      ...loads.map((name) => amount(row.loads?.[name], inputs[name].unit)),
      row.load_factor == null ? "–" : `${row.load_factor.toFixed(3)}${row.in_domain ? "" : "*"}`,
    ];
  });
  const heading = (name) => [inputs[name].label, html("br", {}), unitOf(inputs[name].unit)];
  const header = [text("Member"), text("Verdict"), "Utilisation", text("Governing"), ...[...SIZES, ...loads].map(heading), "Load factor"];
  const rough = listed.some((row) => row.load_factor != null && !row.in_domain);
  return [
    listed !== results && hint(`These are the worst ${MOST_ROWS} rows. The CSV has them all.`),
    scrolling("Rows", table(header, rows, { class: "rows" })),
    hint("The load factor is the surrogate's at collapse, and is not a design resistance.", rough && " * Outside its trained domain."),
  ];
}
