// How the page names each input, and the range of its slider and of its axis on the map.
import { rounded } from "./dom.js";

const log = (label, unit, min, max) => ({ label, unit, min, max, scale: "log" });
const linear = (label, unit, min, max) => ({ label, unit, min, max, scale: "linear" });

export const NUMBERS = {
  radius: log("Radius", "mm", 100, 6000),
  outer_diameter: log("Outer diameter", "mm", 200, 12000),
  thickness: log("Thickness", "mm", 1, 100),
  length: log("Length", "mm", 200, 100000),
  fy: linear("Yield stress", "MPa", 150, 1000),
  imperfection: log("Weld depression", "mm", 0.02, 50),
  E: linear("Modulus E", "MPa", 180000, 220000),
  nu: linear("Poisson's ratio", "", 0.25, 0.37),
  hardening: log("Hardening", "× E", 0.0003, 0.03),
  axial_force: linear("Axial force", "kN", -5000, 5000),
  weld_position: linear("Weld off midspan", "mm", 0, 5000),
  end_length: linear("End segment length", "mm", 0, 5000),
  end_thickness: log("End segment wall", "mm", 1, 100),
  stiffeners: linear("Count", "", 1, 30),
  spacing: log("Spacing", "mm", 50, 2500),
  stiffener_fy: linear("Stiffener yield", "MPa", 150, 700),
  stiffener_plateau: linear("Stiffener plateau", "MPa", 150, 700),
  stiffener_hardening: log("Slope up to it", "× E", 0.01, 0.3),
  residual_stress: linear("Residual stress", "× fy", 0, 0.9),
  panel_imperfection: linear("Panel deflection", "mm", 0, 20),
  stiffener_depth: log("Stiffener depth", "mm", 15, 200),
  stiffener_width: log("Stiffener width", "mm", 10, 200),
  stiffener_wall: log("Stiffener wall", "mm", 1, 15),
};

export const STIFFENING = [
  "stiffeners", "spacing", "stiffener", "stiffener_side", "stiffener_fy",
  "stiffener_plateau", "stiffener_hardening", "residual_stress", "panel_imperfection",
];
export const NO_STIFFENING = Object.fromEntries(STIFFENING.map((name) => [name, ""]));
export const SECTION = ["stiffener_depth", "stiffener_width", "stiffener_wall"];
export const ALTERNATIVES = {
  radius: "outer_diameter", outer_diameter: "radius", imperfection: "quality", quality: "imperfection",
};

/** The share of the way along a range, and back. */
export const shareOf = ({ min, max, scale }, value) =>
  scale === "log" ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
export const valueAt = ({ min, max, scale }, share) =>
  scale === "log" ? min * (max / min) ** share : min + (max - min) * share;
export const tidy = (name, value) => (name === "stiffeners" ? Math.round(value) : rounded(value));

/** The server's echo of a cylinder, with the numbers that it leaves implicit. */
export function understood(echo) {
  const sizes = echo.stiffener?.split(":")[1].split("x").map(Number) ?? [];
  const section = Object.fromEntries(sizes.map((size, index) => [SECTION[index], size]));
  return { ...echo, ...section, outer_diameter: 2 * echo.radius + echo.thickness };
}

/** `fields` with these changes. An empty value removes a field; a section's size rewrites it. */
export function changed(fields, changes, values) {
  const next = { ...fields };
  const sized = SECTION.some((name) => name in changes);
  if (sized) {
    const sizes = SECTION.map((name) => changes[name] ?? values[name]).filter(Boolean);
    next.stiffener = `${sizes.length === 3 ? "hss" : "flat"}:${sizes.join("x")}`;
  }
  for (const [name, value] of Object.entries(changes)) {
    if (SECTION.includes(name)) continue;
    if (value == null || value === "") delete next[name];
    else {
      next[name] = String(value);
      delete next[ALTERNATIVES[name]];
    }
  }
  return next;
}
