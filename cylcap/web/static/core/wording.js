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
const COLUMN_FLAG = new RegExp(String.raw`(?:(?:,? or |,? and | )?--(?:loads-)?(?:column|ignore)(?![\w-])(?: (?:${QUOTED}|\w+=\S*|[A-Z]+\b))?)+`, "g");
// A name that is also a plain word counts only where a message names its subject or asks for it.
const NAME = /--[a-zA-Z][\w-]*|(?<![\w.])(?:[a-z]\w*_\w+|fy|nu)\b(?!\.\w)|(?<=^|\b[Gg]ive )\w+/g;

/** `inputs` are those of the form, whose labels come first. The user's own text, in quotes, is left alone. */
export function inWords(message, inputs = {}) {
  const labelOf = (found, at, text) => {
    const name = found.replace(/^--/, "").replaceAll("-", "_");
    const label = (Object.hasOwn(inputs, name) && inputs[name].label) || (Object.hasOwn(LABELS, name) && LABELS[name]) || words(name);
    return at > 0 && text[at - 1] !== " " ? words(name) : label;
  };
  const parts = message.replace(COLUMN_FLAG, " its menu under Columns").split(new RegExp(`(${QUOTED})`));
  return sentence(parts.map((part, index) => (index % 2 ? part : inShownUnits(part.replace(NAME, labelOf)))).join(""));
}
