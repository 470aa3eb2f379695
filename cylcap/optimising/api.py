"""cylcap.optimize: from a moment, a mass or a pressure to a checked design."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.optimising.catalogue import CatalogueSource
from cylcap.optimising.designs import Family
from cylcap.optimising.optimum import Optimum
from cylcap.optimising.outcome import Outcome
from cylcap.optimising.problem import CylinderProblem
from cylcap.optimising.progress import Progress
from cylcap.optimising.rings import RingFamily
from cylcap.optimising.specification import (
    COLLAPSE,
    FORMULA,
    Specification,
    Walls,
    read_specification,
)
from cylcap.optimising.stringers.family import StringerFamily
from cylcap.optimising.trials import Trials, read_most
from cylcap.predicting.batching import ModelSource
from cylcap.solving.member import check_solvable
from cylcap.solving.run import check_options
from cylcap.tables import Table, check_destination, write_table
from surrogate.atomic import refuse_input
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS
from surrogate.errors import InputError

MOST_TRIALS = {"stringers": 12, "rings": 30}
_SIDES = ("outside", "inside")


def optimize(
    cylinder: Cylinder,
    *,
    moment: float | str | None = None,
    mass: float | str | None = None,
    external_pressure: float | str | None = None,
    axial_force: float | str | None = None,
    vary_thickness: Walls = False,
    catalogue: CatalogueSource = None,
    model: ModelSource = None,
    coverage: float = 0.95,
    check: bool = True,
    device: str | None = None,
    resistance_factor: float = 1.0,
    method: str | None = None,
    gamma_m: float | str | None = None,
    k_gmnia: float | str | None = None,
    constants: Mapping[str, float] | str | None = None,
    edges: str | None = None,
    first_buckling: float | str | None = None,
    weld_cost: float | str = 0.0,
    vary_side: bool = False,
    all_round: bool = False,
    trials: int | str | None = None,
    out: str | Path | None = None,
    progress: bool | None = None,
) -> Optimum:
    """The lightest stringers that carry `moment` (kN·m), the strongest within `mass` (kg), or the
    lightest rings that carry `external_pressure` (MPa). An `axial_force` (kN) may act too.

    It chooses the count, spacing and section, in place of any that the cylinder has. With
    `vary_thickness`, true or a list of plates, it chooses the wall too. `catalogue` is a list of
    sections, a table file, or a standard series such as "metric" or "flat". `vary_side` tries
    stiffeners inside and outside, and `all_round` spreads stringers evenly, for a moment from any
    direction. Every design has the cylinder's `imperfection` or `quality`, or else class B.

    `resistance_factor` times the collapse load must reach the loads. With a `method` the design
    must pass `cylcap.check` instead, with its `gamma_m`, `k_gmnia`, `constants` and `edges`. No
    wall may buckle under `first_buckling` (kN·m). `weld_cost` adds so many kg a metre of weld.

    The solver corrects an estimate in at most `trials` designs, and the refined solver has the last
    word. Without `check`, stringers rest on the surrogate's lower bound at `coverage`, and rings on
    the code's formula. A request that cannot be met raises nothing: read `feasible`. `out` is a
    file for the design and its loads, as a table that `cylcap check` reads.

    A terminal or a notebook shows the best design so far; `progress` False hides it, and True logs
    it too. Ctrl-C raises KeyboardInterrupt as usual, with that design as its attribute `partial`.
    """
    given = dict(locals())
    for name in ("check", "vary_side", "all_round"):
        if not isinstance(given[name], bool | np.bool_):
            raise InputError(name, f"must be true or false, not {given[name]!r}")
    check_options(device, False)
    spec, shown = read_specification(**given), Progress(progress)
    solved = bool(check) and spec.method != FORMULA
    if trials is not None and not solved:
        raise InputError("trials", "are the solver's, which is not run here; leave it out")
    most = read_most(trials, MOST_TRIALS["rings" if spec.pressure else "stringers"])
    if out is not None:
        check_destination(out)
        refuse_input(
            "out", out, [source for source in (catalogue, model) if isinstance(source, str | Path)]
        )

    outcomes = []
    for own in map(spec.on_side, _SIDES) if vary_side else [spec]:
        problem = CylinderProblem(_family(own, solved), device)
        search = Trials(problem, most) if solved and problem.designs.size else None
        outcomes.append(Outcome(cylinder, problem, search))

    def best() -> Optimum:
        started = [x for x in outcomes if x.trials is None or x.trials.made] or outcomes
        optimum = min(started, key=lambda outcome: outcome.rank).optimum()
        if out is not None:
            _write(out, optimum, spec)
        return optimum

    with shown.keeping(best):
        for search in (outcome.trials for outcome in outcomes if outcome.trials):
            search.run(shown)
    return best()


def _family(spec: Specification, solved: bool) -> Family:
    if spec.pressure:
        return RingFamily(spec)
    if solved:
        layout = {"stiffeners": 2, "spacing": spec.tube.radius, "stiffener": "flat:1x1"}
        check_solvable(spec.tube.replace(**layout), "gmnia")
    return StringerFamily(spec)


def _write(path: str | Path, optimum: Optimum, spec: Specification) -> None:
    """What was given and what was chosen, so that every default still follows from them."""
    echo, units = optimum.cylinder.to_dict(), FIELDS | LOAD_FIELDS
    given = optimum.cylinder.given.items()
    row = {name: value if isinstance(value, float | str) else echo[name] for name, value in given}
    row |= optimum.loads
    row = {f"{n} [{units[n].unit}]" if units[n].unit else n: value for n, value in row.items()}
    row |= dict(spec.options) | (
        {} if spec.method in (COLLAPSE, FORMULA) else {"method": spec.method}
    )
    write_table(path, Table([*row], [[value] for value in row.values()], [0]), {})
