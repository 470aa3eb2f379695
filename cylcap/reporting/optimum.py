"""cylcap.optimum_report: an optimum beside the cylinder that was given, as one HTML page."""

import datetime
from typing import Any

from cylcap.common.failure_modes import describe_failure
from cylcap.common.unit_system import shown_in
from cylcap.optimising.optimum import Optimum, design_text
from cylcap.reporting.page import Destination, check_report_path, embedded, environment
from surrogate.atomic import atomic_write
from surrogate.errors import InputError

PART_HEADINGS = ("part", "given", "chosen", "next lighter", "its utilisation", "sized by")
_SIZED_BY = {
    "given": "it was not varied",
    "no_lighter_size": "there is no lighter size",
    "estimate": "the corrected estimate, with no solve",
    "surrogate": "the surrogate",
    "formula": "the formula",
}


def optimum_report(
    result: Optimum, path: Destination = None, *, units: str = "metric", title: str | None = None
) -> str:
    """The report of `cylcap.optimize`'s result, as HTML; also written to `path` if given."""
    from cylcap.plots.optimum import plot_optimum

    if not isinstance(result, Optimum):
        raise InputError("result", "must be what cylcap.optimize returns")
    check_report_path(path)
    with shown_in(units):
        template = environment().get_template("optimum.html.j2")
        page = template.render(
            optimum=result,
            basis=basis_sentences(result),
            parts=[PART_HEADINGS, *part_rows(result)],
            trials=[design_text(check["design"]) for check in result.checks],
            given={
                n: x for n, x in result.cylinder.to_dict().items() if n in result.cylinder.given
            },
            picture=embedded(plot_optimum(result)),
            title=title or "Optimised steel cylinder",
            date=datetime.date.today().isoformat(),
        )
    if path is not None:
        with atomic_write(path) as temporary:
            temporary.write_text(page, encoding="utf-8", errors="replace")
    return page


def part_rows(optimum: Optimum) -> list[tuple[str, ...]]:
    """Under PART_HEADINGS, with the mass last."""

    def cell(part: dict[str, Any], name: str) -> str:
        value = part[name]
        return "-" if value is None else f"{value:g} mm" if part["part"] == "wall" else str(value)

    rows: list[tuple[str, ...]] = [
        (
            part["part"],
            cell(part, "original") if optimum.original_mass else "-",
            *(cell(part, name) for name in ("chosen", "lighter")),
            "-" if part["utilisation"] is None else f"{part['utilisation']:.3f}",
            _SIZED_BY.get(part["sized_by"], part["sized_by"].replace("_", " ")),
        )
        for part in optimum.parts
    ]
    masses = (f"{x:.0f} kg" if x else "-" for x in (optimum.original_mass, optimum.mass))
    return [*rows, ("mass", *masses, "", "", "")]


def basis_sentences(optimum: Optimum) -> list[str]:
    """What the resistance is, and how to check it."""
    sentences = []
    if optimum.resistance is not None:
        used = (
            "" if optimum.utilisation is None else f", a utilisation of {optimum.utilisation:.3f}"
        )
        sentences.append(f"It is rated at {optimum.resistance:.5g} {optimum.unit}{used}.")
    if words := describe_failure(optimum.failure_mode):
        sentences.append(f"At failure, {words}.")
    if optimum.method != "collapse":
        return [*sentences, f"That is the design resistance by the method {optimum.method}."]
    factor = optimum.resistance_factor
    rest = f"has your factor of {factor:g}" if factor < 1 else "is not a design resistance"
    return [
        *sentences,
        f"That is the collapse load, and {rest}. Give --method gmnia for a code's. cylcap check "
        "finds the collapse load with --solve; its formula gives another answer, and counts no "
        "stringers.",
    ]
