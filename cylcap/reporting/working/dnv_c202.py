"""The calculation of DNV-RP-C202."""

from math import hypot

from cylcap.codes.wall import Wall
from cylcap.reporting.working.steps import (
    Section,
    Step,
    Values,
    cone_sections,
    equivalent_sizes,
    euler_step,
    stress_steps,
)


def sections(wall: Wall, values: Values) -> list[Section]:
    stresses = stress_steps(wall, values, ("sigma_a", "sigma_m", "sigma_h", "tau"))
    found = [
        *cone_sections(wall),
        Section("Design stresses", stresses, "Compression is positive here, unlike the standard."),
        _elastic(wall, values),
        Section("Shell buckling, compressed side", _side(values, "", "shell")),
    ]
    if values["sigma_m"]:
        found.append(Section("The opposite side", _side(values, "_tension", "tension_side")))
    return found if wall.braced else [*found, _column(wall, values)]


def _elastic(wall: Wall, values: Values) -> Section:
    r, length = equivalent_sizes(wall)
    steps = [
        Step("Curvature parameter", "Z", f"{length}**2 / ({r} * t) * sqrt(1 - nu**2)"),
        Step("Plate stress", "f_plate", f"pi**2 * E / (12 * (1 - nu**2)) * (t / {length})**2"),
        Step("Knockdown, axial", "rho_a", f"0.5 / sqrt(1 + {r} / (150 * t))"),
        Step("Axial", "fEa", "f_plate * sqrt(1 + (0.702 * rho_a * Z)**2)"),
        Step("Knockdown, bending", "rho_m", f"0.5 / sqrt(1 + {r} / (300 * t))"),
        Step("Bending", "fEm", "f_plate * sqrt(1 + (0.702 * rho_m * Z)**2)"),
    ]
    relative_length = values[length] / values[r] / values["r_over_t"] ** 0.5
    if values["tau"] and relative_length > 3.85:
        steps.append(Step("Shear, long", "fEtau", f"0.25 * E * (t / {r})**1.5"))
    elif values["tau"]:
        steps.append(Step("Shear", "fEtau", "f_plate * sqrt(5.34**2 + (0.6 * 0.856 * Z**0.75)**2)"))
    if values["p"] > 0 and relative_length > 2.25:
        steps.append(Step("Pressure, long", "fEh", f"0.25 * E * (t / {r})**2"))
    elif values["p"] > 0:
        formula = "f_plate * sqrt(4**2 + (0.6 * 1.04 * sqrt(Z))**2)"
        steps.append(Step("Lateral pressure", "fEh", formula))
    return Section("Elastic buckling strengths", steps)


def _side(values: Values, suffix: str, check: str) -> list[Step]:
    """One side of the section. The names of the side away from the compression have a suffix."""
    meridional = f"(sigma_a {'-' if suffix else '+'} sigma_m)"
    hoop = f" - {meridional} * sigma_h + sigma_h**2" if values["p"] else ""
    shear = " + 3 * tau**2" if values["tau"] else ""
    strengths = {"sigma_a": "fEa", "sigma_m": "fEm", "sigma_h": "fEh", "tau": "fEtau"}
    if suffix:
        del strengths["sigma_m"]
    elastic = " + ".join(f"{s} / {strength}" for s, strength in strengths.items() if values[s] > 0)
    equivalent, slenderness, strength, factor = (
        name + suffix for name in ("sigma_j", "lambda_s", "fks", "gamma_m")
    )
    steps = [Step("Von Mises stress", equivalent, f"sqrt({meridional}**2{hoop}{shear})")]
    if not values[equivalent]:
        usage = f"{factor} * ({elastic})" if elastic else ""
        return [*steps, Step("Material factor", factor), Step("Utilisation", f"u_{check}", usage)]
    own_factor = min(max(0.85 + 0.6 * values[slenderness], 1.15), 1.45)
    by_code = f"min(max(0.85 + 0.6 * {slenderness}, 1.15), 1.45)"
    return [
        *steps,
        Step("Slenderness", slenderness, elastic and f"sqrt(fy / {equivalent} * ({elastic}))"),
        Step("Characteristic strength", strength, f"fy / sqrt(1 + {slenderness}**4)"),
        Step("Material factor", factor, by_code if abs(values[factor] - own_factor) < 1e-9 else ""),
        Step("Utilisation", f"u_{check}", f"{factor} * {equivalent} / {strength}"),
    ]


def _column(wall: Wall, values: Values) -> Section:
    steps = [euler_step(wall, "fE")]
    if not values["u_column"]:
        note = "No check is needed: (kL/i)² is under 2.5 E/fy, or nothing compresses the column."
        return Section("Column buckling", steps, note)
    at_failure = values["sigma_h_column"]
    if at_failure > 0 and hypot(at_failure / values["fy"], at_failure / values["fEh"]) > 1 - 1e-9:
        alone = Step("Utilisation", "u_column", "sqrt((sigma_h / fy)**2 + (sigma_h / fEh)**2)")
        note = "The hoop stress alone fails the wall before the column buckles."
        return Section("Column buckling", [*steps, alone], note)
    if values["p"]:
        hoop = "sigma_h_column"
        buckling = f" + {hoop} / fEh" if values["p"] > 0 else ""
        limit = f"(fak**2 - fak * {hoop} + {hoop}**2) / fy**2 + (fak / fEa{buckling})**2"
        steps += [
            Step("Hoop stress at failure", hoop, "sigma_h / u_column"),
            Step("Local strength", "fak", limit, implicit=True),
        ]
    else:
        steps.append(Step("Local strength", "fak", "fy / sqrt(1 + (fy / fEa)**2)"))
    stocky = values["lambda_column"] <= 1.34
    strength = "(1 - 0.28 * lambda_column**2) * fak" if stocky else "0.9 * fak / lambda_column**2"
    usage = "gamma_m * sigma_m / (u_column * fak)"
    if values["sigma_a"] > 0:
        bending = "sigma_m / (fak * (1 - sigma_a / (u_column * fE)))"
        usage = f"gamma_m / u_column * (sigma_a / fkc + {bending})"
    steps += [
        Step("Slenderness", "lambda_column", "sqrt(fak / fE)"),
        Step("Column strength", "fkc", strength),
        Step("Utilisation", "u_column", usage, implicit=True),
    ]
    note = "The utilisation is the number by which the loads must be divided to meet the check."
    return Section("Column buckling", steps, note)
