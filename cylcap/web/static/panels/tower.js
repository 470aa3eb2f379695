// A tower's results: its elevation, its strakes and load cases, its buckle and its new walls.
import { facts, figure, hint, html, legend, notice, output, scrolling, signed, svg, table, utilisationText, words } from "../core/dom.js";
import { info } from "../core/info.js";
import { amount, elevation, headed, quantity, shown, unitOf } from "../core/units.js";
import { inWords } from "../core/wording.js";
import { drawAnalysis } from "./analysis.js";
import { drawBuckle, nearBuckle } from "./buckle.js";
import { measured } from "./capacity.js";
import { chart } from "./chart.js";
import { drawPath, governingPhrases, pair, shellSentence } from "./solution.js";
import { ofLoadFactor, verdictOf, warningsOf } from "./verdict.js";

const HEIGHT = 380;
// Radii on each side of the buckle that its close view shows.
const REACH = 1.5;
// The load path is drawn against the greatest of these.
const MOVEMENTS = [["shortening", "Shortening"], ["sway", "Sway of the top"], ["deflection", "Greatest radial displacement"]];

const metres = (mm) => mm / 1000;
const text = (content) => html("span", { class: "text" }, content);
const utilisationCell = ({ passes, utilisation }) => html("b", { class: (passes === false || utilisation > 1) && "failed" }, utilisationText(utilisation));

/** The outline, whose width is exaggerated, beside the utilisation at each height. */
export function drawElevation({ strakes, flanges, profile, governing_elevation, utilisation, analysis }, width) {
  const known = [...profile.utilisation.keys()].filter((i) => profile.utilisation[i] !== null);
  const x = { min: 0, max: 1.1 * Math.max(1, ...known.map((i) => profile.utilisation[i])), label: "Utilisation" };
  const y = { min: metres(strakes[0].bottom), max: metres(strakes.at(-1).top), label: "Elevation", unit: "m" };
  const room = 0.34 * width;
  const { root, plot, line, marker, up } = chart({ width, height: HEIGHT, x, y, right: room, title: "Elevation, and utilisation by height" });
  plot.append(line("published", [1, 1], [y.min, y.max]), line("ours", known.map((i) => profile.utilisation[i]), known.map((i) => metres(profile.elevation[i]))));

  const widest = Math.max(...strakes.flatMap((row) => [row.outer_diameter_bottom, row.outer_diameter_top]));
  const trueScale = (up(0) - up(1)) / 1000;
  const scale = Math.min((room - 22) / widest, Math.max(trueScale, 44 / widest));
  const side = (diameter, sign) => width - room / 2 + 6 + (sign * scale * diameter) / 2;
  const level = (mm) => up(metres(mm));
  const held = [...flanges, ...strakes.filter((row) => row.ring).map((row) => row.top)];
  root.append(svg("g", {},
    strakes.map((row) => {
      const ends = [[row.outer_diameter_bottom, row.bottom], [row.outer_diameter_top, row.top]];
      const corners = [...ends.map((end) => [end, -1]), ...ends.map((end) => [end, 1]).reverse()];
      const points = corners.map(([[diameter, mm], sign]) => `${side(diameter, sign)},${level(mm)}`).join(" ");
      const middle = { x: side(0, 0), y: level((row.bottom + row.top) / 2) + 4, "text-anchor": "middle" };
      return [
        svg("polygon", { class: row.passes ? "strake" : "strake fails", points }, svg("title", {}, `Strake ${row.name}`)),
        level(row.bottom) - level(row.top) > 13 && svg("text", { class: "label", ...middle }, amount(row.thickness, "mm", 3)),
      ];
    }),
    held.map((mm) => svg("line", { class: "flange", x1: side(widest, -1.15), x2: side(widest, 1.15), y1: level(mm), y2: level(mm) })),
    svg("text", { class: "label", x: side(0, 0), y: HEIGHT - 4, "text-anchor": "middle" }, headed("Wall", "mm")),
    utilisation !== null && marker(utilisation, metres(governing_elevation))));
  return [root, legend(analysis && ["ours", "By formula"], ["marker", "Governs"], held.length > 0 && ["collapse", held.length > flanges.length ? "Ring or flange" : "Flange"], strakes.some((row) => !row.passes) && ["fails", "Does not pass"])];
}

export function drawFacts({ mass, frequency, load_factor, load_factor_elevation, in_domain, warnings }) {
  const cautions = warnings.filter(ofLoadFactor).map((each) => `${inWords(each.replace("load_factor: ", ""))}. `);
  return html("div", { class: "references" }, facts([
    ["Steel", measured("mass", mass, "kg")],
    ["First frequency in bending", [output("frequency", figure(frequency)), " Hz"]],
    load_factor !== null && [
      `Collapse by the surrogate${in_domain ? "" : ", outside its trained domain"}`,
      [output("load-factor", figure(load_factor)), ` × the loads, at ${elevation(load_factor_elevation)}`],
    ],
  ]), hint(load_factor !== null && "That factor is not a design resistance. ", cautions));
}

