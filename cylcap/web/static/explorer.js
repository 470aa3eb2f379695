// The page's state, which lives in its URL, and the loop that keeps the results up with it.
import { ask, downloadCsv } from "./api.js";
import { drawCurve } from "./curve.js";
import { byId, figure, html, note, notice, show } from "./dom.js";
import { ALTERNATIVES, NO_STIFFENING, NUMBERS, changed, understood } from "./fields.js";
import { buildForm } from "./inputs.js";
import { axisOf, drawMap, mappable } from "./map.js";
import { drawCapacity, drawRrd, drawRules, drawSensitivities } from "./panels.js";
import { drawSection } from "./section.js";
import { connectSolver } from "./solver.js";

// Stephens' test B1.
const START = { radius: "764.5", thickness: "5.13", length: "1829", fy: "376", imperfection: "1.08" };
const VIEW = { coverage: "0.95", x: "thickness", y: "length" };
const LEVELS = ["0.8", "0.9", "0.95", "0.99"];

const info = await ask("info");
const showForm = buildForm(byId("inputs"), info, change);
const showSolver = connectSolver(adopt);
/** The cylinder as typed, and the options of the page. */
let fields, view;
/** What is on the page: the request, and the server's answers to it. */
let shown = null;
let [refreshing, outdated, urlTimer] = [false, false, null];

function readUrl(url) {
  // Unknown keys go to the server too: a misspelt field must be refused, and not dropped.
  const { coverage, x, y, ...given } = { ...VIEW, ...Object.fromEntries(new URLSearchParams(new URL(url).hash.slice(1))) };
  view = { coverage, x, y };
  fields = Object.keys(given).length ? given : { ...START, ...(info.model && { load: info.model.load }) };
  const levels = [...new Set([...LEVELS, coverage])];
  show(byId("coverage"), levels.map((value) => html("option", { value }, `${figure(100 * value)} %`)));
  byId("coverage").value = coverage;
  refresh();
}

function link() {
  const options = Object.entries(view).filter(([name, value]) => value !== VIEW[name]);
  return new URL(`#${new URLSearchParams([...Object.entries(fields), ...options])}`, location.href);
}

function change(changes) {
  fields = changed(fields, changes, shown?.values);
  refresh();
}

function adopt({ design }) {
  change({ ...design, ...(design.stiffeners ? {} : NO_STIFFENING) });
}

/** One round of requests at a time, so that a fast drag neither queues nor lands out of order. */
async function refresh() {
  document.body.dataset.state = "busy";
  outdated = true;
  if (refreshing) return;
  refreshing = true;
  try {
    while (outdated) {
      outdated = false;
      shown = await answers(fields, Number(view.coverage));
      draw();
    }
  } finally {
    refreshing = false;
  }
  document.body.dataset.state = "ready";
  // Browsers cap how often a page may rewrite its URL, and a drag would pass the cap.
  clearTimeout(urlTimer);
  urlTimer = setTimeout(() => history.replaceState(null, "", link()), 300);
}

async function answers(cylinder, coverage) {
  const attempt = (route, body) => ask(route, { cylinder, ...body }).catch((error) => error);
  const prediction = await attempt("predict", { coverage });
  if (prediction instanceof Error) return { cylinder, refusal: prediction };
  const values = understood(prediction.cylinder);
  const choices = mappable(cylinder, values);
  const offered = (name) => [name, ALTERNATIVES[name]].find((each) => choices.includes(each));
  const x = offered(view.x) ?? VIEW.x;
  const y = [offered(view.y), VIEW.y, VIEW.x].find((name) => name && name !== x);
  const axes = [axisOf(x, values), axisOf(y, values)];
  const bareWall = changed(cylinder, { ...NO_STIFFENING, imperfection: values.imperfection });
  const hasCurve = prediction.rrd || (values.stiffeners > 0 && prediction.in_domain);
  const [curve, rules, sensitivities, map] = await Promise.all([
    hasCurve && attempt("curve", { coverage, cylinder: values.stiffeners ? bareWall : cylinder }),
    attempt("rules"),
    attempt("sensitivities"),
    attempt("map", { coverage, x: axes[0], y: axes[1] }),
  ]);
  return { cylinder, coverage, prediction, values, choices, axes, curve, rules, sensitivities, map };
}

