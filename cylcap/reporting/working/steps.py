"""The lines of a written calculation, and those that several codes share.

A formula is Python arithmetic in the names of `symbols.SYMBOLS`. So one text gives the printed
symbols, the printed numbers, and a value that the tests compare with the code's own.
"""

from collections.abc import Mapping
from typing import NamedTuple

from cylcap.codes.elementwise import positive_part
from cylcap.codes.loads import Loads
from cylcap.codes.result import CodeCheck
from cylcap.codes.rings import STOCKY
from cylcap.codes.wall import Wall

Values = Mapping[str, float]


class Step(NamedTuple):
    meaning: str
    name: str
    formula: str = ""
    """Empty for a value that is looked up."""
    implicit: bool = False
    """Whether `name` is found as the value that makes the formula equal 1."""


class Section(NamedTuple):
    title: str
    steps: list[Step]
    note: str = ""


def values_of(wall: Wall, loads: Loads, found: CodeCheck) -> dict[str, float]:
    """Every number that the formulas of one case may name. A check's utilisation starts with u_."""
    given = {
        "r": wall.radius,
        "r_top": wall.edge_radii[-1],
        "r_small": wall.small_radius,
        "r_e": wall.equivalent_radius,
        "t": wall.thickness,
        "L": wall.length,
        "L_e": wall.slant_length,
        "L_cr": wall.buckling_length,
        "cos_taper": wall.cos_taper,
        "fy": wall.fy,
        "E": wall.E,
        "nu": wall.nu,
        "N": loads.axial_force,
        "M": abs(loads.moment),
        "V": abs(loads.shear),
        "T": abs(loads.torque),
        "p": positive_part(loads.external_pressure),
        "p_i": loads.outwards,
        "q_w": loads.wind_pressure,
    }
    checks = {f"u_{name}": value for name, value in found.checks.items()}
    return {name: float(value) for name, value in (given | found.details | checks).items()}


def equivalent_sizes(wall: Wall) -> tuple[str, str]:
    """The names of the radius and the length that the resistances take."""
    return ("r_e", "L_e") if wall.conical else ("r", "L")


def cone_sections(wall: Wall) -> list[Section]:
    if not wall.conical:
        return []
    steps = [
        Step("Slant length", "L_e", "sqrt(L**2 + (r - r_top)**2)"),
        Step("Taper", "cos_taper", "L / L_e"),
        Step("Equivalent radius", "r_e", "(r + r_top) / (2 * cos_taper)"),
        Step("Radius of the edge that governs", "section_radius"),
    ]
    note = "Both edges of the cone are checked under the same loads, and the worse is shown."
    return [Section("Equivalent cylinder", steps, note)]


def stress_steps(wall: Wall, values: Values, names: tuple[str, str, str, str]) -> list[Step]:
    """The membrane stresses, under a code's names for the axial, bending, hoop and shear stress."""
    axial, bending, hoop, shear = names
    r, t = ("section_radius", "t * cos_taper") if wall.conical else ("r", "t")
    force, moment, steps = "N", "(M + M_w)" if values.get("M_w") else "M", []
    if values["N_p"]:
        force = "(N + N_p)"
        steps.append(Step("Axial force of the pressure on the cone", "N_p"))
    steps += [
        Step("From the axial force", axial, f"{force} / (2 * pi * {r} * {t})"),
        Step("From the moment", bending, f"{moment} / (pi * {r}**2 * {t})"),
    ]
    if values["p_net"]:
        inwards = "(p + k_w * q_w)" if values["q_w"] else "p"
        pressure = inwards if values["p_net"] > 0 else "-p_i"
        steps.append(Step("From the pressure", hoop, f"{pressure} * {r} / ({t})"))
    forces = [name for name in ("V", "V_w") if values.get(name)]
    if wall.conical and values[bending]:
        forces.append(f"{moment} * abs(r - r_top) / (L * {r})")
    terms = [f"T / (2 * pi * {r}**2 * {t})"] if values["T"] else []
    terms += [f"({' + '.join(forces)}) / (pi * {r} * {t})"] if forces else []
    if terms:
        steps.append(Step("From torque and shear", shear, " + ".join(terms)))
    return steps


def ring_steps(values: Values) -> list[Step]:
    """The second moment of area of a ring, with the wall that bends with it."""
    inertia = "I_own + l_ef * t * (t**2 / 12 + z_0 * e_R)"
    return [
        Step("Spacing", "l_R", "L / (n_R + 1)"),
        Step("Area of one ring", "A_R"),
        Step("Its own second moment", "I_own"),
        Step("Its centroid, from the mid-surface", "e_R"),
        Step("Effective wall", "l_ef", "min(l_R, 1.56 * sqrt(r * t) / (1 + 12 * t / r))"),
        Step("Centroid of the two", "z_0", "A_R * e_R / (A_R + l_ef * t)"),
        Step("Its radius", "r_0", "r + z_0" if values["r_0"] > values["r"] else "r - z_0"),
        Step("Second moment of the two", "I_R", inertia),
        *([Step("Tripping stress, G J/Ip", "f_T")] if values["f_T"] < STOCKY else []),
    ]


def euler_step(wall: Wall, name: str) -> Step:
    radius = "r_small" if wall.conical else "r"
    return Step("Euler stress", name, f"pi**2 * E * {radius}**2 / (2 * L_cr**2)")