/** The utilisation comes first, so that a phone shows it. */
export function drawStrakes({ strakes, cases }) {
  const several = cases.length > 1;
  const loads = Object.keys(info.design_loads).filter((name) => strakes.some((row) => row[name]));
  const heading = (label, unit) => [label, html("br", {}), unitOf(unit)];
  const header = [
    text("Strake"), "Utilisation", text("Check"), several && text("Load case"), heading("At", "m"), heading("Wall", "mm"),
    ...loads.map((name) => heading(info.design_loads[name].label, info.design_loads[name].unit)),
  ];
  const rows = [...strakes].reverse().map((row) => [
    text(row.name), utilisationCell(row), text(words(row.governing ?? "")), several && text(row.case),
    amount(metres(row.elevation), "m"), amount(row.thickness, "mm"), ...loads.map((name) => amount(row[name], info.design_loads[name].unit)),
  ].filter(Boolean));
  return [
    scrolling("Strakes", table(header.filter(Boolean), rows, { class: "rows" })),
    several && html("ul", { class: "checks" }, cases.map((each) => html("li", {}, `${each.name} `, utilisationCell(each)))),
  ];
}

function drawShape({ shape, strakes }, width) {
  const radiusAt = (height) => {
    const row = strakes.find(({ top }) => height <= top) ?? strakes.at(-1);
    const share = (height - row.bottom) / (row.top - row.bottom);
    return (row.outer_diameter_bottom + share * (row.outer_diameter_top - row.outer_diameter_bottom)) / 2;
  };
  const whole = shape.elevation.map((height, j) => ({ height, radius: radiusAt(height), buckle: shape.buckle[j], opening: shape.opening?.[j] }));
  const near = nearBuckle(whole, REACH);
  const extent = (levels) => levels.at(-1).height - levels[0].height;
  if (extent(whole) < 2 * extent(near)) return drawBuckle([{ levels: whole, width }], shape.angle, HEIGHT, "");
  const pictures = [{ levels: whole, width: 0.3 * width }, { levels: near, width: 0.68 * width }];
  return drawBuckle(pictures, shape.angle, HEIGHT, `: the whole tower, and from ${elevation(near[0].height)} to ${elevation(near.at(-1).height)}`);
}

/** `said` are the warnings that stand beside the verdict already. */
export function drawShell(found, said, width) {
  const { shape, analysis, solver_load_factor: factor = shape?.load_factor.at(-1), strakes } = found;
  const path = (each) => {
    const [key, label] = MOVEMENTS.reduce((most, own) => (Math.max(...shape[own[0]]) > Math.max(...shape[most[0]]) ? own : most));
    return drawPath(shape[key], shape.load_factor, { label, unit: "mm" }, { label: "Factor on the loads" }, [factor, `Reported, ${factor.toFixed(3)}`], each);
  };
  const gradients = strakes[0].solver_gradient != null && html("ul", { class: "checks" }, strakes.map((row) =>
    html("li", {}, `Strake ${row.name} `, html("b", {}, signed(row.solver_gradient / shown(1, "mm"), 4)), ` per ${unitOf("mm")}`)));
  return [
    analysis ? drawAnalysis(analysis, found.formula_utilisation) : shellSentence(found),
    warningsOf(found.warnings.filter((each) => !said.includes(each))),
    shape && pair(width, (each) => drawShape(found, each), shape.load_factor.length > 1 ? path : () => null),
    gradients,
    !analysis && hint(governingPhrases(found), "A load factor has no partial factor, and is not a design resistance."),
  ];
}

/** The new walls beside the `given` tower's. */
export function drawWalls(found, given) {
  const { word, level } = verdictOf(found);
  const change = signed(100 * (found.mass / found.original_mass - 1), 1);
  const rows = found.strakes.map((row, index) => {
    const gain = shown(row.thickness - row.original_thickness, "mm");
    return [
      text(row.name), amount(row.original_thickness, "mm"), html("b", {}, amount(row.thickness, "mm")), utilisationCell(row),
      utilisationText(given.strakes[index].utilisation), gain ? `${gain > 0 ? "+" : ""}${figure(gain, 3)}` : "", text(words(row.sized_by)),
    ];
  });
  const header = [text("Strake"), headed("Wall", "mm"), "New wall", "Utilisation", "With the old wall", headed("Change", "mm"), text("Sized by")];
  return [
    !found.feasible && notice("bad", inWords(found.message)),
    notice(level, [`With the new walls: ${word.toLowerCase()}, `, output("new-utilisation", utilisationText(found.utilisation)),
      `. They weigh ${quantity(found.mass, "kg")}, against ${quantity(found.original_mass, "kg")} (${change}\u00a0%).`]),
    found.solver_status && shellSentence(found),
    warningsOf(found.warnings.filter((each) => !given.warnings.includes(each) && !ofLoadFactor(each))),
    scrolling("New walls", table(header, rows.reverse(), { class: "rows" })),
  ];
}
