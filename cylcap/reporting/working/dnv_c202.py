"""The calculation of DNV-RP-C202."""

from math import hypot

from cylcap.codes.dnv_rings import LONG_BAY
from cylcap.codes.rings import STOCKY
from cylcap.codes.wall import Wall
from cylcap.reporting.working.steps import (
    Section,
    Step,
    Values,
    cone_sections,
    equivalent_sizes,
    euler_step,
    ring_steps,
    stress_steps,
)


def sections(wall: Wall, values: Values) -> list[Section]:
    ringed = bool(values.get("ringed"))
    hoop = "sigma_p" if ringed else "sigma_h"
    stresses = stress_steps(wall, values, ("sigma_a", "sigma_m", hoop, "tau"))
    found = [
        *cone_sections(wall),
        Section("Design stresses", stresses, "Compression is positive here, unlike the standard."),
        *([_between_rings(values)] if ringed else []),
        _elastic(wall, values),
        Section("Shell buckling, compressed side", _side(values, "", "shell")),
    ]
    if values["sigma_m"]:
        found.append(Section("The opposite side", _side(values, "_tension", "tension_side")))
    if values.get("u_ring"):
        found.append(_ring(values))
    elif wall.rings_act and not ringed:
        note = "The wall is checked without its rings, which are too small to add to its strength."
        found.append(Section("Rings", [], note))
    return found if wall.braced else [*found, _column(wall, values)]


def _between_rings(values: Values) -> Section:
    decay, below = "1.56 * sqrt(r * t)", "(sinh(2 * beta_R) + sin(2 * beta_R))"
    zeta = f"max(0, 2 * (sinh(beta_R) * cos(beta_R) + cosh(beta_R) * sin(beta_R)) / {below})"
    steps = [
        Step("Spacing", "l_R", "L / (n_R + 1)"),
        Step("Relative spacing", "beta_R", f"min(l_R / ({decay}), {LONG_BAY:g})"),
        Step(
            "Wall that acts with a ring",
            "l_eo",
            f"{decay} * (cosh(2 * beta_R) - cos(2 * beta_R)) / {below}",
        ),
        Step("Ring over that wall", "alpha_R", "A_R / (l_eo * t)"),
        Step("Share that reaches mid-bay", "zeta", zeta),
    ]
    places = {
        "sigma_h": ("On the compressed side", "(sigma_a + sigma_m)"),
        "sigma_h_tension": ("On the opposite side", "(sigma_a - sigma_m)"),
        "sigma_h_mean": ("At the neutral axis", "sigma_a"),
    }
    steps += [
        Step(meaning, name, f"sigma_p - alpha_R * zeta / (1 + alpha_R) * (sigma_p - nu * {stress})")
        for name, (meaning, stress) in places.items()
    ]
    return Section("Hoop stress between the rings", steps)


def _ring(values: Values) -> Section:
    tripping = values["f_T"] < STOCKY
    steps = [
        *ring_steps(values),
        Step("Least area, which it has", "A_min", "(2 / Z**2 + 0.06) * l_R * t"),
        Step(
            "Needed for meridional stress",
            "I_x",
            "(abs(sigma_a) + sigma_m) / u_ring * t * r_0**4 / (500 * E * l_R)",
        ),
        Step(
            "Needed for shear",
            "I_xh",
            "(tau / (u_ring * E))**1.6 * (r_0 / L)**0.2 * L * r_0 * t * l_R",
        ),
    ]
    if values["I_h"]:
        stress = "(abs(sigma_p - nu * sigma_a) + nu * sigma_m) * r / (r_f * (1 + alpha_R))"
        bow = "3 * E * z_t * 0.005 * r / (r_0**2 * (f_r / 2 - sigma_hR / u_ring))"
        steps += [
            Step("Radius of its free edge", "r_f"),
            Step("From the centroid to that edge", "z_t", "abs(r_f - r_0)"),
            Step("Its strength", "f_r", "fy / sqrt(1 + (fy / f_T)**2)" if tripping else "fy"),
            Step("Its hoop stress", "sigma_hR", stress),
            Step(
                "Needed for pressure",
                "I_h",
                f"sigma_p * t / u_ring * r_0**2 * l_R / (3 * E) * (1.5 + {bow})",
            ),
        ]
    steps.append(Step("Utilisation", "u_ring", "(I_x + I_xh + I_h) / I_R", implicit=True))
    note = "The utilisation is the number by which the loads must be divided to need all of I."
    if tripping:
        note += " The strength of a ring that may trip is cylcap's own estimate."
    return Section("Rings", steps, note)


