// The capacity over two inputs, with the trained domain marked.
import { chart, shareOf, ticks } from "./chart.js";
import { html, legend, rounded, svg } from "../core/dom.js";
import { info } from "../core/info.js";
import { quantity, shown, unitOf } from "../core/units.js";

export const MAPPED = { ...info.fields, ...info.section_sizes };
const CELLS = 45;
const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
// Blue through green to yellow, ever lighter, so that it reads without colour vision too.
const RAMP = [[48, 42, 110], [46, 98, 150], [38, 150, 142], [112, 196, 106], [246, 226, 92]];

function colour(share) {
  const place = Math.min(Math.max(share, 0), 0.9999) * (RAMP.length - 1);
  const [from, to] = RAMP.slice(Math.floor(place));
  return `rgb(${from.map((value, i) => Math.round(value + (to[i] - value) * (place % 1)))})`;
}

/** With no range given, the server fits it to the trained domain. */
export const axisOf = (field) => ({ field, scale: MAPPED[field].usual.scale, count: CELLS });

/** Where each cell starts and ends on the page, halfway to its neighbours. */
function edges(centres) {
  const padded = [2 * centres[0] - centres[1], ...centres, 2 * centres.at(-1) - centres.at(-2)];
  return padded.slice(1).map((centre, i) => (centre + padded[i]) / 2);
}

/** The path along which a grid crosses a level: marching squares. */
function contour(grid, level, xs, ys) {
  let path = "";
  for (let j = 0; j + 1 < ys.length; j++) {
    for (let i = 0; i + 1 < xs.length; i++) {
      const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(([a, b]) => [xs[a], ys[b], grid[b][a]]);
      if (corners.some(([, , value]) => !value)) continue;
      const crossings = corners.flatMap(([x, y, value], k) => {
        const [nextX, nextY, next] = corners[(k + 1) % 4];
        if (value < level === next < level) return [];
        const share = Math.log(level / value) / Math.log(next / value);
        return [`${x + share * (nextX - x)},${y + share * (nextY - y)}`];
      });
      path += crossings.map((point, k) => (k % 2 ? "L" : "M") + point).join("");
    }
  }
  return path;
}

function colourBar({ min, max, scale }, box, unit) {
  const range = { min: shown(min, unit), max: shown(max, unit), scale };
  const x = box.right + 10;
  const at = (value) => box.bottom - (box.bottom - box.top) * shareOf(range, value);
  const stops = RAMP.map((rgb, i) => svg("stop", { offset: i / (RAMP.length - 1), "stop-color": `rgb(${rgb})` }));
  const short = (value) => value.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 });
  return svg("g", {},
    svg("linearGradient", { id: "ramp", x2: 0, y1: 1, y2: 0 }, stops),
    svg("rect", { x, y: box.top, width: 9, height: box.bottom - box.top, fill: "url(#ramp)" }),
    ticks(range, 7).map((value) => svg("text", { x: x + 13, y: at(value) + 4 }, short(value).replace("K", "k"))),
    svg("text", { x, y: box.bottom + 30 }, unitOf(unit)));
}

