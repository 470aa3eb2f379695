"""The calculation of EN 1993-1-6, in either edition."""

from cylcap.codes.wall import Wall
from cylcap.reporting.working import en_pressure
from cylcap.reporting.working.en_pressure import class_letter, curve_steps
from cylcap.reporting.working.steps import (
    Section,
    Step,
    Values,
    cone_sections,
    equivalent_sizes,
    euler_step,
    stress_steps,
)
from surrogate.cylinder.defaults import COLUMN_CURVES


def sections(wall: Wall, values: Values) -> list[Section]:
    """Those for the loads that act. The meridional resistance is always given."""
    draft = "eta_x" in values
    stresses = stress_steps(wall, values, ("sigma_N", "sigma_M", "sigma_theta", "tau_Ed"))
    stresses.append(Step("Meridional compression", "sigma_x_Ed", "max(sigma_N + sigma_M, 0)"))
    found = [
        *cone_sections(wall),
        *en_pressure.wind(wall, values),
        Section("Design stresses", stresses, "Compression is positive."),
        _meridional(wall, values, draft),
    ]
    if not draft:
        found += en_pressure.resistances(wall, values)
    if values["tau_Ed"]:
        found.append(_shear(wall, values, draft))
    acting = [name for name in ("meridional", "hoop", "shear") if values.get(f"u_{name}")]
    if len(acting) > 1:
        found.append(_interaction(values, acting, draft))
    if values["u_column"]:
        found.append(_column(wall, values))
    return [*found, _yield(values)]


def _meridional(wall: Wall, values: Values, draft: bool) -> Section:
    r, length = equivalent_sizes(wall)
    omega = values["omega"]
    steps = [Step("Relative length", "omega", f"{length} / sqrt({r} * t)")]
    if wall.free_top:
        steps.append(Step("Free top: cylcap's own lower bound", "C_x"))
    elif omega <= 1.7:
        steps.append(Step("Short, ω ≤ 1.7", "C_x", "1.36 - 1.83 / omega + 2.07 / omega**2"))
    elif draft or omega <= 0.5 * values["r_over_t"]:
        steps.append(Step(f"Medium, ω ≤ {1.43 if draft else 0.5} r/t", "C_x"))
    else:
        formula = f"max(0.6, 1 + 0.2 / C_xb * (1 - 2 * omega * t / {r}))"
        steps += [Step(f"Edges {wall.edges}", "C_xb"), Step("Long, ω > 0.5 r/t", "C_x", formula)]
    steps += [
        Step("Critical stress", "sigma_x_cr", f"0.605 * E * C_x * t / {r}"),
        Step("Slenderness", "lambda_x", "sqrt(fy / sigma_x_cr)"),
        Step(f"Fabrication class {class_letter(wall)}", "Q"),
        Step("Imperfection", "delta_over_t", f"sqrt({r} / t) / Q"),
    ]
    if draft:
        steps += _draft_curve(values)
    else:
        alpha = "0.62 / (1 + 1.91 * delta_over_t**1.44)"
        steps += [Step("Elastic reduction", "alpha_x", alpha), *curve_steps(values, "x", 0.2)]
    steps.append(Step("Design resistance", "sigma_x_Rd", "chi_x * fy / gamma_m"))
    note = ""
    if en_pressure.bending_resistance(values) != "sigma_x_Rd":
        factor = f"max(0.6, 1 + 0.2 / 6 * (1 - 2 * omega * t / {r}))"
        steps += [
            Step("In bending, as BC1-BC1", "C_xM", factor),
            Step("Slenderness", "lambda_xM", "lambda_x * sqrt(C_x / C_xM)"),
            curve_steps(values, "x", 0.2, "lambda_xM", "chi_xM")[-1],
            Step("Design resistance in bending", "sigma_xM_Rd", "chi_xM * fy / gamma_m"),
        ]
        note = "The higher resistance in bending is cylcap's own, from bifurcation analyses."
    name = "u_unpressurised" if en_pressure.is_stiffened(values) else "u_meridional"
    steps.append(Step("Utilisation", name, en_pressure.meridional_usage(values, "sigma_M")))
    return Section("Meridional buckling", steps, note)


