// A view's controls. They hold no state: each reports its edits, and is then told what to show.
import { button, html, redrawn } from "../core/dom.js";
import { EXAMPLES } from "../core/examples.js";
import { current, keyOf, replace, set, startOf, valuesOf } from "../core/state.js";
import { inWords } from "../core/wording.js";
import { row } from "./controls.js";
import { blamed } from "./given.js";

export const idOf = (part, name) => keyOf(part, name).replace(".", "-");
export const group = (title, ...content) => html("fieldset", {}, html("legend", {}, title), content);
export const folded = (title, ...content) => html("details", {}, html("summary", {}, title), content);

/** A button for each example, so that an arrow key cannot overwrite the form as it would in a menu. */
export function examples(part) {
  const use = (values) => () => {
    menu.open = false;
    menu.firstChild.focus();
    replace(part, values);
  };
  const menu = html("details", { class: "menu", onkeydown: ({ key }) => key === "Escape" && (menu.open = false) },
    html("summary", { id: "examples", class: "button" }, "Examples"),
    html("div", {}, Object.entries(EXAMPLES[part] ?? {}).map(([name, values]) => button(null, name, use(values)))));
  return html("div", { class: "actions" }, part in EXAMPLES && menu, button("reset", "Reset", () => replace(part, startOf(part))));
}

export class Form {
  #rows = new Map();
  /** The names that were edited, the latest last. */
  #edited = [];
  #opened = new Set();

  /** `part` is that of the state, and `inputs` describe its names as /v1/info does. */
  constructor(part, inputs, { sliders = false } = {}) {
    Object.assign(this, { part, inputs, sliders, strays: html("div", { class: "strays" }) });
  }

  /** The rows of those names that exist, and that have no place yet. */
  rows(names) {
    return names.filter((name) => name in this.inputs && !this.#rows.has(name)).map((name) => {
      const change = (text, from) => {
        this.#edited = [...this.#edited.filter((each) => each !== name), name];
        // A partial factor belongs to the code that it was typed for.
        set(this.part, { [name]: text, ...(name === "code" && { gamma_m: "" }) }, from);
      };
      const element = row(idOf(this.part, name), name, this.inputs[name], change, this.sliders);
      this.#rows.set(name, element);
      return element;
    });
  }

  /** The name of the row under which this fault stands, if it has one. */
  placeOf(error, given) {
    const name = error?.field && blamed(error.message, error.field, given, this.#edited);
    return this.#rows.has(name) ? name : null;
  }

  /** `values` are as understood, or null while they are on their way. `unused` gives reasons by name. */
  update({ given, values, error, warnings = [], unused = {}, unknown = [] }) {
    if (values) this.values = values;
    const remarks = Object.fromEntries(Object.entries(unused).map(([name, text]) => [name, { level: "unused", text }]));
    const remark = (name, level, message) => {
      const own = message.startsWith(`${name}: `) ? message.slice(name.length + 2) : message;
      if (name) remarks[name] = { level, text: inWords(own, this.inputs) };
    };
    for (const message of warnings) remark(this.placeOf({ message: "", field: message.match(/^\w*/)[0] }, given), "warning", message);
    if (error) remark(this.placeOf(error, given), "bad", error.message);
    for (const [name, element] of this.#rows) {
      const text = current()[keyOf(this.part, name)];
      element.update(text, this.values?.[name], remarks[name]);
      // What a link or a fault brings must not stay folded away.
      const notable = text !== undefined || remarks[name]?.level === "bad";
      if (notable && !this.#opened.has(name)) element.closest("details")?.setAttribute("open", "");
      this.#opened[notable ? "add" : "delete"](name);
    }
    redrawn(this.strays, [unknown.join()], () => unknown.map((name) => this.#stray(name)));
  }

  #stray(name) {
    const text = valuesOf(this.part)[name];
    const menu = html("select", { "aria-label": `Meaning of ${name}` }, [...this.#rows.keys()].map((each) => html("option", { value: each }, this.inputs[each].label)));
    return html("div", { class: "notice bad" },
      html("strong", {}, `${name} = ${text} is not an input.`),
      html("div", { class: "actions" }, menu,
        button(null, "Use as that", () => set(this.part, { [name]: "", [menu.value]: text })),
        button(null, "Remove", () => set(this.part, { [name]: "" }))));
  }
}