export function drawMap(map, axes, values, capacity, width, pick) {
  const [x, y] = [map.x, map.y].map((all, index) => {
    const { label, unit } = MAPPED[axes[index].field];
    return { ...axes[index], min: all[0], max: all.at(-1), label, unit };
  });
  const { root, plot, box, across, up, marker, under } = chart({ width, height: 300, x, y, right: 60, title: "Map of capacity" });
  const positive = map.capacity.flat().filter((value) => value > 0);
  const scaled = positive.length ? positive : [1];
  const range = { min: Math.min(...scaled) / 1.001, max: Math.max(...scaled) * 1.001, scale: "log" };

  const [xs, ys] = [map.x.map(across), map.y.map(up)];
  const [left, bottom] = [edges(xs), edges(ys)];
  const cells = [];
  // Hatching marks a boundary. With none to mark it would only hide the map, so words say it.
  const anyTrained = map.in_domain.flat().includes(true);
  let [outside, boundary] = ["", ""];
  map.capacity.forEach((row, j) => row.forEach((value, i) => {
    const inside = map.in_domain[j][i];
    const [x0, x1, y0, y1] = [left[i], left[i + 1], bottom[j], bottom[j + 1]];
    const d = `M${x0},${y0}H${x1}V${y1}H${x0}Z`;
    if (value !== null) cells.push(svg("path", { d, fill: colour(shareOf(range, value)) }));
    if (inside === false && anyTrained) outside += d;
    if (i > 0 && !inside !== !map.in_domain[j][i - 1]) boundary += `M${x0},${y0}V${y1}`;
    if (j > 0 && !inside !== !map.in_domain[j - 1][i]) boundary += `M${x0},${y0}H${x1}`;
  }));

  const nearest = (all, wanted) => all.reduce((best, each, i) => (Math.abs(each - wanted) < Math.abs(all[best] - wanted) ? i : best), 0);
  const cellUnder = (event) => {
    const [xValue, yValue] = under(event);
    return [nearest(xs, across(xValue)), nearest(ys, up(yValue))];
  };
  const hint = "Point at the map or use the arrow keys. Click or press Enter to move there.";
  const readout = html("p", { class: "hint readout", role: "status" }, hint);
  const onScale = (axis) => Math.max(values[axis.field], axis.min);
  let place = [nearest(xs, across(onScale(x))), nearest(ys, up(onScale(y)))];
  const cursor = svg("circle", { class: "cursor", r: 5, visibility: "hidden" });
  const read = ([i, j]) => {
    place = [i, j];
    for (const [name, value] of Object.entries({ cx: xs[i], cy: ys[j], visibility: "visible" })) cursor.setAttribute(name, value);
    const value = map.capacity[j][i];
    const found = value === null ? "impossible" : `${quantity(value, map.unit)}${map.in_domain[j][i] ? "" : ", outside the domain"}`;
    readout.textContent = `${x.label} ${quantity(map.x[i], x.unit)}, ${y.label} ${quantity(map.y[j], y.unit)}: ${found}`;
  };
  // Six figures keep the capacity that was read to the four that are shown.
  const move = ([i, j]) => map.capacity[j][i] !== null && pick({ [x.field]: rounded(map.x[i], 6), [y.field]: rounded(map.y[j], 6) });
  const onkeydown = (event) => {
    const step = STEPS[event.key];
    if (step) read([xs, ys].map((all, k) => Math.min(Math.max(place[k] + step[k], 0), all.length - 1)));
    else if (event.key === "Enter") move(place);
    else return;
    event.preventDefault();
  };
  const pointer = {
    onpointermove: (event) => read(cellUnder(event)),
    onclick: (event) => move(cellUnder(event)),
    onpointerleave: () => ((readout.textContent = hint), cursor.setAttribute("visibility", "hidden")),
  };
  plot.append(svg("g", { class: "cells", ...pointer },
    svg("pattern", { id: "hatch", width: 7, height: 7, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" },
      svg("rect", { class: "veil", width: 7, height: 7 }), svg("rect", { class: "stripe", width: 1, height: 7 })),
    svg("g", { "shape-rendering": "crispEdges" }, cells),
    svg("path", { class: "outside", d: outside, fill: "url(#hatch)" }),
    svg("path", { class: "boundary", d: boundary }),
    svg("path", { class: "level", d: contour(map.capacity, capacity, xs, ys) })));
  root.append(colourBar(range, box, map.unit), marker(onScale(x), onScale(y)), cursor);
  const keys = legend(
    ["marker", "This cylinder"], ["level", "Same capacity"], outside && ["outside", "Outside the trained domain"],
    map.capacity.flat().includes(null) && ["impossible", "Impossible"]);
  const untrained = !anyTrained && html("p", { class: "failed readout" }, "The whole map is outside the trained domain, and shows low estimates.");
  return [untrained, html("div", { id: "map-keys", tabindex: 0, role: "application", "aria-label": "Map of capacity", onkeydown }, root), keys, readout];
}
