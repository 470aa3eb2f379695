// The server's messages in the form's own words: labels for keywords and flags, and the units on the screen.
import { sentence, words } from "./dom.js";
import { info } from "./info.js";
import { inShownUnits } from "./units.js";

const labelsOf = (inputs) => Object.fromEntries(Object.entries(inputs).map(([name, { label }]) => [name, label]));
const LABELS = {
  ...labelsOf(Object.assign({}, ...Object.values(info.meanings), info.keywords.optimize, info.keywords.tower, info.fields, info.keywords.check, info.reading, info.loads_reading)),
  ...Object.fromEntries(Object.entries(info.codes).map(([name, { edition }]) => [name, edition])),
  load_factor: "The surrogate's load factor",
  solver_load_factor: "The solver's load factor",
  content: "The file",
};
const QUOTED = String.raw`(?<!\w)'[^']*'|"[^"]*"`;
const FLAG = (name) => String.raw`(?:(?:pass|add|give|with|as in) )?--(?:loads-)?${name}(?![\w-])`;
const meaning = (field) => LABELS[field] ?? words(field);
const chosen = (field, header) => {
  if (!header) return "set it to Ignore under Columns";
  return header.includes("[UNIT]") ? "under Columns" : `set ${header === "HEADER" ? "a column" : `'${header}'`} to ${meaning(field)} under Columns`;
};
// Advice for the command line, and the same for the page.
const ADVICE = [
  [/(?:name (?:it|one)|confirm it|say which) (?=(?:with|as in) --(?:loads-)?column )/g, ""],
  [new RegExp(`${FLAG("column")} (?:"(\\w+)=([^"]*)"|(\\w+)=)`, "g"), (all, field, header) => chosen(field, header)],
  [new RegExp(`${FLAG("ignore")} (${QUOTED}|it|its column|that column)`, "g"), (all, which) => `set ${/^["']/.test(which) ? "it" : which} to Ignore under Columns`],
  [/--column\b(?!-)/g, "its menu"],
  [/--(no-)?tension-positive/g, (all, no) => `Tension is positive: ${no ? "no" : "yes"}`],
  [/(?:give|with) --no-solve/gi, (all) => (/^give/i.test(all) ? "untick Confirm as one shell" : "Without Confirm as one shell,")],
  [/leave out --no-solve/g, "tick Confirm as one shell"],
  [/with --loads\b(?!-)/g, "with load cases"],
  [/, or (?:train a model that covers it with cylcap generate|sweep and train it again)/g, ""],
  [/cylcap solve/g, "the solver"],
  [/cylcap (check|predict|tower)/g, (all, command) => `the ${{ check: "Member", predict: "Explore", tower: "Tower" }[command]} view`],
];
// A name that is also a plain word counts only where a message names its subject or asks for it.
const NAME = /--[a-zA-Z][\w-]*|(?<![\w.])(?:[a-z]\w*_\w+|fy|nu)\b(?!\.\w)|(?<=^|\b[Gg]ive )\w+/g;

/** `inputs` are those of the form, whose labels come first. The user's own text, in quotes, is left alone. */
export function inWords(message, inputs = {}) {
  const labelOf = (found, at, text) => {
    const name = found.replace(/^--/, "").replaceAll("-", "_");
    const label = (Object.hasOwn(inputs, name) && inputs[name].label) || (Object.hasOwn(LABELS, name) && LABELS[name]) || words(name);
    return at > 0 && text[at - 1] !== " " ? words(name) : label;
  };
  const parts = ADVICE.reduce((text, [advice, ours]) => text.replace(advice, ours), message).split(new RegExp(`(${QUOTED})`));
  return sentence(parts.map((part, index) => (index % 2 ? part : inShownUnits(part.replace(NAME, labelOf)))).join(""));
}