def _draft_curve(values: Values) -> list[Step]:
    steps = [
        Step("Elastic reduction", "alpha_x", "0.83 / (1 + 2.2 * delta_over_t**0.75)"),
        Step("Plastic range", "beta_x", "1 - 0.75 / (1 + 1.1 * delta_over_t)"),
        Step("Plastic limit", "lambda_xp", "sqrt(alpha_x / (1 - beta_x))"),
    ]
    if values["lambda_x"] >= values["lambda_xp"]:
        return [*steps, Step("Elastic buckling", "chi_x", "alpha_x / lambda_x**2")]
    if values["lambda_x"] <= 0.1:
        return [*steps, Step("Hardening", "chi_x", "1.1 - 0.1 * lambda_x / 0.1")]
    share = "(lambda_x - 0.1) / (lambda_xp - 0.1)"
    return [
        *steps,
        Step("Exponent at the squash limit", "eta_x0", "1.35 - 0.1 * delta_over_t"),
        Step("Exponent at the plastic limit", "eta_xp", "1 / (0.45 + 0.72 * delta_over_t)"),
        Step("Exponent", "eta_x", f"eta_x0 + (eta_xp - eta_x0) * ({share})"),
        Step("Elastic-plastic buckling", "chi_x", f"1 - beta_x * ({share})**eta_x"),
    ]


def _shear(wall: Wall, values: Values, draft: bool) -> Section:
    steps, r, omega = [], "r", "omega"
    if wall.conical:
        r, omega, rho = "radius_tau", "omega_tau", "sqrt((r + r_top) / (2 * r_small))"
        steps += [
            Step("Equivalent radius", r, f"(1 + {rho} - 1 / {rho}) * r_small * cos_taper"),
            Step("Relative length", omega, f"L / sqrt({r} * t)"),
        ]
    if wall.free_top:
        steps.append(Step("Free top: cylcap's own lower bound", "C_tau"))
    elif values[omega] < 10 and draft:
        a = "120 - 130 / (1 + 0.015 * r / t)"
        if not wall.clamped:
            a = "70 - 75 / (1 + 0.015 * (r / t)**1.1)"
        steps += [
            Step("Clamped edges" if wall.clamped else "Pinned edges", "a_tau", a),
            Step("Exponent", "b_tau", "3 - 5 / (1 + 0.4 * (r / t)**0.6)"),
            Step("Short, ω < 10", "C_tau", "sqrt(1 + a_tau / omega**b_tau)"),
        ]
    elif values[omega] < 10:
        steps.append(Step("Short, ω < 10", "C_tau", f"sqrt(1 + 42 / {omega}**3)"))
    elif values[omega] <= 8.7 * values[r] / values["t"]:
        steps.append(Step("Medium, ω ≤ 8.7 r/t", "C_tau"))
    else:
        steps.append(Step("Long, ω > 8.7 r/t", "C_tau", f"sqrt({omega} * t / {r}) / 3"))
    alpha = Step(f"Elastic reduction, class {class_letter(wall)}", "alpha_tau")
    if draft:
        alpha = Step("Elastic reduction", "alpha_tau", "0.96 / (1 + 0.5 * delta_over_t)")
    steps += [
        Step("Critical stress", "tau_cr", f"0.75 * E * C_tau * t / ({r} * sqrt({omega}))"),
        Step("Slenderness", "lambda_tau", "sqrt(fy / (sqrt(3) * tau_cr))"),
        alpha,
        *curve_steps(values, "tau", 0.4),
        Step("Design resistance", "tau_Rd", "chi_tau * fy / (sqrt(3) * gamma_m)"),
        Step("Utilisation", "u_shear", "tau_Ed / tau_Rd"),
    ]
    return Section("Shear buckling", steps)


