// The form. It holds no state: it reports each change, and is then told what to show.
import { html, rounded, show } from "./dom.js";
import { NO_STIFFENING, NUMBERS, STIFFENING, shareOf, tidy, valueAt } from "./fields.js";

const STEPS = 400;

/** Returns a function of (the fields as typed, as understood or null, the field at fault). */
export function buildForm(form, info, change) {
  const updates = [];
  let latest = { fields: {}, values: null };

  const row = (name, label, control, ...rest) => {
    const caption = html("label", { for: control.id, title: info.fields[name].meaning }, label);
    const element = html("div", { class: "field" }, caption, control, rest);
    updates.push((fields, values, fault) => control.setAttribute("aria-invalid", fault === name));
    return element;
  };

  const textBox = (name) => {
    const oninput = () => change({ [name]: box.value.trim() });
    const box = html("input", { id: name, spellcheck: "false", maxlength: 100, oninput });
    updates.push((fields, values) => {
      if (box.value.trim() !== (fields[name] ?? "")) box.value = fields[name] ?? "";
      const value = values?.[name];
      box.placeholder = typeof value === "number" ? rounded(value, 4) : (value ?? "");
    });
    return box;
  };

  const number = (name) => {
    const range = NUMBERS[name];
    const steps = name === "stiffeners" ? range.max - range.min : STEPS;
    const oninput = () => change({ [name]: tidy(name, valueAt(range, slider.value / steps)) });
    const label = `${range.label} slider`;
    const slider = html("input", { id: `${name}-slider`, type: "range", max: steps, "aria-label": label, oninput });
    updates.push((fields, values) => {
      if (!values) return;
      slider.setAttribute("aria-valuetext", `${values[name] ?? "none"} ${range.unit}`);
      // Rounding would pull a slider back against the arrow keys.
      if (slider !== document.activeElement) {
        slider.value = Math.max(0, steps * shareOf(range, values[name] ?? range.min));
      }
    });
    return row(name, range.label, textBox(name), html("span", { class: "unit" }, range.unit), slider);
  };

  const choice = (name, label, unset) => {
    const onchange = () => change({ [name]: select.value, ...(name === "quality" && { imperfection: "" }) });
    const options = info.fields[name].choices.map((value) => html("option", {}, value));
    const select = html("select", { id: name, onchange }, unset && html("option", { value: "" }), options);
    updates.push((fields, values) => {
      const typed = fields[name]?.toLowerCase() ?? select.options[0].value;
      select.selectedIndex = [...select.options].findIndex(({ value }) => value.toLowerCase() === typed);
      if (unset) select.options[0].text = unset(fields);
    });
    return row(name, label, select);
  };

  const toggleStiffeners = () => {
    if (!stiffened.checked) return change(NO_STIFFENING);
    // A start near the middle of what the stiffened model knows.
    const { radius = 750, thickness = 5 } = latest.values ?? {};
    const spacing = rounded(60 * thickness, 2);
    const sizes = [8, 5, 0.6].map((walls) => rounded(walls * thickness, 2));
    const stiffeners = Math.max(2, Math.round(1 + (1.2 * radius) / spacing));
    change({ stiffeners, spacing, stiffener: `hss:${sizes.join("x")}` });
  };
  const stiffened = html("input", { id: "stiffened", type: "checkbox", onchange: toggleStiffeners });
  const stiffening = html("div", {},
    number("stiffeners"), number("spacing"), row("stiffener", "Section", textBox("stiffener")),
    choice("stiffener_side", "Side"), STIFFENING.slice(4).map(number));
  const rare = ["E", "nu", "hardening", "axial_force", "weld_position", "end_length", "end_thickness"];
  const more = html("details", {}, html("summary", {}, "Steel, ends and axial force"),
    rare.slice(0, 4).map(number), choice("ends", "Ends"), rare.slice(4).map(number));
  const byDefault = (fields) =>
    "imperfection" in fields ? "by depth" : "stiffeners" in fields ? "by rule" : "default: B";

  const group = (title, ...rows) => html("fieldset", {}, html("legend", {}, title), rows);
  show(form,
    group("Cylinder", choice("load", "Load"),
      ["radius", "outer_diameter", "thickness", "length", "fy"].map(number)),
    group("Imperfection", choice("quality", "Quality class", byDefault), number("imperfection")),
    group(html("label", {}, stiffened, " Stiffeners"), stiffening),
    more,
    html("p", { class: "hint" }, "A value may name its unit: 0.75m, 50ksi. Grey values are derived or default."));
  form.addEventListener("submit", (event) => event.preventDefault());

  return (fields, values, fault) => {
    // An input that a link or an error brings must not stay folded away.
    const isNew = (name) => name === fault || (name in fields && !(name in latest.fields));
    more.open ||= [...rare, "ends"].some(isNew);
    stiffened.checked = STIFFENING.some((name) => name in fields);
    stiffening.hidden = !stiffened.checked;
    latest = { fields, values: values ?? latest.values };
    for (const update of updates) update(fields, values, fault);
  };
}
