"""The two rules that are capacity curves: Wang's fit for bending, and EN 1993-1-6."""

from cylcap.codes.en_resistances import meridional_2007
from cylcap.codes.wall import Wall, by_class
from cylcap.common.limits import within
from cylcap.design_rules.rule import Formula, Rule, column_limit
from cylcap.design_rules.stiffened_section import StiffenedSection
from cylcap.design_rules.tube import Tube
from cylcap.design_rules.wang_fit import wang_parameters
from surrogate.inference.rrd import resistance


def _wang(tube: Tube) -> Formula:
    depth = tube.imperfection / tube.thickness
    parameters = wang_parameters(tube.r_over_t, tube.Omega, depth)
    plastic = StiffenedSection(tube).plastic_moment
    moment = resistance(plastic, tube.classical_stress * tube.section_modulus, parameters)
    limits = [*within(tube.r_over_t, 10, 700, "r/t"), *within(depth, 0, 3, "imperfection/t")]
    return Formula(tube.in_unit(moment), limits, parameters)


def _eurocode(tube: Tube) -> Formula:
    # An end ring holds the wall along the meridian whether or not it can rotate: both are BC1.
    wall = Wall.of(tube.cylinder)
    found = meridional_2007(wall)
    stress = found["chi_x"] * tube.fy
    limits = [
        *within(tube.r_over_t, 20, 5000, "r/t"),
        wall.class_limit,
        column_limit(tube, stress),
    ]
    details = {
        "stress": stress,
        "quality": by_class(wall.Q, "A", "B", "C"),
        "alpha": found["alpha_x"],
        "C_x": found["C_x"],
        "slenderness": found["lambda_x"],
        "chi": found["chi_x"],
    }
    return Formula(tube.load_at(stress), limits, details)


RULES = (
    Rule(
        "wang",
        "Reference Resistance Design fit (Eq. 5-8, 11-16)",
        "Wang, Fajuyitan, Orabi, Rotter & Sadowski 2020",
        "bending; r/t 10-700; imperfection ≤ 3 t",
        _wang,
        loads=("bending",),
    ),
    Rule(
        "en1993_1_6",
        "Meridional buckling by stress design, without γM1",
        "EN 1993-1-6:2007",
        "r/t 20-5000; class C or better; force ≤ 4 % of the Euler load",
        _eurocode,
        takes_axial_force=True,
    ),
)
