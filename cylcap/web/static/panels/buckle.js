// A buckled wall in three dimensions, which a drag or the arrow keys turn.
import { hint, html } from "../core/dom.js";

// The buckle is drawn this deep, over the radius, whatever its true size.
const DEPTH = 0.07;
// The wall is seen from this far above, in radians.
const TILT = 0.3;
// More faces than this would make a drag stutter.
const MOST_FACES = 24_000;
const [INWARD, STEEL, OUTWARD] = [[33, 102, 172], [226, 230, 236], [190, 38, 51]];
const TURNS = { ArrowLeft: -0.25, ArrowRight: 0.25 };

/** Rings of [angle, radius, height, buckle, cut out] round the whole wall, from the half that was solved. */
function ringsOf(levels, angles, mirrored) {
  const every = Math.min(4, Math.ceil((2 * levels.length * angles.length) / MOST_FACES));
  const kept = [...angles.keys()].filter((i) => i % every === 0 || i === angles.length - 1);
  // Only a torque has the whole circle solved.
  const round = [...(angles[0] < 0 || !mirrored ? [] : kept.map((i) => [i, -1]).reverse()), ...kept.map((i) => [i, 1])];
  const middle = (levels[0].height + levels.at(-1).height) / 2;
  return levels.map(({ height, radius, buckle, opening }) =>
    round.map(([i, side]) => [(side * angles[i] * Math.PI) / 180, radius * (1 + DEPTH * buckle[i]), height - middle, buckle[i], Math.abs(angles[i]) < (opening ?? 0)]));
}

/** Paints the faces from the back to the front, each lit from the upper left. */
function paint(canvas, rings, azimuth) {
  const [cos, sin] = [Math.cos(TILT), Math.sin(TILT)];
  const widest = (1 + DEPTH) * Math.max(...rings.map((ring) => ring[0][1]));
  const scale = 0.48 * Math.min(canvas.width / widest, canvas.height / (rings.at(-1)[0][2] * cos + widest * sin));
  const points = rings.map((ring) => ring.map(([angle, radius, height]) => {
    const [right, near] = [radius * Math.sin(angle + azimuth), radius * Math.cos(angle + azimuth)];
    return [right, height * cos - near * sin, near * cos + height * sin];
  }));
  const faces = [];
  for (let j = 1; j < rings.length; j++) {
    for (let i = 1; i < rings[j].length; i++) {
      if (rings[j][i][4] + rings[j][i - 1][4] + rings[j - 1][i][4] + rings[j - 1][i - 1][4] > 2) continue;
      const corners = [points[j - 1][i - 1], points[j - 1][i], points[j][i], points[j][i - 1]];
      const [u, v] = [[0, 2], [1, 3]].map(([from, to]) => corners[to].map((value, k) => value - corners[from][k]));
      const normal = [0, 1, 2].map((k) => u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]);
      const size = Math.hypot(...normal) * (normal[2] < 0 ? -1 : 1);
      if (!size) continue;
      const lit = Math.max(0, (-0.4 * normal[0] + 0.45 * normal[1] + 0.8 * normal[2]) / size);
      const inside = Math.cos(rings[j][i][0] + azimuth) < 0;
      const buckle = (rings[j][i][3] + rings[j - 1][i - 1][3]) / 2;
      faces.push({ corners, buckle, light: (0.5 + 0.56 * lit) * (inside ? 0.8 : 1), depth: corners[0][2] + corners[2][2] });
    }
  }
  const context = canvas.getContext("2d");
  context.clearRect(0, 0, canvas.width, canvas.height);
  context.lineJoin = "round";
  for (const { corners, buckle, light } of faces.sort((a, b) => a.depth - b.depth)) {
    const tint = buckle > 0 ? OUTWARD : INWARD;
    const colour = STEEL.map((value, k) => Math.round(light * (value + (tint[k] - value) * Math.min(1, Math.abs(buckle)))));
    context.fillStyle = context.strokeStyle = `rgb(${colour})`;
    context.beginPath();
    for (const [x, y] of corners) context.lineTo(canvas.width / 2 + scale * x, canvas.height / 2 - scale * y);
    context.closePath();
    context.fill();
    context.stroke(); // Or the page would show through the seams.
  }
}

/** The levels within `reach` radii of the deepest part of the buckle, and one more on each side. */
export function nearBuckle(levels, reach) {
  const sizes = levels.map(({ buckle }) => Math.max(...buckle.map(Math.abs)));
  const { height: centre, radius } = levels[sizes.indexOf(Math.max(...sizes))];
  const [low, high] = [centre - reach * radius, centre + reach * radius];
  const kept = levels.filter((level, j) => (levels[j + 1] ?? level).height >= low && (levels[j - 1] ?? level).height <= high);
  return kept.map((level) => ({ ...level, height: Math.min(Math.max(level.height, low), high) }));
}

/** Whether the buckle lies opposite the compressed meridian, as it does under wind. */
function isBehind(levels, angles) {
  const deepest = (within) => Math.max(...levels.map(({ buckle }) => Math.max(...buckle.filter((_, i) => within(Math.abs(angles[i]))).map(Math.abs))));
  return deepest((angle) => angle > 90) > 2 * deepest((angle) => angle < 45);
}

/** Each picture is {levels, width}, and a level {height, radius, buckle, opening}, with a buckle for each of the `angles`. */
export function drawBuckle(pictures, angles, height, caption) {
  const drawn = pictures.map(({ levels, width, mirrored = true }) => ({
    rings: ringsOf(levels, angles, mirrored),
    canvas: html("canvas", { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio), style: { width: `${width}px` } }),
  }));
  let [azimuth, waiting] = [0.4 + (isBehind(pictures[0].levels, angles) ? Math.PI : 0), false];
  const repaint = () => {
    waiting = false;
    for (const { canvas, rings } of drawn) paint(canvas, rings, azimuth);
  };
  const turn = (angle) => {
    azimuth += angle;
    if (!waiting) requestAnimationFrame(repaint);
    waiting = true;
  };
  repaint();
  const controls = {
    onpointermove: ({ buttons, movementX }) => buttons && turn(movementX / 120),
    onkeydown: (event) => event.key in TURNS && (event.preventDefault(), turn(TURNS[event.key])),
  };
  const ramp = html("i", { style: { background: `linear-gradient(90deg, ${[INWARD, STEEL, OUTWARD].map((rgb) => `rgb(${rgb})`)})` } });
  return html("div", {},
    html("div", { id: "buckle", tabindex: 0, role: "application", "aria-label": "The buckled shape", ...controls }, drawn.map(({ canvas }) => canvas)),
    html("div", { class: "colour-key" }, ramp, ["−1 inward", "0", "outward +1"].map((text) => html("span", {}, text))),
    html("div", { class: "readout" }, hint(`The critical mode over its greatest depth, exaggerated${caption}. Drag it or use the arrow keys.`)));
}