def _interaction(values: Values, acting: list[str], draft: bool) -> Section:
    exponents = {
        "meridional": ("k_x", "1 + chi_x**2" if draft else "1.25 + 0.75 * chi_x"),
        "hoop": ("k_theta", "1.25 + 0.75 * chi_theta"),
        "shear": ("k_tau", "1.5 + 0.5 * chi_tau**2" if draft else "1.75 + 0.25 * chi_tau"),
    }
    steps = [Step(f"{name.capitalize()} exponent", *exponents[name]) for name in acting]
    coupled = {"meridional", "hoop"} <= set(acting)
    if coupled:
        steps.append(Step("Coupling", "k_i", "(chi_x * chi_theta)**2"))
    shares = {name: f"u_{name}" for name in acting}
    if values.get("u_elephant_foot"):
        shares["meridional"] = "max(u_meridional, u_elephant_foot)"

    def left_side(form: str, without: str = "") -> str:
        own = {name: form.format(share) for name, share in shares.items() if name != without}
        terms = " + ".join(f"{share}**{exponents[name][0]}" for name, share in own.items())
        if coupled and not without:
            terms += f" - k_i * {own['meridional']} * {own['hoop']}"
        return terms

    def solved(meaning: str, name: str, without: str = "") -> Step:
        return Step(meaning, name, left_side(f"({{}} / {name})", without), implicit=True)

    steps.append(Step("Sum, at most 1", "interaction_sum", left_side("{}")))
    if coupled:
        steps += [
            solved("All together", "u_together"),
            solved("At the neutral axis", "u_no_meridional", "meridional"),
            solved("Without the pressure", "u_no_hoop", "hoop"),
            Step("Utilisation", "u_interaction", "max(u_together, u_no_meridional, u_no_hoop)"),
        ]
    else:
        steps.append(solved("Utilisation", "u_interaction"))
    note = (
        "The greatest stresses are taken to act at one point. The sum is not proportional to the "
        "loads, so the utilisation is the number by which they must be divided to make it 1."
    )
    return Section("Interaction", steps, note)


def _column(wall: Wall, values: Values) -> Section:
    steps = [
        euler_step(wall, "sigma_euler"),
        Step("Against 4 % of it", "u_exempt", "sigma_N / (0.04 * sigma_euler)"),
    ]
    if values["u_exempt"] <= values["u_member"]:
        steps.append(Step("Utilisation", "u_column", "u_exempt"))
        note = "By EN 1993-1-1, a force under 4 % of the Euler load needs no column check."
        return Section("Column buckling", steps, note)
    amplified = "(1 + 0.6 * min(lambda_column, 1) * n_column / u_member)"
    phi = f"(1 + {COLUMN_CURVES[wall.column_curve]} * (lambda_column - 0.2) + lambda_column**2) / 2"
    chi = "min(1, 1 / (phi_column + sqrt(phi_column**2 - lambda_column**2)))"
    steps += [
        Step("Slenderness", "lambda_column", "sqrt(chi_x * fy / sigma_euler)"),
        Step(f"Curve {wall.column_curve}", "phi_column", phi),
        Step("Reduction", "chi_column", chi),
        Step("Share of the force", "n_column", "sigma_N / (chi_column * sigma_x_Rd)"),
        Step(
            "Share of the moment", "m_column", f"sigma_M / {en_pressure.bending_resistance(values)}"
        ),
        Step("Member", "u_member", f"(n_column + {amplified} * m_column) / u_member", True),
        Step("Utilisation", "u_column", "min(u_member, u_exempt)"),
    ]
    note = (
        "EN 1993-1-1, 6.3.3 and Annex B, for a uniform moment. cylcap puts the wall's buckling "
        "stress in the place of the yield stress."
    )
    return Section("Column buckling", steps, note)


def _yield(values: Values) -> Section:
    bending = "sigma_M + sigma_oval" if values.get("sigma_oval") else "sigma_M"
    shear = " + 3 * tau_Ed**2" if values["tau_Ed"] else ""
    hoop = " + sigma_t_Ed * sigma_theta + sigma_theta**2" if values["sigma_theta"] > 0 else ""
    equivalent = f"sqrt(sigma_t_Ed**2{hoop}{shear})" if hoop or shear else "sigma_t_Ed"
    steps = [Step("Meridional tension", "sigma_t_Ed", f"max({bending} - sigma_N, 0)")]
    if values["sigma_theta"] < 0:
        steps.append(Step("Meridional compression", "sigma_c_Ed", f"max({bending} + sigma_N, 0)"))
        compressed = f"sqrt(sigma_c_Ed**2 - sigma_c_Ed * sigma_theta + sigma_theta**2{shear})"
        equivalent = f"max({equivalent}, {compressed})"
    steps += [
        Step("Von Mises stress", "sigma_eq_Ed", equivalent),
        Step("Utilisation", "u_yield", "gamma_m * sigma_eq_Ed / fy"),
    ]
    note = "The buckling rules ignore tension, so cylcap adds this check, with the same factor."
    return Section("Yield where the wall is in tension", steps, note)
