"""EN 1993-1-6's calculation under wind, external pressure and internal pressure."""

from cylcap.codes.en_resistances import SMEARED_RINGS
from cylcap.codes.pressure.wind import PATTERN
from cylcap.codes.rings import STOCKY
from cylcap.codes.wall import Wall, by_class
from cylcap.reporting.working.steps import Section, Step, Values, equivalent_sizes, ring_steps

_UNCONFIRMED = "This rule is unconfirmed as the standard's. It is a fit to "


def class_letter(wall: Wall) -> str:
    return str(by_class(wall.Q, "A", "B", "C"))


def curve_steps(
    values: Values, stress: str, squash: float, slenderness: str = "", chi: str = ""
) -> list[Step]:
    """The capacity curve of 2007. The last two names default to those of the stress."""
    slenderness, limit = slenderness or f"lambda_{stress}", f"lambda_{stress}p"
    if values[slenderness] >= values[limit]:
        meaning, formula = "Elastic buckling", f"alpha_{stress} / {slenderness}**2"
    elif values[slenderness] > squash:
        meaning = "Elastic-plastic buckling"
        formula = f"1 - 0.6 * ({slenderness} - {squash}) / ({limit} - {squash})"
    else:
        meaning, formula = f"Stocky, λ ≤ {squash}", ""
    return [
        Step("Plastic limit", limit, f"sqrt(alpha_{stress} / (1 - 0.6))"),
        Step(meaning, chi or f"chi_{stress}", formula),
    ]


def bending_resistance(values: Values) -> str:
    """The name of the design resistance to the moment's stress."""
    return "sigma_xM_Rd" if values["sigma_xM_Rd"] > values["sigma_x_Rd"] else "sigma_x_Rd"


def meridional_usage(values: Values, bending: str) -> str:
    resistance = bending_resistance(values)
    if values["sigma_N"] > 0 and resistance != "sigma_x_Rd":
        return f"sigma_N / sigma_x_Rd + ({bending}) / {resistance}"
    return f"max(sigma_N + {bending}, 0) / {resistance}"


def is_stiffened(values: Values) -> bool:
    """Whether internal pressure lowers the meridional utilisation."""
    return values["sigma_theta"] < 0 and values["u_unpressurised"] > values["u_meridional"]


def wind(wall: Wall, values: Values) -> list[Section]:
    if not values["q_w"]:
        return []
    radius, _ = equivalent_sizes(wall)
    factor, omega = ("1", "omega_theta_bay") if wall.rings_act else ("C_theta", "omega_theta")
    uniform = f"min(max(0.46 * (1 + 0.1 * sqrt({factor} * {radius} / ({omega} * t))), 0.65), 1)"
    steps = [Step("Equivalent uniform pressure", "k_w", uniform)]
    r = "r_large" if wall.conical else "r"
    harmonics = [f"{a} {'-' if b < 0 else '+'} {abs(b)} * 2 * {r} / L" for a, b in PATTERN]
    if wall.wind_forces:
        steps += [
            Step("Base shear", "V_w", f"pi * {r} * L * q_w * ({harmonics[1]})"),
            Step("Base moment", "M_w", "V_w * L / 2"),
        ]
    span = f"L**2 / ({2 if wall.free_top else 8} * {r}**2)"
    shares = " + ".join(
        f"abs({harmonic}) * min({n**2} * {span}, sqrt(12 * (1 - nu**2)) * {r} / ({n**2 - 1} * t))"
        for n, harmonic in enumerate(harmonics)
        if n > 1
    )
    steps.append(Step("Meridional stress of ovalling", "sigma_oval", f"q_w * {r} / t * ({shares})"))
    note = (
        "The pattern is that of EN 1993-4-1, Annex C. The stress of ovalling is cylcap's own bound "
        "for its harmonics 2 to 4, by semi-membrane theory."
    )
    return [Section("Wind", steps, note)]


def resistances(wall: Wall, values: Values) -> list[Section]:
    """The checks that pressure brings, of those that act."""
    found = [_stiffened(values)] if is_stiffened(values) else []
    if values["u_elephant_foot"]:
        found.append(_elephant_foot(wall, values))
    if values["u_ovalling"]:
        usage = meridional_usage(values, "sigma_M + sigma_oval")
        found.append(
            Section("Meridional buckling with ovalling", [Step("Utilisation", "u_ovalling", usage)])
        )
    return [*found, _hoop(wall, values)] if values["u_hoop"] else found


def _stiffened(values: Values) -> Section:
    share = "sigma_theta_pe / (sigma_theta_pe + 0.3 * sigma_x_cr / sqrt(alpha_x))"
    steps = [
        Step(
            "Hoop tension at failure", "sigma_theta_pe", "abs(sigma_theta) / max(u_meridional, 1)"
        ),
        Step("Elastic reduction", "alpha_xpe", f"alpha_x + (1 - alpha_x) * {share}"),
        *curve_steps(values, "xpe", 0.2, "lambda_x"),
        Step("Design resistance", "sigma_xpe_Rd", "chi_xpe * fy / gamma_m"),
        Step("Utilisation", "u_meridional", "sigma_x_Ed / sigma_xpe_Rd"),
    ]
    note = (
        f"{_UNCONFIRMED}Teng and Rotter's results. The pressure is tried both held and growing "
        "with the other loads, and the lower resistance counts."
    )
    return Section("Meridional buckling with internal pressure", steps, note)


