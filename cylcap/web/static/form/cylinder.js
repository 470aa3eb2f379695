// The form of one cylinder, which three views share.
import { hint, html, rounded } from "../core/dom.js";
import { info, loadCase, only } from "../core/info.js";
import { current, set, valuesOf } from "../core/state.js";
import { Form, examples, folded, group } from "./form.js";
import { inUse, unknownFault } from "./given.js";

// These stand in view. Any other input of the server's, a new one too, goes under "More inputs".
export const TUBE = ["outer_diameter", "radius", "thickness", "length", "fy", "quality", "imperfection", "corrosion"];
const KNOWN = { ...info.fields, ...info.keywords.check };

// What a tick box turns on, with values to start from.
const FEATURES = only({
  stiffeners: {
    title: "Stiffeners",
    // Near the middle of what the stiffened model knows.
    start(radius, wall) {
      const spacing = rounded(60 * wall, 2);
      const sizes = [8, 5, 0.6].map((walls) => rounded(walls * wall, 2));
      return { stiffeners: Math.max(2, Math.round(1 + (1.2 * radius) / spacing)), spacing, stiffener: `hss:${sizes.join("x")}` };
    },
  },
  rings: { title: "Rings", start: (radius, wall) => ({ rings: 2, ring: `flat:${rounded(12 * wall, 2)}x${rounded(1.5 * wall, 2)}` }) },
  cutout_width: { title: "Opening", start: (radius) => ({ cutout_width: rounded(0.3 * radius, 2), cutout_height: rounded(0.6 * radius, 2) }) },
}, (name) => name in KNOWN);
const membersOf = (feature) => Object.keys(only(KNOWN, (name, { needs }) => name === feature || needs.includes(feature)));
export const STIFFENING = membersOf("stiffeners");

/** The features that are ticked off. Their values stay in the state, for when they are ticked again. */
const turnedOff = () => current().without?.split(",") ?? [];
export const turned = (feature, on) => ({ without: [...turnedOff().filter((each) => each !== feature), ...(on ? [] : [feature])].join() });

/** The values in use among these inputs, why the others are not, and the link's keys that are no input. */
export function cylinderInputs(inputs) {
  const { without, ...typed } = valuesOf("cylinder");
  const off = turnedOff().flatMap(membersOf);
  const { given, displaced } = inUse(only(typed, (name) => Object.hasOwn(inputs, name) && !off.includes(name)));
  const unused = Object.fromEntries(Object.entries(displaced).map(([name, by]) => [name, `Not used, since ${inputs[by].label} was given later.`]));
  if ("load" in inputs && "axial_force" in given && !loadCase(given).bends) {
    unused.axial_force = "Not used: it goes with bending.";
    delete given.axial_force;
  }
  const unknown = Object.keys(typed).filter((name) => !Object.hasOwn(KNOWN, name));
  const { coverage } = current();
  return { given: { ...given, ...(coverage && { coverage }) }, unused, unknown, fault: unknownFault(unknown) };
}

export class CylinderForm extends Form {
  #features = [];

  constructor(inputs, options) {
    super("cylinder", inputs, options);
  }

  /** The sidebar: the view's own `groups`, the features, and all the rest. */
  sidebar(...groups) {
    const features = Object.keys(FEATURES).filter((name) => name in this.inputs).map((name) => this.#feature(name));
    const givesTube = (name) => Number(this.inputs[name].rivals.some((rival) => TUBE.includes(rival)));
    const rest = Object.keys(this.inputs).sort((a, b) => givesTube(a) - givesTube(b));
    return [
      examples("cylinder"), this.strays, groups, features, folded("More inputs", this.rows(rest)),
      hint("A value may name its unit or grade: 0.75m, 50ksi, S355. Grey values are derived or default."),
    ];
  }

  #feature(name) {
    const { title, start } = FEATURES[name];
    const typed = () => membersOf(name).some((each) => each in current());
    const onchange = () => {
      const { radius = 750, thickness = 5 } = this.values ?? {};
      set("cylinder", { ...(box.checked && !typed() && start(radius, thickness)), ...turned(name, box.checked) });
    };
    const box = html("input", { id: `with-${name}`, type: "checkbox", onchange });
    const rows = html("div", {}, this.rows(membersOf(name)));
    this.#features.push(() => {
      box.checked = !turnedOff().includes(name) && (typed() || rows.contains(document.activeElement));
      rows.hidden = !box.checked;
    });
    return group(html("label", {}, box, ` ${title}`), rows);
  }

  update(found) {
    for (const update of this.#features) update();
    super.update(found);
  }
}
