// Buckling capacity of steel cylinders, written by `cylcap export js`.
// Units are mm, MPa, kN and kN·m. The bounds measure the surrogate against the solver:
// they are not a safety factor, and claim no coverage when in_domain is false.

/** Impossible input. `field` names the input, and the message says how to fix it. */
export class InputError extends Error {
  constructor(field, message) {
    super(`${field}: ${message}`);
    this.name = "InputError";
    this.field = field;
  }
}

/**
 * The capacity of one cylinder, such as {radius: 750, thickness: 5, length: 2000, fy: 355}.
 * A field that is left out, undefined or null takes its default. It is exported as `predict`, or
 * else as `load_factor`, which takes the loads as further fields and has that key for `capacity`.
 *
 * @param {Object<string, *>} cylinder
 * @returns {{capacity: number, lower: number, upper: number, unit: string, in_domain: boolean,
 *   governing_imperfection: number, coverage: ?number,
 *   rrd: ?Object<string, {value: number, lower: number, upper: number}>}}
 * @throws {InputError}
 */
function answer(cylinder) {
  const result = evaluate(read(cylinder));
  result.coverage = result.in_domain ? about.coverage : null;
  if (Number.isNaN(result.rrd.beta.value)) result.rrd = null;
  return result;
}

function read(cylinder) {
  if (typeof cylinder !== "object" || cylinder === null || Array.isArray(cylinder)) {
    refuse("cylinder", "must be one object of fields; for several, use cylinders.map(predict)");
  }
  const input = {};
  for (const [name, value] of Object.entries(cylinder)) {
    // Python's echo of a cylinder names the grade that a yield stress came from.
    if (name.endsWith("fy_source")) continue;
    if (!Object.hasOwn(CHOICES, name)) {
      refuse(name, `is not a field of a cylinder; use ${Object.keys(CHOICES).join(", ")}`);
    }
    // A ring's section plays no part in a model that leaves the rings out.
    if (value === undefined || value === null || (name === "ring" && !RINGED)) continue;
    if (name === "stiffener" || name === "ring") Object.assign(input, readSection(name, value));
    else if (CHOICES[name].length) input[name] = readChoice(name, value);
    else if (typeof value === "number") input[name] = value;
    else refuse(name, "must be a number, in mm, MPa or kN");
  }
  return input;
}

function readChoice(name, value) {
  const wanted = typeof value === "string" && value.trim().toLowerCase();
  return CHOICES[name].find((choice) => choice.toLowerCase() === wanted) ?? "";
}

function readSection(name, value) {
  const counts = { hss: [3], flat: [2], ...(name === "ring" && { angle: [3, 4], tee: [3, 4] }) };
  const [, kind, sizes] = /^([a-z]+):([\d\s.ex×*+-]+)$/.exec(String(value).trim().toLowerCase()) ?? [];
  const numbers = sizes?.split(/[x×*]/).map(Number) ?? [];
  if (!Object.hasOwn(counts, kind) || !counts[kind].includes(numbers.length) || !numbers.every((x) => x > 0)) {
    refuse(name, "write hss:DEPTHxWIDTHxWALL or flat:DEPTHxWIDTH in mm, as in hss:50x25x3");
  }
  if (counts[kind].length > 1) numbers[3] ??= numbers[2];
  const parts = ["depth", "width", "wall", "flange"];
  return Object.fromEntries(numbers.map((size, i) => [`${name}_${parts[i]}`, size]));
}

function refuse(field, template, values = {}) {
  const fill = (_, name) => Number(values[name].toPrecision(6));
  // The checks are Python's, but here a length cannot name its unit.
  const message = template.replace(/\{(\w+)\}/g, fill).replace(/ unless they name a unit.*/, "");
  throw new InputError(field, message);
}

/** Little-endian doubles from base 64. */
function decode(text) {
  const bytes = new DataView(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
  return Float64Array.from({ length: bytes.byteLength / 8 }, (_, i) => bytes.getFloat64(8 * i, true));
}

/** A row times a matrix that is stored row by row. */
function matmul(row, matrix) {
  const width = matrix.length / row.length;
  const product = new Array(width).fill(0);
  for (let i = 0; i < row.length; i++) {
    for (let j = 0; j < width; j++) product[j] += row[i] * matrix[i * width + j];
  }
  return product;
}