def _elephant_foot(wall: Wall, values: Values) -> Section:
    r, _ = equivalent_sizes(wall)
    s = f"({r} / (400 * t))"
    alpha = (
        f"(1 - (sigma_theta_pp / fy)**2) * (1 - 1 / (1.12 + {s}**1.5))"
        f" * (({s}**2 + 1.21 * lambda_xpp**2) / ({s} * ({s} + 1)))"
    )
    direct = "sigma_N + sigma_M + sigma_oval" if values["sigma_oval"] else "sigma_x_Ed"
    stress = f"max({direct}, u_column * sigma_x_Rd)" if values["u_column"] else direct
    steps = [
        Step("Greatest compression", "sigma_x_foot", stress),
        Step("Hoop tension at failure", "sigma_theta_pp", "abs(sigma_theta) / u_elephant_foot"),
        Step("Slenderness", "lambda_xpp", f"sqrt(fy * {r} / (0.605 * E * t))"),
        Step("Plastic reduction", "alpha_xpp", alpha),
        *curve_steps(values, "xpp", 0.2),
        Step("At most the fit", "chi_foot", "min(chi_xpp, alpha_xpp / lambda_xpp**2)"),
        Step("Design resistance", "sigma_xpp_Rd", "chi_foot * fy / gamma_m"),
        Step("Utilisation", "u_elephant_foot", "sigma_x_foot / sigma_xpp_Rd"),
    ]
    note = f"{_UNCONFIRMED}Rotter's results of 1990. The pressure grows with the other loads."
    return Section("Elephant's foot", steps, note)


def _hoop(wall: Wall, values: Values) -> Section:
    edges = wall.restraint if wall.hoop_length is None or wall.free_top else "BC2-BC2"
    steps, note, length = [], "", equivalent_sizes(wall)[1]
    if wall.hoop_length is not None:
        length = "L_theta"
        steps.append(Step("Uniform wall that buckles with the stepped one", length))
    if wall.rings_act:
        steps += _critical(wall, values, edges, length, "", "sigma_theta_cr_bare")
        steps += ring_steps(values)
        steps += _critical(wall, values, "BC2-BC2", "l_R", "_bay", "sigma_theta_cr_bay")
        axial = "(pi * r / L)**2"
        rings = "(waves**2 - 1) * I_R * r / (max(r_0, r)**3 * l_R * t)"
        general = f"E * (({axial} / (waves * (waves**2 + {axial})))**2 + {rings})"
        tripping = ", f_T" if values["f_T"] < STOCKY else ""
        ringed = f"min(sigma_theta_cr_bay, {SMEARED_RINGS} * sigma_general{tripping})"
        steps += [
            Step("Waves of the rings with the wall", "waves"),
            Step("Their critical stress", "sigma_general", general),
            Step("Critical stress", "sigma_theta_cr", f"max({ringed}, sigma_theta_cr_bare)"),
        ]
        note = "The rings' buckling is by Bryant's formula, which is not the standard's."
    else:
        steps += _critical(wall, values, edges, length, "", "sigma_theta_cr")
    steps += [
        Step("Slenderness", "lambda_theta", "sqrt(fy / sigma_theta_cr)"),
        Step(f"Elastic reduction, class {class_letter(wall)}", "alpha_theta"),
        *curve_steps(values, "theta", 0.4),
        Step("Design resistance", "sigma_theta_Rd", "chi_theta * fy / gamma_m"),
        Step("Utilisation", "u_hoop", "sigma_theta / sigma_theta_Rd"),
    ]
    return Section("Hoop buckling", steps, note)


def _critical(
    wall: Wall, values: Values, edges: str, length: str, suffix: str, name: str
) -> list[Step]:
    """The critical hoop stress `name` of one length of wall, whose other names have the suffix."""
    r, _ = equivalent_sizes(wall)
    omega, factor, short = (own + suffix for own in ("omega_theta", "C_theta", "C_theta_s"))
    steps = [
        Step("Relative length", omega, f"{length} / sqrt({r} * t)"),
        Step(f"Edges {edges}", factor),
    ]
    is_short = values[omega] < 20 * values[factor]
    if is_short and not wall.free_top:
        held = f"1.5 + 10 / {omega}**2 - 5 / {omega}**3"
        fit = held if edges == "BC1-BC1" else f"1 + 3 / {omega}**1.35"
        steps.append(Step("Short", short, f"max({fit}, {factor})"))
        meaning, formula = "Critical stress", f"0.92 * E * {short} * t / ({omega} * {r})"
    elif is_short or values[omega] <= 1.63 * values[factor] * values["r_over_t"]:
        meaning = "Critical stress, medium length"
        formula = f"0.92 * E * {factor} * t / ({omega} * {r})"
    else:
        meaning = "Critical stress, long"
        formula = f"E * (t / {r})**2 * (0.275 + 2.03 * ({factor} * {r} / ({omega} * t))**4)"
    return [*steps, Step(meaning, name, formula)]
