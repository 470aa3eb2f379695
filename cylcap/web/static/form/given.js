// From what was typed to what is sent. A value that another displaces stays in the state, and comes back.
import { Refusal } from "../core/api.js";
import { info, only } from "../core/info.js";
import { isOn } from "./controls.js";

const WALLS = ["d_over_t", "thickness"];

/** The values in use, and for each of the others the name of the later one that took its place. */
export function inUse(typed) {
  const [given, displaced] = [{}, {}];
  const displace = (name, by) => {
    displaced[name] = by;
    delete given[name];
  };
  for (const [name, text] of Object.entries(typed)) {
    given[name] = text;
    if (WALLS.includes(name)) continue;
    for (const rival of info.fields[name]?.rivals ?? []) if (rival in given) displace(rival, name);
  }
  // Any two of the size, the thickness and D/t fix the section.
  const walls = Object.keys(given).filter((name) => WALLS.includes(name));
  if (walls.length === 2 && info.sizes.some((name) => name in given)) displace(...walls);
  return { given, displaced };
}

/** Texts in the types that a request takes. Numbers stay text, since they may name a unit. */
export function asKeys(given, inputs) {
  const typed = (name, text) => {
    if (inputs[name].kind === "switch") return isOn(text, inputs[name]);
    if (inputs[name].kind === "values") return text.split(",").map((item) => item.trim()).filter(Boolean);
    return name === "coverage" ? Number(text) : text;
  };
  return Object.fromEntries(Object.entries(only(given, (name) => name in inputs)).map(([name, text]) => [name, typed(name, text)]));
}

/** A link's misspelt key must stop the verdict, since it may be a load. */
export function unknownFault(unknown) {
  return unknown.length ? new Refusal(`The link holds '${unknown[0]}', which is not an input. Correct it in the form.`) : null;
}

/** The input that a message is about: of those that it names, the one that the user changed last. */
export function blamed(message, field, given, edited) {
  const named = [field, ...(message.replace(/(?<!\w)'[^']*'/g, "").match(/\w+/g) ?? []).filter((word) => info.sizes.includes(word) || word in given)];
  const related = named.flatMap((name) => (name in given ? [name] : [name, ...(info.fields[name]?.rivals ?? [])]));
  // A message may list every size, so a blank one counts only if the field is missing itself.
  const last = edited.findLast((name) => related.includes(name) && (name in given || !(field in given)));
  return last ?? related.find((name) => name === field || (name in given && info.fields[field]?.rivals.includes(name))) ?? field;
}
