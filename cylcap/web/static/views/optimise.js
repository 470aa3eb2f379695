// The best stiffeners for one tube in bending.
import { after, ask, job } from "../core/answers.js";
import { button, card, hint, html, rounded } from "../core/dom.js";
import { info, namesIn, only } from "../core/info.js";
import { set, valuesOf } from "../core/state.js";
import { quantity } from "../core/units.js";
import { jobControls } from "../form/actions.js";
import { CylinderForm, STIFFENING, TUBE, cylinderInputs, turned } from "../form/cylinder.js";
import { Form, group } from "../form/form.js";
import { asKeys, unknownFault } from "../form/given.js";
import { drawOptimum } from "../panels/optimum.js";
import { panel, quietly } from "../panels/panel.js";

const { coverage, ...KEYWORDS } = info.keywords.optimize;
const INPUTS = { ...only(info.fields, (name) => name !== "load" && !STIFFENING.includes(name)), coverage };
const GOALS = ["moment", "mass"];

/** The design as changes to the form, with the tube's size fixed where D/t gave it. */
function adopted({ design }, values, given) {
  const size = info.sizes.find((name) => name in given) ?? "outer_diameter";
  const sameSize = size in given && !("d_over_t" in given) && values.thickness === values.given_thickness;
  const chosen = design.stiffeners ? { ...Object.fromEntries(STIFFENING.map((name) => [name, ""])), ...design } : only(design, (name) => !STIFFENING.includes(name));
  return {
    ...chosen, ...turned("stiffeners", design.stiffeners > 0), ...(!sameSize && { [size]: rounded(values[size], 10) }),
    d_over_t: "", load: "", view: "explore",
  };
}

export function optimiseView() {
  const tube = new CylinderForm(INPUTS);
  const goal = new Form("optimize", KEYWORDS);
  const controls = jobControls("optimize", "Optimise", "Searching");
  const [bare, result] = [panel("bare"), panel("optimum")];
  let adopt;
  const use = button("adopt", "Use this design", () => adopt());

  function update() {
    const { given, unused, unknown, fault: stray } = cylinderInputs(INPUTS);
    const { coverage: level, ...cylinder } = given;
    const request = { cylinder, ...asKeys(given, { coverage }) };
    const typed = valuesOf("optimize");
    const strays = Object.keys(typed).filter((name) => !Object.hasOwn(KEYWORDS, name));
    const fault = stray ?? unknownFault(strays);
    // The goal that was typed last stands.
    const [earlier, later] = Object.keys(typed).filter((name) => GOALS.includes(name));
    const wanted = only(typed, (name) => !later || name !== earlier);

    const predicted = fault ? { error: fault } : ask("predict", "predict", request);
    const understood = fault ? {} : quietly(ask("cylinder", "cylinder", { cylinder }));
    const search = job("optimize", "optimize", earlier && !predicted.error && { ...request, ...asKeys(wanted, KEYWORDS) });
    const found = controls.update(search, KEYWORDS);
    const design = after(found, (optimum) => ask("design", "cylinder", { cylinder: optimum.cylinder }));

    const values = understood.pending ? null : { ...understood.value?.cylinder, ...understood.value?.values };
    tube.update({ given, values, error: predicted.error, warnings: understood.value?.warnings, unused, unknown });
    goal.update({ given: wanted, error: search.error, unknown: strays, unused: later ? { [earlier]: `Not used, since ${KEYWORDS[later].label} was given later.` } : {} });
    bare.show([predicted], ({ lower, unit }) => hint(`With no stiffeners this tube carries ${quantity(lower, unit)}, by its lower bound. Give a moment or a mass.`));
    result.show([found, design], (optimum, { cylinder: echo, values: all }, width) => drawOptimum(optimum, { ...echo, ...all }, width));
    use.hidden = !(design.value && values);
    use.textContent = found.value?.feasible ? "Use this design" : "Use the nearest design";
    adopt = () => set("cylinder", adopted(found.value, { ...design.value.values, given_thickness: values.thickness }, given));
    return predicted.error && { level: "bad", text: "No result" };
  }

  return {
    update,
    sidebar: tube.sidebar(group("Tube", tube.rows([...TUBE, "axial_force"]))),
    main: [
      card(12, "Stiffeners for bending", [use, controls.control], bare, goal.strays,
        html("div", { class: "options" }, goal.rows([...GOALS, ...namesIn(KEYWORDS, "sizing")].sort((a, b) => (KEYWORDS[a].kind === "switch") - (KEYWORDS[b].kind === "switch")))),
        controls.status, result),
    ],
  };
}
