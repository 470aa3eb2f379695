// The predicted capacity of one cylinder, and how it moves with each input.
import { after, ask, job } from "../core/answers.js";
import { Refusal } from "../core/api.js";
import { card, html, notice, redrawn } from "../core/dom.js";
import { info, only } from "../core/info.js";
import { current, set } from "../core/state.js";
import { quantity } from "../core/units.js";
import { inWords } from "../core/wording.js";
import { jobControls, saveButton } from "../form/actions.js";
import { CylinderForm, STIFFENING, TUBE, cylinderInputs } from "../form/cylinder.js";
import { group } from "../form/form.js";
import { inUse } from "../form/given.js";
import { drawCapacity, isColumn } from "../panels/capacity.js";
import { drawCurve } from "../panels/curve.js";
import { MAPPED, axisOf, drawMap } from "../panels/map.js";
import { panel, quietly } from "../panels/panel.js";
import { drawSection } from "../panels/section.js";
import { drawSolution } from "../panels/solution.js";
import { drawRrd, drawRules, drawSensitivities } from "../panels/tables.js";

const INPUTS = { ...info.fields, load: { ...info.fields.load, label: "Capacity in" }, coverage: info.keywords.check.coverage };
const SECTION_SIZES = Object.keys(info.section_sizes);
const [ACROSS, UP] = ["thickness", "length"];

/** A cell of the map as fields. A size of the stiffener rewrites its section. */
function asFields(cell, values) {
  const fields = only(cell, (name) => !SECTION_SIZES.includes(name));
  if (!SECTION_SIZES.some((name) => name in cell)) return fields;
  const sizes = SECTION_SIZES.map((name) => cell[name] ?? values[name]).filter(Boolean);
  return { ...fields, stiffener: `${sizes.length === 3 ? "hss" : "flat"}:${sizes.join("x")}` };
}

/** The map's two inputs: those that were chosen, as far as this cylinder has them. */
function axesOf(choices) {
  const offered = (name) => [name, ...(MAPPED[name]?.rivals ?? [])].find((each) => choices.includes(each));
  const x = offered(current().x) ?? offered(ACROSS);
  return [x, [current().y, UP, ACROSS].map(offered).find((name) => name && name !== x)].map(axisOf);
}

let lastMap = null;

/** A move within the map leaves it as it is, so its request stays the same. */
function askMap(request, [x, y], values) {
  const held = JSON.stringify([only(request.cylinder, (name) => name !== x.field && name !== y.field), request.coverage, x, y]);
  const spans = (ticks, { field }) => values[field] >= ticks[0] && values[field] <= ticks.at(-1);
  const same = lastMap?.held === held && spans(lastMap.value.x, x) && spans(lastMap.value.y, y);
  const body = same ? lastMap.body : { ...request, x, y };
  const answer = ask("map", "map", body);
  if (answer.value) lastMap = { held, body, value: answer.value };
  return answer;
}

/** The cylinder whose capacity curve is drawn, if there is one, and what it is without. */
function plainer(cylinder, prediction) {
  if (prediction.rrd) return [cylinder];
  if (!prediction.in_domain) return [];
  const { stiffeners, imperfection, axial_force } = prediction.cylinder;
  if (stiffeners) return [{ ...only(cylinder, (name) => !STIFFENING.includes(name) && name !== "quality"), imperfection }, "its stiffeners"];
  return axial_force ? [only(cylinder, (name) => name !== "axial_force"), "its axial force"] : [];
}

function standing({ value, error }) {
  if (!value) return error ? { level: "bad", text: "No result" } : { level: "pending", text: "Predicting…" };
  const text = quantity(value.capacity, value.unit);
  if (!value.in_domain && !isColumn(value)) {
    return { level: "bad", text: `${text}, outside the domain`, title: "Outside the trained domain: the capacity is a rough estimate." };
  }
  return value.warnings.length ? { level: "warning", text, title: "Check before you rely on this." } : { level: "none", text };
}

