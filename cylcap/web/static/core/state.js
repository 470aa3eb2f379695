// The page's one state: a flat object of texts, which the address holds too. All else follows from it.
//
// A key such as "tower.fy" belongs to the part that it names, and a bare one to the cylinder, unless
// it is one of the page's own. The keys stand in the order of their last change.
import { EXAMPLES } from "./examples.js";
import { info, only } from "./info.js";

const OF_THE_PAGE = ["view", "units", "coverage", "x", "y"];
// Browsers cap how often a page may rewrite its address, and a drag would pass the cap.
const ADDRESS_MS = 200;

const partOf = (key) => (OF_THE_PAGE.includes(key) ? "page" : (key.match(/^(table|tower|optimize)\./)?.[1] ?? "cylinder"));
export const keyOf = (part, name) => (part === "cylinder" || OF_THE_PAGE.includes(name) ? name : `${part}.${name}`);
const keyed = (part, values) => Object.fromEntries(Object.entries(values).map(([name, value]) => [keyOf(part, name), value]));

/** What a part holds until the user changes it. */
export function startOf(part) {
  const [first = {}] = Object.values(EXAMPLES[part] ?? {});
  return part === "cylinder" && info.model ? { ...first, load: info.model.load } : first;
}

function fromAddress() {
  const given = only(Object.fromEntries(new URLSearchParams(location.hash.slice(1))), (key, value) => value);
  const absent = Object.keys(EXAMPLES).filter((part) => !Object.keys(given).some((key) => partOf(key) === part));
  return Object.assign(given, ...absent.map((part) => keyed(part, startOf(part))));
}

let state = fromAddress();
let [listener, typing, timer] = [() => {}, null, null];

export const current = () => state;
export const onChange = (action) => (listener = action);

/** One part's values, by their bare names. */
export function valuesOf(part, from = state) {
  const own = Object.entries(from).filter(([key]) => partOf(key) === part);
  return Object.fromEntries(own.map(([key, value]) => [part === "cylinder" ? key : key.slice(part.length + 1), value]));
}

/** The address of a state. A tower that is still the example would only make it long. */
export function addressOf(wanted = state) {
  const untouched = JSON.stringify(valuesOf("tower", wanted)) === JSON.stringify(startOf("tower"));
  return `#${new URLSearchParams(only(wanted, (key) => !(untouched && partOf(key) === "tower")))}`;
}

function writeAddress(method = "replaceState") {
  clearTimeout(timer);
  timer = null;
  try {
    history[method](null, "", addressOf());
  } catch {
    // Over its cap Safari throws, where the others do nothing.
  }
  if (location.hash !== addressOf()) timer = setTimeout(writeAddress, 5 * ADDRESS_MS);
}

/** The state with these changes to one part. An empty value removes its key. */
export function changed(part, changes) {
  const next = { ...state };
  for (const [key, value] of Object.entries(keyed(part, changes))) {
    delete next[key];
    if (value != null && value !== "") next[key] = String(value);
  }
  return next;
}

/** Changes that come `from` one control in a row are one step for Back. */
export function set(part, changes, from = null) {
  const again = from && from === typing;
  if (timer && !again) writeAddress();
  [state, typing] = [changed(part, changes), from];
  if (again && from.type === "range") timer ??= setTimeout(writeAddress, ADDRESS_MS);
  else if (addressOf() !== location.hash) writeAddress(again ? "replaceState" : "pushState");
  listener();
}

/** Puts these values in the place of all that a part holds. */
export const replace = (part, values) =>
  set(part, { ...Object.fromEntries(Object.keys(valuesOf(part)).filter((name) => !(name in values)).map((name) => [name, ""])), ...values });

addEventListener("focusout", () => (typing = null));
addEventListener("change", () => timer && writeAddress());
addEventListener("popstate", () => {
  clearTimeout(timer);
  [state, typing, timer] = [fromAddress(), null, null];
  listener();
});
