// Metric or US units. The state and the server keep their own, so a change of units changes no input.
import { figure, rounded } from "./dom.js";
import { info } from "./info.js";
import { current } from "./state.js";

// Working unit: [US unit, its size in the working unit].
const US = { ...info.us_units, m: ["ft", info.units.length.ft / info.units.length.m] };

export const system = () => (current().units?.toLowerCase() === "us" ? "us" : "metric");
const converts = (unit) => system() === "us" && unit in US;
export const unitOf = (unit) => (converts(unit) ? US[unit][0] : unit);
export const shown = (value, unit) => (converts(unit) && value != null ? value / US[unit][1] : value);
export const amount = (value, unit, digits) => figure(shown(value, unit), digits);
export const quantity = (value, unit, digits) => `${amount(value, unit, digits)}${unit ? `\u00a0${unitOf(unit)}` : ""}`;
export const elevation = (mm) => quantity(mm / 1000, "m");
/** A heading with its unit. */
export const headed = (label, unit) => (unit ? `${label}, ${unitOf(unit)}` : label);

export const isBare = (text) => /^[+−-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text);
const ungrouped = (text) => text.trim().replace(/(?<=\d)\s(?=\d{3}(?![\d/]))/g, "");

// A section such as hss:80x40x4 whose sizes name no unit.
const BARE_SECTION = /^(\w+:)\s*([\d.]+(?:\s*[x×*]\s*[\d.]+)+)$/i;

/** What the state holds for a typed value. A bare number is in the unit on the screen, and names it. */
export function stored(text, unit) {
  const plain = ungrouped(text);
  if (converts("mm") && BARE_SECTION.test(plain)) return `${plain}${unitOf("mm")}`;
  return converts(unit) && isBare(plain) ? `${plain} ${unitOf(unit)}` : plain;
}

/** The reverse. A section keeps its own sizes, and names their unit where that is not the screen's. */
export function displayed(text, unit) {
  if (converts("mm") && BARE_SECTION.test(text)) return `${text}mm`;
  if (!converts(unit)) return text;
  if (isBare(text)) return String(rounded(shown(Number(text.replace("−", "-")), unit), 7));
  const number = text.slice(0, -unitOf(unit).length - 1);
  return text.endsWith(` ${unitOf(unit)}`) && isBare(number) ? number : text;
}

const NUMBER = String.raw`\d+(?:\.\d+)?(?:e[+-]?\d+)?`;
const ANY_UNIT = `(${Object.keys(info.us_units).sort((a, b) => b.length - a.length).join("|")})(?![\\w·/])`;
// Several numbers may share one unit, as in "2 to 5 mm".
const QUANTITIES = new RegExp(`(?<![\\w.])(${NUMBER}(?:(?:-| to [+-]?| and | of )${NUMBER})*) ${ANY_UNIT}`, "g");

/** One of the server's sentences, with its quantities converted. */
export function inShownUnits(text) {
  if (system() !== "us") return text;
  return text
    .replace(QUANTITIES, (all, numbers, unit) => `${numbers.replace(new RegExp(NUMBER, "g"), (n) => amount(Number(n), unit))} ${unitOf(unit)}`)
    .replace(new RegExp(`(?<=(?:forces|stresses) are read as )${ANY_UNIT}`, "g"), unitOf)
    .replace("lengths are in mm", "lengths are in inches");
}