export function exploreView() {
  const form = new CylinderForm(INPUTS, { sliders: true });
  const [capacity, section, solution, curve, map, slopes, rrd, rules] =
    ["capacity-body", "section", "solution", "curve", "map", "sensitivities", "rrd", "rules"].map((id) => panel(id));
  const [csv, mapCsv] = ["download", "download-map"].map((id) => saveButton(id, "CSV"));
  const solver = jobControls("solve", "Check with the solver", "Solving");
  const cone = notice("warning", "Only the member's check takes the cone. Every capacity here is that of a cylinder.");
  let axes = [];
  const menus = ["x", "y"].map((name, index) => html("select", {
    id: `map-${name}`, "aria-label": `Input ${["across", "up"][index]} the map`,
    onchange: ({ target }) => {
      const [own, other] = [axes[index].field, axes[1 - index].field];
      set("page", { [name]: target.value, ["yx"[index]]: target.value === other ? own : other });
    },
  }));

  function showMap(request, understood, predicted) {
    const found = after(predicted, () => after(understood, ({ independent, values }) => {
      const choices = independent.filter((name) => MAPPED[name].usual);
      axes = axesOf(choices);
      menus.forEach((menu, index) => {
        redrawn(menu, [choices.join()], () => choices.map((value) => html("option", { value }, MAPPED[value].label)));
        menu.value = axes[index].field;
      });
      return askMap(request, axes, values);
    }));
    map.show([found, understood, predicted], (grid, { values }, prediction, width) =>
      drawMap(grid, axes, values, prediction.capacity, width, (cell) => set("cylinder", asFields(cell, values))));
    const cylinderAt = (across, up) => {
      const cell = asFields({ [axes[0].field]: across, [axes[1].field]: up }, understood.value.values);
      return inUse({ ...request.cylinder, ...cell }).given;
    };
    const cylinders = found.value?.y.flatMap((up) => found.value.x.map((across) => cylinderAt(across, up)));
    mapCsv.update(cylinders && { route: "predict/batch", body: { cylinders, coverage: request.coverage, format: "csv" }, name: "map.csv" });
  }

  function update() {
    const { given, unused, unknown, fault } = cylinderInputs(INPUTS);
    const { coverage: level, ...cylinder } = given;
    const request = { cylinder, coverage: Number(level ?? INPUTS.coverage.default) };
    const asked = fault ? { error: fault } : ask("predict", "predict", request);
    const understood = fault ? {} : quietly(ask("cylinder", "cylinder", { cylinder }));
    const predicted = quietly(asked);
    const prediction = predicted.value;
    const status = standing(asked);

    const values = understood.pending ? null : { ...understood.value?.cylinder, ...understood.value?.values };
    form.update({ given, values, error: asked.error, warnings: understood.value?.warnings, unused, unknown });
    capacity.show([asked], (value) => [status.title && notice(status.level, status.title, value.warnings.map((text) => inWords(text))), drawCapacity(value)]);
    csv.update(!asked.error && { route: "predict/batch", body: { cylinders: [cylinder], coverage: request.coverage, format: "csv" }, name: "cylinder.csv" });
    cone.hidden = !current().top_radius;
    section.show([understood], () => drawSection(values));

    // The prediction has the column curve, so the solver must be asked for it too. Some loads have no model.
    const solvable = prediction || (asked.error && understood.value);
    const solved = solvable && { cylinder: { ...(prediction?.column && { column_curve: prediction.column.curve }), ...cylinder }, shape: true };
    solution.show([solver.update(job("solve", "solve", solved)), asked.error ? understood : predicted], drawSolution);

    const noRrd = () => ({ error: new Refusal(`${prediction.rrd_note}.`) });
    const [plain, without] = prediction ? plainer(cylinder, prediction) : [];
    curve.show([after(predicted, () => (plain ? ask("curve", "curve", { ...request, cylinder: plain }) : noRrd())), predicted],
      (found, own, width) => drawCurve(found, own, without, width));
    rrd.show([after(predicted, (value) => (value.rrd ? { value: value.rrd } : noRrd()))], drawRrd);
    slopes.show([after(predicted, () => ask("sensitivities", "sensitivities", { cylinder }))], drawSensitivities);
    rules.show([after(predicted, () => ask("rules", "rules", { cylinder })), predicted],
      (found, own) => drawRules(found, own, rules.querySelector("details")?.open));
    showMap(request, understood, predicted);
    return status;
  }

  return {
    update,
    sidebar: form.sidebar(group("Load", form.rows(["load", "axial_force", "coverage"])), group("Cylinder", form.rows(TUBE))),
    main: [
      card(8, "Capacity", csv, cone, capacity,
        html("p", { class: "caveat" }, html("strong", {}, "This is not a design resistance."), " It has no partial factor, and its bounds are not a safety factor.")),
      card(4, "Section", null, section),
      card(12, "Nonlinear shell analysis", solver.control, solver.status, solution),
      card(6, "Map", [menus[1], " against ", menus[0], mapCsv], map),
      card(6, "Capacity curve", null, curve),
      card(6, "Sensitivities", "% of capacity for +1 % of the input", slopes),
      card(6, "RRD parameters", "Reference Resistance Design", rrd),
      card(12, "Published rules", "Unfactored, unless marked allowable", rules),
    ],
  };
}
