"""The shipped surrogates against solves that are in no data set, through the public functions.

python -m benchmarks.results.fresh_cases [NAMES] [--count N] [--cans N]
    solves those that are not yet stored, and rewrites that part of docs/reference/surrogates.md
"""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import cylcap
from benchmarks.pages import ROOT, publish, signed, table
from benchmarks.resuming import resumed
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import AXIAL, MIX_GROUPS, MIXABLE, MIXED
from surrogate.inference.interaction_cautions import COLUMN_GOVERNS
from training.data.data_store import groups_in
from training.data.dataset import load_dataset
from training.report.card import percent
from training.space.definition import Cases, Companions, DesignSpace
from training.space.design_space import load_space
from training.sweep.batches import shell_solver
from training.sweep.sampling import can_rows, planned_rows

NAMES, LEVELS = ("bending", "axial", "mixed"), (0.5, 0.8, 0.9, 0.95)
STORES = Path(__file__).parent / "fresh"
_SEED, _MOST, _BATCH = 2027, 2000, 20
_WALL, _MODULUS = 10.0, 190_000.0


def drawn(space: DesignSpace, cans: bool) -> np.ndarray:
    """As the calibration cases are, from another seed, and in an order that can be cut short."""
    spaces = (space, *space.widenings)
    scale = _MOST / sum(x.cases.calibration for x in spaces)
    first, *wider = (
        replace(x, cases=Cases(0, round(scale * x.cases.calibration), 0, 0, 0), rrd=Companions())
        for x in (replace(x, seed=_SEED + space.seed) for x in spaces)
    )
    space, draw = replace(first, widenings=tuple(wider), cans=_MOST), (planned_rows, can_rows)[cans]
    rows = np.concatenate([draw(space, number) for number in range(len(spaces))])
    if space.loads:
        # A moment alone goes to the bending model, and an internal pressure takes two solves.
        rows = rows[(rows["axial_stress"] != 0) & (rows["internal_pressure"] == 0)]
    return np.random.default_rng(_SEED).permutation(rows)


def solved(space: DesignSpace, cans: bool, count: int) -> tuple[Groups, np.ndarray]:
    """At least this many cases, and all that are stored, with NaN where the solver gave none."""
    rows, store = drawn(space, cans), STORES / f"{space.name}{'-cans' * cans}.json"
    done = len(json.loads(store.read_text())["answers"]) if store.exists() else 0
    batches = rows[: _BATCH * min(max(count // _BATCH, done), len(rows) // _BATCH)]

    def solve(batch: np.ndarray) -> list[float]:
        found = shell_solver(groups_in(batch, space.load), space.load, space.analysis, 0, None)
        return [float(f"{x:.6g}") for x in found["capacity"]]

    answers = resumed(store, batches.reshape(-1, _BATCH), solve)
    return groups_in(batches, space.load), np.array(answers, float).ravel()


def stringers_of(groups: Groups) -> dict[str, Any]:
    """As fields of a cylinder. They must all be on one side."""
    if not np.any(groups["stringers"]):
        return {}
    sizes = (_WALL * groups[f"stringer_{x}"] for x in ("depth", "width", "wall", "flange"))
    return {
        "stiffeners": groups["stringers"],
        "spacing": _WALL * groups["spacing"],
        "stiffener": cylcap.Section(*sizes),
        "stiffener_fy": _MODULUS * groups["stringer_fy_over_E"],
        "stiffener_side": "outside" if groups["stringer_side"][0] > 0 else "inside",
        "residual_stress": groups["residual_stress"],
    }


def answered(groups: Groups, load: str, coverage: float) -> tuple[Any, np.ndarray]:
    """The public result, with its value and bounds in the solver's units."""
    radius = _WALL * groups["r_over_t"]
    force = groups["axial_stress"] * AXIAL.section_modulus(groups["r_over_t"])
    tubes = cylcap.Cylinder(
        **{"radius": radius, "thickness": _WALL, "E": _MODULUS, "nu": groups["nu"]},
        length=groups["omega"] * np.sqrt(radius * _WALL),
        imperfection=_WALL * groups["delta_over_t"],
        fy=_MODULUS * groups["fy_over_E"],
        hardening=groups["hardening"],
        axial_force=force * AXIAL.scale(_MODULUS, _WALL),
        **stringers_of(groups),
    )
    if load != MIXED.name:
        found = cylcap.predict(tubes := tubes.replace(load=load), coverage=coverage)
        return found, np.array([found.capacity, found.lower, found.upper]) / tubes.capacity_scale
    loads = {name: groups[name] * MIXABLE[name].scale(_MODULUS, _WALL) for name in MIX_GROUPS}
    found = cylcap.load_factor(tubes, **loads, coverage=coverage)
    return found, np.array([found.load_factor, found.lower, found.upper])


def compared(groups: Groups, truth: np.ndarray, load: str) -> np.ndarray:
    """A row for each case in the domain: the value and the lower bound over the solver's, whether
    the column curve governs, and whether each level covers it."""
    found, ends = answered(groups, load, LEVELS[-1])
    governs = dict(found.warning_masks).get(COLUMN_GOVERNS, np.zeros(len(truth)))
    bounds = (answered(groups, load, level)[1][1:] for level in LEVELS)
    covered = [(low <= truth) & (truth <= high) for low, high in bounds]
    return np.stack([*ends[:2] / truth, governs, *covered], 1)[found.in_domain & np.isfinite(truth)]


def figures(cases: np.ndarray) -> dict[str, Any]:
    """Where the column curve governs, the answer is meant to be under the solver's, whose tube is
    straight. So such cases count only towards the highest."""
    straight = cases[cases[:, 2] == 0]
    return {
        "cases": len(cases),
        "errors": np.quantile(np.abs(straight[:, 0] - 1), [0.5, 0.95]),
        "highest": cases[:, :2].max(0) - 1,
        "covered": straight[:, 3:].mean(0).tolist(),
    }


def cells(cases: np.ndarray) -> list[Any]:
    own = figures(cases)
    covered = ", ".join(f"{100 * x:.0f}" for x in own["covered"])
    return [own["cases"], *map(percent, own["errors"]), *map(signed, own["highest"]), covered]


def stiffened() -> np.ndarray:
    """These solves are so dear that the data set's own test cases serve."""
    data = load_dataset(ROOT / "artifacts" / "data" / "stiffened.h5")
    sides = (data.take(data.mask("test") & (data.groups["stringer_side"] == x)) for x in (1, -1))
    return np.concatenate([compared(x.groups, x.capacity, data.space.load) for x in sides])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=NAMES, help="the models to solve more for")
    parser.add_argument("--count", type=int, default=0, help="cases of the whole space")
    parser.add_argument("--cans", type=int, default=0, help="cases like a tower's cans")
    args, rows = parser.parse_args(), []
    for name in NAMES:
        space = load_space(ROOT / "artifacts" / "spaces" / f"{name}.toml")
        for cans, count in enumerate((args.count, args.cans)):
            groups, truth = solved(space, bool(cans), count * (name in args.names))
            if len(truth):
                rows.append([name + ", cans" * cans, *cells(compared(groups, truth, space.load))])
    rows.append(["stiffened, its test cases", *cells(stiffened())])
    header = ["model", "cases", "median error", "95th percentile", "highest", "highest lower bound"]
    header.append("% covered at 50, 80, 90, 95 %")
    publish("docs/reference/surrogates.md", "surrogates", {"fresh": table(header, rows)})


if __name__ == "__main__":
    main()