def _elastic(wall: Wall, values: Values) -> Section:
    r, length = ("r", "l_R") if values.get("ringed") else equivalent_sizes(wall)
    pressed = max(values["sigma_h"], values["sigma_h_tension"]) > 0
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
    if pressed and relative_length > 2.25:
        steps.append(Step("Pressure, long", "fEh", f"0.25 * E * (t / {r})**2"))
    elif pressed:
        formula = "f_plate * sqrt(4**2 + (0.6 * 1.04 * sqrt(Z))**2)"
        steps.append(Step("Lateral pressure", "fEh", formula))
    return Section("Elastic buckling strengths", steps)


def _side(values: Values, suffix: str, check: str) -> list[Step]:
    """One side of the section. The names of the side away from the compression have a suffix."""
    meridional = f"(sigma_a {'-' if suffix else '+'} sigma_m)"
    own = "sigma_h" + suffix if values.get("ringed") else "sigma_h"
    hoop = f" - {meridional} * {own} + {own}**2" if values[own] else ""
    shear = " + 3 * tau**2" if values["tau"] else ""
    strengths = {"sigma_a": "fEa", "sigma_m": "fEm", own: "fEh", "tau": "fEtau"}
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
    at_failure, mean = (
        values["sigma_h_column"],
        "sigma_h_mean" if values.get("ringed") else "sigma_h",
    )
    if at_failure > 0 and hypot(at_failure / values["fy"], at_failure / values["fEh"]) > 1 - 1e-9:
        alone = Step("Utilisation", "u_column", f"sqrt(({mean} / fy)**2 + ({mean} / fEh)**2)")
        note = "The hoop stress alone fails the wall before the column buckles."
        return Section("Column buckling", [*steps, alone], note)
    if at_failure:
        hoop = "sigma_h_column"
        buckling = f" + {hoop} / fEh" if at_failure > 0 else ""
        limit = f"(fak**2 - fak * {hoop} + {hoop}**2) / fy**2 + (fak / fEa{buckling})**2"
        steps += [
            Step("Hoop stress at failure", hoop, f"{mean} / u_column"),
            Step("Local strength", "fak", limit, implicit=True),
        ]
    else:
        steps.append(Step("Local strength", "fak", "fy / sqrt(1 + (fy / fEa)**2)"))
    stocky = values["lambda_column"] <= 1.34
    strength = "(1 - 0.28 * lambda_column**2) * fak" if stocky else "0.9 * fak / lambda_column**2"
    usage = "gamma_b * sigma_m / (u_column * fak)"
    if values["sigma_a"] > 0:
        bending = "gamma_b * sigma_m / (fak * (1 - sigma_a / (u_column * fE)))"
        usage = f"1 / u_column * (gamma_a * sigma_a / fkc + {bending})"
    steps += [
        Step("Slenderness", "lambda_column", "sqrt(fak / fE)"),
        Step("Column strength", "fkc", strength),
        *([Step("Material factor of the force", "gamma_a")] if values["sigma_a"] > 0 else []),
        *([Step("Material factor of the moment", "gamma_b")] if values["sigma_m"] else []),
        Step("Utilisation", "u_column", usage, implicit=True),
    ]
    note = (
        "The utilisation is the number by which the loads must be divided to meet the check. Each "
        "material factor is the shell's, but the other stresses are not allowed to lower it."
    )
    return Section("Column buckling", steps, note)
