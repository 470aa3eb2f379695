"""The calculation of AISC 360."""

from cylcap.codes.wall import Wall
from cylcap.reporting.working.steps import Section, Step, Values


def sections(wall: Wall, values: Values) -> list[Section]:
    """Those for the loads that act."""
    properties = [
        Step("Outside diameter", "D", "2 * r + t"),
        Step("Slenderness of the wall", "D_over_t", "D / t"),
        Step("Area", "Ag", "2 * pi * r * t"),
        Step("Second moment", "I", "pi * (D**4 - (D - 2 * t)**4) / 64"),
        Step("Elastic modulus", "S", "2 * I / D"),
        Step("Resistance factor", "phi"),
    ]
    found = [Section("Section", properties, "The wall is taken as the design wall thickness.")]
    if values["N"] > 0:
        found.append(_compression(values))
    if values["N"] < 0:
        steps = [
            Step("Nominal strength", "Pt", "fy * Ag"),
            Step("Utilisation", "u_tension", "abs(N) / (phi * Pt)"),
        ]
        found.append(Section("Tension (D2)", steps, "Rupture of the net section is not checked."))
    if values["M"]:
        found.append(_bending(values))
    if values["V"]:
        steps = [
            *_shear_stress("shear", 1.6, 0.78),
            Step("Nominal strength", "Vn", "Fcr_shear * Ag / 2"),
            Step("Utilisation", "u_shear", "V / (phi * Vn)"),
        ]
        found.append(Section("Shear (G5)", steps, "The shear is taken to act over the length."))
    if values["T"]:
        steps = [
            *_shear_stress("torsion", 1.23, 0.6),
            Step("Torsional constant", "C", "2 * S"),
            Step("Nominal strength", "Tn", "Fcr_torsion * C"),
            Step("Utilisation", "u_torsion", "T / (phi * Tn)"),
        ]
        found.append(Section("Torsion (H3.1)", steps))
    return [*found, _interaction(values)]


def _compression(values: Values) -> Section:
    inelastic = values["Fe"] >= 0.44 * values["fy"]
    area = Step("Nonslender wall", "Ae", "Ag")
    if values["Ae"] < values["Ag"]:
        area = Step("Slender wall", "Ae", "(0.038 * E / (fy * D_over_t) + 2 / 3) * Ag")
    column = [
        Step("Euler stress", "Fe", "pi**2 * E * I / (Ag * L_cr**2)"),
        Step("Critical stress", "Fcr", "0.658**(fy / Fe) * fy" if inelastic else "0.877 * Fe"),
    ]
    steps = [
        *(column if values["L_cr"] else [Step("Braced as a column", "Fcr", "fy")]),
        area,
        Step("Nominal strength", "Pn", "Fcr * Ae"),
        Step("Utilisation", "u_compression", "N / (phi * Pn)"),
    ]
    return Section("Compression (E3, E7)", steps)


def _bending(values: Values) -> Section:
    slenderness = values["D_over_t"] * values["fy"] / values["E"]
    if slenderness <= 0.07:
        wall, formula = "Compact", "fy * Zp"
    elif slenderness <= 0.31:
        wall, formula = "Noncompact", "min((0.021 * E / D_over_t + fy) * S, fy * Zp)"
    else:
        wall, formula = "Slender", "0.33 * E * S / D_over_t"
    steps = [
        Step("Plastic modulus", "Zp", "(D**3 - (D - 2 * t)**3) / 6"),
        Step(f"{wall} wall", "Mn", formula),
        Step("Utilisation", "u_bending", "M / (phi * Mn)"),
    ]
    return Section("Bending (F8)", steps)


def _shear_stress(load: str, short: float, long: float) -> list[Step]:
    name = f"Fcr_{load}"
    return [
        Step("Buckling, short", f"{name}_a", f"{short} * E / (sqrt(L / D) * D_over_t**1.25)"),
        Step("Buckling, long", f"{name}_b", f"{long} * E / D_over_t**1.5"),
        Step("Critical stress", name, f"min(max({name}_a, {name}_b), 0.6 * fy)"),
    ]


def _interaction(values: Values) -> Section:
    force = "u_tension" if values["N"] < 0 else "u_compression"
    either = f"max({force} + 8 / 9 * u_bending, {force} / 2 + u_bending)"
    steps = [Step("H1-1a and H1-1b", "u_interaction", either)]
    name = "u_torsion_interaction"
    if values["T"] and values[name] < values["u_torsion"] / 0.2 * (1 - 1e-9):
        formula = f"({force} + u_bending) / {name} + ((u_shear + u_torsion) / {name})**2"
        steps.append(Step("H3-6", name, formula, implicit=True))
    elif values["T"]:
        steps.append(Step("Until H3-6 applies", name, "u_torsion / 0.2"))
    return Section("Interaction (H1, H3)", steps, "The moment is not amplified for second order.")
