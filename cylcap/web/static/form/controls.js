// One input's row: its label, its control, its unit, and what there is to say of its value.
import { html, redrawn, rounded } from "../core/dom.js";
import { info } from "../core/info.js";
import { displayed, inShownUnits, isBare, quantity, shown, stored, unitOf } from "../core/units.js";
import { shareOf, valueAt } from "../panels/chart.js";

const STEPS = 400;
const LEVELS = ["0.8", "0.9", "0.95", "0.99"];
const CHOICE_NAMES = {
  code: (value) => info.codes[value]?.edition,
  load: (value) => info.load_cases[value]?.title,
  coverage: (value) => `${rounded(100 * value)} %`,
  analysis: (value) => value.toUpperCase(),
};

/** A box for one value or a list. It is not rewritten while its text means what the state holds. */
export function textBox(attributes, unit, change, several = false) {
  const each = (convert, text) => (several ? text.split(",").map((item) => convert(item.trim(), unit)).join(", ") : convert(text, unit));
  const oninput = () => change(each(stored, box.value), box);
  const box = html("input", { spellcheck: "false", autocapitalize: "off", maxlength: several ? 2000 : 90, oninput, ...attributes });
  box.show = (text = "") => {
    const wanted = each(displayed, text);
    const typing = box === document.activeElement && each(stored, box.value) === text;
    if (!typing && box.value !== wanted) box.value = wanted;
  };
  return box;
}

function slider(id, { usual, dimension, label, unit }, change) {
  const range = { min: usual.least, max: usual.greatest, scale: usual.scale };
  const steps = dimension === "count" ? range.max - range.min : STEPS;
  const oninput = () => {
    const value = shown(valueAt(range, control.value / steps), unit);
    change(stored(String(dimension === "count" ? Math.round(value) : rounded(value)), unit), control);
  };
  const control = html("input", { id: `${id}-slider`, type: "range", max: steps, "aria-label": `${label} slider`, oninput });
  control.show = (value) => {
    if (value == null) return;
    control.setAttribute("aria-valuetext", quantity(value, unit));
    // Rounding would pull a slider back against the arrow keys.
    if (control !== document.activeElement) control.value = Math.max(0, steps * shareOf(range, value));
  };
  return control;
}

function number(id, input, change, withSlider) {
  const { unit, kind } = input;
  const box = textBox({ id }, unit, change, kind === "values");
  const [suffix, reading] = [html("span", { class: "unit" }), html("span", { class: "reading" })];
  const range = withSlider && input.usual && slider(id, input, change);
  return {
    kind: input.dimension ? "number" : "long", control: box, rest: [input.dimension && [suffix, reading], range],
    update(text, value) {
      box.show(text);
      const fallback = value ?? input.default;
      box.placeholder = typeof fallback === "number" ? rounded(shown(fallback, unit), 4) : (fallback ?? inShownUnits(input.default_text));
      // Text that names its own unit, or a grade, is followed by its value and not by our unit.
      const named = box.value && !box.value.split(",").some((item) => isBare(item.replace(/\s/g, "")));
      suffix.textContent = named ? "" : unitOf(unit);
      reading.textContent = named && typeof value === "number" ? `= ${quantity(value, unit, 5)}` : "";
      if (range) range.show(value);
    },
  };
}

function choice(id, name, input, change) {
  const select = html("select", { id, onchange: () => change(select.value, select) });
  const nameOf = (value) => CHOICE_NAMES[name]?.(value) ?? value;
  const choices = name === "coverage" ? LEVELS : input.choices;
  return {
    kind: [...choices.map(nameOf), input.default_text].some((text) => text.length > 12) ? "long" : "choice", control: select,
    update(text, value) {
      const wanted = String(text ?? input.default ?? "");
      const known = choices.find((each) => each.toLowerCase() === wanted.toLowerCase());
      // A link may hold another spelling, or a mistake. Either is shown as it is.
      const all = [...choices, ...(wanted && !known ? [wanted] : [])];
      const fallback = !text && typeof value === "string" ? nameOf(value) : input.default_text;
      const unset = input.default == null && (fallback ? `default: ${fallback}` : "default");
      redrawn(select, [all.join(), unset], () => [unset && html("option", { value: "" }, unset), all.map((each) => html("option", { value: each }, nameOf(each)))]);
      select.value = known ?? wanted;
    },
  };
}

export const isOn = (text, input) => (text === undefined ? Boolean(input.default) : !/^(no|false|0)$/i.test(text));

function tick(id, input, change) {
  const onchange = () => change(box.checked === Boolean(input.default) ? "" : box.checked ? "yes" : "no");
  const box = html("input", { id, type: "checkbox", onchange });
  return { kind: "switch", control: box, update: (text) => (box.checked = isOn(text, input)) };
}

/** `change(text, from)` reports an edit. The row's `update` takes the state's text, the value as understood, and a remark. */
export function row(id, name, input, change, withSlider) {
  const { kind, control, rest, update } = input.kind === "switch" && !input.choices.length ? tick(id, input, change)
    : input.choices.length || name === "coverage" ? choice(id, name, input, change) : number(id, input, change, withSlider);
  const message = html("p", { id: `${id}-message`, class: "message" });
  control.setAttribute("aria-describedby", message.id);
  const label = html("label", { for: id, title: input.meaning }, input.label.replace(" / ", "\u00a0/\u00a0"));
  const element = html("div", { class: `field ${kind}` }, label, control, rest, message);
  element.update = (text, value, remark) => {
    update(text, value);
    element.dataset.level = remark?.level ?? "";
    control.setAttribute("aria-invalid", remark?.level === "bad");
    message.textContent = remark?.text ?? "";
  };
  return element;
}
