// Predicting in JavaScript, with no dependencies.
//
//   cylcap export js --out cylcap.mjs
//   node examples/embed_node.mjs cylcap.mjs
//
// A program of your own would say: import { InputError, predict } from "./cylcap.mjs";
import { pathToFileURL } from "node:url";

const { InputError, predict } = await import(pathToFileURL(process.argv[2]));

const tube = { radius: 750, thickness: 6, length: 3000, fy: 355 };
const { capacity, lower, upper, unit, in_domain, rrd } = predict(tube);
console.log(`${capacity.toFixed(1)} ${unit}, from ${lower.toFixed(1)} to ${upper.toFixed(1)}`);
console.log(in_domain ? `alpha_I = ${rrd?.alpha_I.value.toFixed(3)}` : "outside the trained domain");

try {
  predict({ ...tube, thickness: -6 });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.log(error.message);
}
