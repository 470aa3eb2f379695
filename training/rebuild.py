"""`make models`: every shipped data set, model and card, from the design spaces in artifacts/.

Each is built in a folder of its own, and replaces the shipped files only when it is whole. Run it
again to resume.
"""

import argparse
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from surrogate.atomic import atomic_write
from surrogate.errors import FileFormatError, InputError
from surrogate.inference.model_file import load_model
from training.data.data_store import FINISHED, DataStore
from training.data.dataset import load_dataset
from training.data.earlier import earlier_cases
from training.report.card import percent
from training.space.design_space import load_space
from training.sweep.batches import Batch, Solver, describe, outdated, shell_solver, solve_batch
from training.sweep.run import sweep
from training.train import train

SHIPPED = ("bending", "axial", "mixed", "stiffened")
TAUGHT_BY = {"mixed": ("bending", "axial", "combined"), "stiffened": ("hollow",)}
"""The data sets whose labels help each fit. A label under an imposed deformation costs about a
tenth of a proportional one."""

# So many labels that the solver vouches for are solved again, and each must be within the first
# of these. One may be within the second, since round-off can move the steps near a critical point.
# All may be in a data set that only helps a fit, whose labels need only be within the fit's error.
_SPOT_CHECKS, _REPRODUCED, _ONCE = 24, 1e-3, 5e-3
_LEVELS = (0.5, 0.8, 0.9, 0.95)


def rebuild(
    artifacts: Path,
    work: Path,
    names: Sequence[str] = SHIPPED,
    *,
    retrain: bool = False,
    solver: Solver = shell_solver,
    **options: Any,
) -> Iterator[str]:
    """Bring each model up to date, and say how it stands. The `options` are those of `sweep`.

    It stops at a sweep that its `minutes` have cut short.
    """
    for name in names:
        data, model = {}, artifacts / "models" / f"{name}.h5"
        for source in (*TAUGHT_BY.get(name, ()), name):
            data[source] = _labelled(artifacts, work, source, solver, options)
            if not load_dataset(data[source]).finished:
                yield f"{source}: the sweep is unfinished; run this again to resume it"
                return
        *earlier, own = data.values()
        dataset = load_dataset(own)
        sources = [x.digest for x in (dataset, *(earlier_cases(x, dataset) for x in earlier))]
        if retrain or not model.exists() or load_model(model).record.get("sources") != sources:
            device = None if options.get("scheduler") else options.get("device")
            built = train(own, own.parent, name=name, device=device, earlier=earlier)
            # A data set that has a model of its own is shipped with that.
            for source in (x for x in data if x == name or x not in SHIPPED):
                _copy(data[source], artifacts / "data" / f"{source}.h5")
            # The model goes last, since it is the sign that the rest is in place.
            for suffix in (".png", ".md", ".h5"):
                _copy(built.with_suffix(suffix), model.with_suffix(suffix))
        yield _standing(name, load_model(model).record["test"])


def _labelled(
    artifacts: Path, work: Path, name: str, solver: Solver, options: dict[str, Any]
) -> Path:
    """The data set of this name in the working folder, solved as far as time allows."""
    space, own = load_space(artifacts / "spaces" / f"{name}.toml"), work / name / "data.h5"
    if not space.cases.audit:
        raise InputError("audit", f"a shipped data set is audited; give {name}.toml some")
    if not own.exists() and (data := artifacts / "data" / f"{name}.h5").exists():
        store = DataStore.read(data)
        if not space.differences(store.space):
            stale = outdated(solver, store.solver["version"], store.rows, space)
            only_helps = name not in SHIPPED and FINISHED in store.stages and stale.any()
            if only_helps and _reproduces(solver, store, stale, _SPOT_CHECKS):
                return data
            if _reproduces(solver, store, ~stale, 1):
                store.path = own
                store.save()
    return sweep(space, own, relabel=True, solver=solver, **options)


def _reproduces(solver: Solver, store: DataStore, among: np.ndarray, may_move: int) -> bool:
    """Whether a sample of these labels solves again, with so many only to the looser tolerance."""
    rows, space, version, moved = store.rows, store.space, describe(solver)["version"], 0
    labelled = np.flatnonzero(among & (rows["status"] == 0))
    for row in np.random.default_rng(0).permutation(labelled)[:_SPOT_CHECKS]:
        batch = Batch(row[None], rows[[row]], space.load, solver, version, edges=space.edges)
        again = solve_batch(batch, None).outcomes["capacity"][0]
        change = abs(again / rows["capacity"][row] - 1)
        moved += change > _REPRODUCED
        if moved > may_move or not change <= _ONCE:
            print(f"{space.name}: label {row} has moved, so all are solved again", file=sys.stderr)
            return False
    return True


def _copy(source: Path, target: Path) -> None:
    with atomic_write(target) as temporary:
        shutil.copyfile(source, temporary)


def _standing(name: str, test: dict[str, Any]) -> str:
    covered = {x["level"]: percent(x["coverage"]) for x in test["levels"]}
    levels = ", ".join(f"{covered[x]} at {100 * x:g} %" for x in _LEVELS if x in covered)
    errors = f"{percent(test['median_error'])}, 95th percentile {percent(test['p95_error'])}"
    return f"{name}: median error {errors}; covers {levels}"


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m training.rebuild", description=__doc__)
    parser.add_argument("names", nargs="*", default=SHIPPED, help=f"of {', '.join(SHIPPED)}")
    parser.add_argument("--retrain", action="store_true", help="even if its data are unchanged")
    parser.add_argument("--workers", type=int, help="default one a core or GPU")
    parser.add_argument("--device", choices=("cpu", "gpu"))
    parser.add_argument("--scheduler", help="solve on this Dask cluster")
    parser.add_argument("--minutes", type=float, help="stop a sweep after this long")
    args = vars(parser.parse_args(words))
    for name in set(args["names"]) - set(SHIPPED):
        parser.error(f"{name} is no shipped model")
    root, line = Path(__file__).parents[1], ""
    try:
        for line in rebuild(root / "artifacts", root / "out" / "models", **args):
            print(line, flush=True)
    except (InputError, FileFormatError, OSError) as error:
        parser.exit(2, f"{error}\n")
    return int("unfinished" in line)


if __name__ == "__main__":
    sys.exit(main())