function draw() {
  const { refusal, prediction, values } = shown;
  showForm(fields, values, refusal?.field);
  showSolver(shown.cylinder, prediction ?? null);
  drawStatus();
  for (const id of ["download", "download-map"]) byId(id).disabled = Boolean(refusal);
  if (refusal) {
    // No number may stay beside inputs that it does not belong to.
    for (const panel of document.querySelectorAll(".result")) show(panel, note("No result."));
    return;
  }
  const panel = (id, answer, drawAnswer) =>
    show(byId(id), answer instanceof Error ? note(answer.message) : drawAnswer(answer, byId(id).clientWidth));
  const noRrd = prediction.rrd === null && new Error(`${prediction.rrd_note}.`);
  const unfolded = byId("rules").querySelector("details")?.open ?? false;
  byId("capacity-title").textContent = values.load === "axial" ? "Axial capacity" : "Bending capacity";
  panel("capacity-body", prediction, drawCapacity);
  panel("section", values, drawSection);
  panel("curve", shown.curve || noRrd, (curve, width) => drawCurve(curve, prediction, width));
  panel("rrd", noRrd || prediction.rrd, drawRrd);
  panel("sensitivities", shown.sensitivities, drawSensitivities);
  panel("rules", shown.rules, (rules) => drawRules(rules, prediction, unfolded));
  panel("map", shown.map, (map, width) => drawMap(map, shown.axes, values, prediction.capacity, width, change));
  ["map-x", "map-y"].forEach((id, index) => {
    show(byId(id), shown.choices.map((value) => html("option", { value }, NUMBERS[value].label)));
    byId(id).value = shown.axes[index].field;
  });
}

function drawStatus() {
  const { refusal, prediction } = shown;
  let [level, verdict, title] = ["good", "In the trained domain", null];
  if (refusal) [level, verdict, title] = ["bad", `No result: check ${refusal.field}`, refusal.message];
  else if (!prediction.in_domain) {
    [level, verdict] = ["bad", "Outside the trained domain"];
    title = "Outside the trained domain: the capacity is a rough estimate, and its bounds claim nothing.";
  } else if (prediction.warnings.length) [level, verdict, title] = ["doubt", "See the warnings", "Check before you rely on this."];
  byId("bar").className = level;
  show(byId("summary"), prediction && html("b", {}, `${figure(prediction.capacity)} ${prediction.unit}`), html("span", {}, verdict));
  show(byId("notices"), title && notice(level, title, prediction?.warnings));
}

async function act(button, done, action) {
  button.dataset.label ??= button.textContent;
  try {
    await action();
    button.textContent = done;
    setTimeout(() => (button.textContent = button.dataset.label), 1500);
  } catch (error) {
    byId("notices").append(notice("bad", error.message));
  }
}

function onClick(id, done, action) {
  byId(id).addEventListener("click", () => act(byId(id), done, action));
}

function mapCylinders() {
  const { map, axes: [x, y], cylinder, values } = shown;
  return map.y.flatMap((up) => map.x.map((across) => changed(cylinder, { [x.field]: across, [y.field]: up }, values)));
}

onClick("download", "Saved", () => downloadCsv([shown.cylinder], shown.coverage, "cylinder.csv"));
onClick("download-map", "Saved", () => downloadCsv(mapCylinders(), shown.coverage, "map.csv"));
// A browser has no clipboard for a page that came over plain HTTP from another machine.
onClick("share", "Copied", () => navigator.clipboard?.writeText(link()) ?? prompt("Copy this link", link()));
byId("reset").addEventListener("click", () => readUrl(new URL("#", location.href)));
byId("summary").addEventListener("click", (event) => {
  event.preventDefault();
  document.querySelector("main").scrollIntoView({ behavior: "smooth" });
});
byId("coverage").addEventListener("change", ({ target }) => {
  view.coverage = target.value;
  refresh();
});
for (const [name, other] of ["xy", "yx"]) {
  byId(`map-${name}`).addEventListener("change", ({ target }) => {
    if (target.value === view[other]) view[other] = view[name];
    view[name] = target.value;
    refresh();
  });
}
addEventListener("hashchange", (event) => readUrl(event.newURL));
addEventListener("resize", () => shown && draw());
readUrl(location.href);
