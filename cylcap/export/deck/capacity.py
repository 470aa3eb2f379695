"""The capacity according to CalculiX: follow the path, then close in on the event that ends it."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cylcap.export.deck.calculix import CalculixError, Job, build_pivot_counter
from cylcap.export.deck.control import TOLERANCE
from cylcap.export.deck.keywords import deck_text
from cylcap.export.deck.meshing.gauge import edge_gauge
from cylcap.export.deck.model import Model
from cylcap.export.deck.path import Event, State
from surrogate.atomic import atomic_write

MOST_RUNS = 4
NO_CAPACITY_LEFT = "CalculiX finds that the held axial_force or pressure alone fails it; reduce it"


class CrossCheck(NamedTuple):
    capacity: float
    """kN·m or kN, or a load factor."""
    event: str
    margin: float
    """Width of the bracket above the capacity, as a share of it."""
    stable: bool
    """False if CalculiX may have come to this load along an unstable path."""
    dofs: int
    run_seconds: list[float]
    """CPU time of each run: the first follows the path, the rest narrow the bracket."""
    model_warnings: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        warnings = list(self.model_warnings)
        if not self.stable:
            warnings.append("CalculiX may have passed a bifurcation, so this load may be too high")
        if self.margin > TOLERANCE:
            warnings.append(f"the capacity may be up to {self.margin:.1%} above this load")
        return warnings


def follow(model: Model, job: Job) -> tuple[Event, list[State]]:
    # Without a change of geometry, a negative pivot is only rounding on the plastic plateau.
    increments = (
        x._replace(
            time=x.time - model.holding_time,
            negative_pivots=x.negative_pivots * model.large_displacements,
            rotation=x.rotation * model.large_displacements,
        )
        for x in job.increments()
        if x.time > model.holding_time
    )
    event, path = model.control.follow(increments, job)
    if event and event.load > 0:
        return event, path
    if event or (model.held and len(path) == 1):
        raise CalculixError(NO_CAPACITY_LEFT)
    reason = job.errors[0] if job.errors else "the load was still rising"
    raise CalculixError(f"CalculiX stopped before any capacity: {reason}")


def linear_bifurcation(model: Model, job: Job) -> tuple[Event, list[State]]:
    factors = [factor for factor in job.buckling_factors() if factor > 0]
    if not factors:
        raise CalculixError(f"CalculiX found no buckling factor. {' '.join(job.errors)}")
    return Event("bifurcation", min(factors) * model.trial_factor, 0.0, 0.0, 0.0), []


def calculix_capacity(
    model: Model, folder: Path, density: float = 1.0, runs: int = MOST_RUNS
) -> CrossCheck:
    """Run CalculiX to the first instability. `folder` keeps the decks and their output."""
    folder.mkdir(parents=True, exist_ok=True)
    pivot_counter, mesh, run_seconds = build_pivot_counter(folder), model.mesh(density), []
    for run in range(1, runs + 1):
        deck = folder / f"run{run}.inp"
        with atomic_write(deck) as temporary:
            temporary.write_text(deck_text(model, mesh))
        with Job(deck, pivot_counter, edge_gauge(mesh)) as job:
            event, path = (linear_bifurcation if model.analysis == "lba" else follow)(model, job)
        run_seconds.append(round(job.cpu_seconds, 2))
        if (control := model.control.narrowed(event)) is None:
            break
        model = replace(model, control=control)
    stable = not any(state.negative_pivots for state in path if state.deformation <= event.after)
    if model.needs_pressure_stiffness:
        stable &= event.name != "bifurcation" and mesh.structure.deviation is not None
    found = float(event.load), event.name, float(event.bracket), stable
    return CrossCheck(*found, mesh.coordinates.size, run_seconds, model.warnings)
