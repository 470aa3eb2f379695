"""The model card: what a model covers, how it was made and how it tested."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from surrogate.atomic import atomic_write
from surrogate.cylinder.defaults import FORMS, WORST_FORM
from surrogate.inference.domain import TOWER_LIKE
from surrogate.inference.measures import MEASURES
from surrogate.inference.model import Model
from training.data.dataset import Dataset
from training.report.assessment import UNSAFE
from training.report.card_plot import plot_card

_FIGURES = {
    "median_error": "median error",
    "p95_error": "95th percentile",
    "worst_error": "worst",
    "coverage": "covered",
    "half_width": "median half-width",
}


def write_card(model: Model, dataset: Dataset, path: Path) -> None:
    """Markdown at `path`, with its picture beside it."""
    picture, test = path.with_suffix(".png"), model.record["test"]
    blocks = list(_introduction(model))
    if test is None:
        blocks.append("**Untested:** the data set has no converged test case.")
    else:
        with atomic_write(picture) as temporary:
            plot_card(model, dataset).savefig(temporary, dpi=110)
        blocks += _accuracy(test)
        blocks.append(f"![Errors and coverage](<{picture.name}>)")
    blocks += [*_rrd(model), *_domain(model), *_making(model)]
    with atomic_write(path) as temporary:
        temporary.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")


def percent(share: float) -> str:
    return f"{100 * share:.{2 if share < 0.1 else 1}f} %"


def _table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _introduction(model: Model) -> Iterator[str]:
    kind = "ring-stiffened" if "rings" in model.domain else "unstiffened"
    kind = "stiffened" if model.stiffened else kind
    load = "bending with an axial force" if model.edges else model.loading.title
    if model.mixes:
        load += f" that grow together ({', '.join(model.mixes).replace('_', ' ')}), as a factor"
    if model.mixes or model.form == WORST_FORM:
        load += ", with the worst form of imperfection that their class allows"
    elif model.form:
        load += f", with the {list(FORMS)[int(model.form)]} as their imperfection"
    yield f"# Model card: {model.name}"
    yield (
        f"Predicts the solver's {model.analysis.upper()} capacity of {kind} cylinders under "
        f"{load}. Every figure here compares the model with the solver. None compares "
        "it with a physical test, and its bounds are not a design safety factor."
    )
    if pending := model.record["data"]["pending"]:
        yield f"Its sweep was stopped with {pending} planned solves not done."


def _accuracy(test: dict[str, Any]) -> Iterator[str]:
    left_out = (
        f"The figures leave out {test['left_out']} more, for which the solver gave no capacity or "
        "the model claimed no coverage. "
    )
    yield "## Test cases"
    yield (
        f"{test['cases']} random cases played no part in fitting or calibration. "
        f"{left_out if test['left_out'] else ''}"
        "The intervals are the 95 % ones; *unsafe* counts lower bounds more "
        f"than {100 * UNSAFE:g} % above the solver. The likely failure mode is the solver's in "
        f"{percent(test['mode_agrees'])} of the cases."
    )
    if test["moment"]:
        yield (
            "Each solved force and moment is a point of the interaction surface, so its true load "
            "factor is 1. The first two tables are of that factor. The force's share is of the "
            "squash load in tension, and of the straight tube's axial capacity in compression."
        )
    yield _parts_table({"**all**": test, **test["parts"]})
    yield (
        f"The highest prediction is {1 + test['highest']:.3f} times the solver's, and the highest "
        f"lower bound {1 + test['highest_lower']:.3f} times."
    )
    yield _levels_table(test["levels"])
    if cans := test["tower_like"]:
        spans = (f"{low:g} to {high:g}" for low, high in TOWER_LIKE)
        yield (
            "The same follows for the {} cans like a tower's: r/t {}, L/r {} and δ/√(rt) {}."
        ).format(cans[0]["cases"], *spans)
        yield _levels_table(cans)
    if first := test["first_buckling"]:
        yield (
            f"The first buckling load has a median error of {percent(first['median_error'])} and a "
            f"95th percentile of {percent(first['p95_error'])}. Its lower bound holds in "
            f"{percent(first['holds'])} of the cases."
        )
    if test["moment"]:
        yield (
            "The moment at a given force follows. It falls to 0 at the axial capacity, so there a "
            "small error in that capacity is a large share of the moment."
        )
        yield _parts_table(test["moment"])


def _levels_table(levels: list[dict[str, Any]]) -> str:
    return _table(
        ["coverage asked for", "covered", "median half-width", "unsafe"],
        (
            [percent(x["level"]), percent(x["coverage"]), percent(x["half_width"]), x["unsafe"]]
            for x in levels
        ),
    )


def _parts_table(parts: dict[str, Any]) -> str:
    return _table(
        ["cases", "count", *_FIGURES.values(), "unsafe"],
        (
            [label, part["cases"], *(percent(part[key]) for key in _FIGURES), part["unsafe"]]
            for label, part in parts.items()
        ),
    )


def _rrd(model: Model) -> Iterator[str]:
    yield "## RRD parameters"
    if not model.has_rrd:
        yield f"None: {model.record['no_rrd']}."
        return
    if (rrd := (model.record["test"] or {}).get("rrd")) is None:
        yield "**Untested:** the data set has no complete test curve."
        return
    yield (
        f"The 95 % bounds were calibrated on {len(model.ensembles['curve'].scores)} solver curves. "
        f"On {rrd['curves']} others they hold {percent(rrd['coverage'])} of the extracted values. "
        "kappa is calibrated and tested on single MNIA cases. Errors and widths are absolute."
    )
    sizes = ("median", "median_error", "half_width")
    yield _table(
        ["parameter", "count", "median value", "median error", "median half-width", "covered"],
        (
            [name, x["cases"], *(f"{x[key]:.4f}" for key in sizes), percent(x["coverage"])]
            for name, x in rrd["parameters"].items()
        ),
    )
    yield (
        "The capacity curve over the solver's points of the test curves. The extracted parameters "
        "show what the form of the curve itself costs."
    )
    yield _table(
        ["parameters", "points", "least", "5th percentile", "median", "95th", "greatest"],
        (
            [source, x["points"], *(f"{ratio:.3f}" for ratio in x["quantiles"])]
            for source, x in rrd["rebuilt"].items()
        ),
    )


def _domain(model: Model) -> Iterator[str]:
    yield "## Domain"
    yield "A cylinder is in the domain if it is within every row."
    if fixed := ", ".join(f"`{name}` = {value}" for name, value in model.fixed.items()):
        yield f"A cylinder that gives no value of its own takes {fixed}."
    if model.edges:
        yield "The greatest compression is the axial capacity itself, whatever the rows say."
    yield _table(
        ["input", "measure", "range"],
        (
            [
                f"`{MEASURES[name].field}`",
                MEASURES[name].label,
                f"{low:g}" if low == high else f"{low:g} to {high:g}",
            ]
            for name, (low, high) in model.domain.items()
        ),
    )


def _making(model: Model) -> Iterator[str]:
    record = model.record
    data, settings, audit = record["data"], record["settings"], record["data"]["audit"]
    first, *others = model.ensembles["capacity"].members
    distilled = "" if others else f"They were distilled into one, {len(first[0][1])} units wide. "
    yield "## Data and training"
    columns = ("analysis", "role", "cases", "failed")
    yield _table(columns, ([row[name] for name in columns] for row in data["roles"]))
    yield (
        f"Labels are from solver version {record['solver'].get('version')}, and took "
        f"{data['cpu_seconds']:.0f} CPU s. An audit solved {audit['solved_again']} training cases "
        f"again more finely: it changed {audit['changed']} by over 1 % and withdrew "
        f"{audit['withdrawn']}."
    )
    if earlier := record["earlier"]:
        sets = " and ".join(f"{x['cases']} from solver version {x['solver']}" for x in earlier)
        yield (
            f"Rough labels helped the fit: {sets}. They played no part in the calibration or the "
            "test."
        )
    if tuning := record["tuning"]:
        yield (
            f"Each of these settings was fitted without {tuning['cases']} of the training cases, "
            "and judged on those. No calibration or test case played a part in the choice."
        )
        *names, _ = tuning["trials"][0]
        rows = ([*(x[name] for name in names), percent(x["mean_error"])] for x in tuning["trials"])
        yield _table([*names, "mean error"], rows)
    yield (
        f"{settings['members']} networks of {settings['depth']} × {settings['width']} units took "
        f"{settings['steps']} steps each, from seed {record['seeds']['training']}. {distilled}"
        "Training, "
        f"calibration and testing took {record['cpu_seconds']} CPU s. The design space:"
    )
    yield f"```toml\n{record['space'].strip()}\n```"
