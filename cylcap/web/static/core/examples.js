// Work to start from, for each part of the state. The page opens with the first of each.
const STRAKES = ["Strake", "Length [m]", "OD bottom [m]", "OD top [m]", "Wall [mm]"];
const CASES = ["Case", "Axial force [kN]", "Shear [kN]", "Moment [kN·m]", "Torque [kN·m]"];
const COURSES = ["Course", "Length [m]", "OD [m]", "Wall [mm]", "Ring"];
const PRESSURES = ["Case", "Axial force [kN]", "External pressure [kPa]", "Wind pressure [kPa]"];
const grid = (header, ...rows) => JSON.stringify([header, ...rows.map((row) => row.map(String))]);

export const EXAMPLES = {
  cylinder: {
    "Stack in bending": { outer_diameter: "3000", thickness: "10", length: "6000", fy: "S355", quality: "B", moment: "12000", shear: "400" },
    "Wind tower can": { outer_diameter: "4300", thickness: "24", length: "24m", fy: "S355", quality: "B", moment: "62000", axial_force: "3200", shear: "900" },
    "Tubular column": { outer_diameter: "610", thickness: "12.5", length: "9m", fy: "S355", axial_force: "4500", load: "axial" },
    "Stiffened shell": { radius: "1250", thickness: "6", length: "3000", fy: "300", stiffeners: "5", spacing: "360", stiffener: "hss:50.8x25.4x3.18", moment: "3500" },
    "Stephens' test B1": { radius: "764.5", thickness: "5.13", length: "1829", fy: "376", imperfection: "1.08" },
  },
  tower: {
    "Wind tower": {
      strakes: grid(STRAKES, [1, 10, 4.5, 4.5, 30], [2, 10, 4.5, 4.5, 28], [3, 12, 4.5, 4.2, 26], [4, 12, 4.2, 3.9, 22], [5, 12, 3.9, 3.5, 20], [6, 12, 3.5, 3.1, 16]),
      loads: grid(CASES, ["Rated thrust", 2400, 950, 4000, 800], ["Yaw error", 2400, 700, 9000, 5500]),
      fy: "S355", flanges: "20m, 44m",
    },
    "Stepped mast": {
      strakes: grid(STRAKES, [1, 3, 2, 2, 12], [2, 3, 2, 2, 10], [3, 3, 2, 2, 8], [4, 3, 2, 2, 6]),
      fy: "S355", axial_force: "300", shear: "400", moment: "1500",
    },
    "Tank with a wind girder": {
      strakes: grid(COURSES, ...[12, 10, 8, 7, 7, 7].map((wall, i) => [i + 1, 2.4, 24, wall, i === 3 ? "angle:90x150x10" : ""])),
      loads: grid(PRESSURES, ["Storm", 500, 0.5, 1.2], ["Emptying", 700, 0.9, 0]),
      fy: "S275",
    },
  },
};
