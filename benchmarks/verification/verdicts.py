"""The verdict by analysis, for docs/guides/analysis.md.

python -m benchmarks.verification.verdicts map|search COUNT|members|structures [TOWER_CASES]|cost
"""

import sys
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

import cylcap
from benchmarks.pages import ROOT, paragraph, publish, signed, table
from benchmarks.resuming import resumed
from benchmarks.verification.tower_cases import EIGHT_MW
from cylcap.checking.shell import member_shell
from cylcap.verifying import Method
from cylcap.verifying.calibration import Calibrator
from cylcap.verifying.model import Form, NoVerdict, Site
from cylcap.verifying.shell_model import ShellModel
from cylcap.verifying.threads import threads_for
from solver_jax import Loads, Pressures
from surrogate.cylinder.defaults import QUALITY_PARAMETERS

METHODS = ("formula", "lba-mna", "gmnia")
SLENDERNESS = (50, 100, 200, 400, 700, 1000)
FORMS = {
    "Compression, the weld": ("weld", "meridional"),
    "Compression, the eigenmode": ("eigenmode", "meridional"),
    "External pressure": ("eigenmode", "hoop"),
    "Torsion": ("eigenmode", "shear"),
}
CAN = cylcap.Cylinder(radius=1000, thickness=10, length=2000, fy=345, E=210e3, quality="B")
MEMBERS: dict[str, tuple[dict[str, float], dict[str, float]]] = {
    "Compression with internal pressure": ({}, {"axial_force": 8000, "internal_pressure": 1.5}),
    "Bending, with an opening 0.4 r × 0.6 r": (
        {"cutout_width": 400, "cutout_height": 600},
        {"moment": 5000},
    ),
    "Wind with compression": ({}, {"axial_force": 4000, "wind_pressure": 0.6}),
    "Bending with torque": ({}, {"moment": 5000, "torque": 4000}),
}
# The search of a verdict takes two to four amplitudes of a form, and one sign of most.
SHARES = (1.0, 0.85, 0.7, 0.55, 0.4, 0.25)


def calibration_map() -> str:
    """Each form's resistance over the formula's. In compression the eigenmode is the lower."""
    rows = []
    with threads_for("map") as threads:
        calibrator = Calibrator(Method(), threads)
        for (title, form), (name, quality) in product(FORMS.items(), QUALITY_PARAMETERS.items()):
            cells = []
            for r_over_t in SLENDERNESS:
                site = Site(r_over_t, min(r_over_t / 2, 30.0), 345 / 210e3, 0.3, quality)
                try:
                    factor = calibrator.solve(*form, site).k_gmnia
                except NoVerdict:
                    cells.append("failed")
                    continue
                cells.append(
                    f"{1 / factor:.2f}" if 0.8 <= factor <= 1.2 else f"**{1 / factor:.2f}**"
                )
            rows.append([title * (name == "A"), name, *cells])
            print(*rows[-1], flush=True)
    return table(["load and form", "class", f"r/t {SLENDERNESS[0]}", *SLENDERNESS[1:]], rows)


def random_members(count: int) -> Iterator[tuple[cylcap.Cylinder, dict[str, float]]]:
    """Each load is a random share of the formula's resistance to it, or absent."""
    random = np.random.default_rng(25)
    for _ in range(count):
        r_over_t, omega = np.exp(random.uniform(np.log([40, 8]), np.log([350, 28])))
        fields: dict[str, Any] = {"radius": 10 * r_over_t, "thickness": 10.0, "E": 210e3}
        fields |= {"length": 10 * omega * r_over_t**0.5, "fy": random.uniform(235, 460)}
        cylinder = cylcap.Cylinder(**fields, quality=str(random.choice(["A", "B"])))
        # A moment takes the whole circle, and with a torque or a pressure programs of its own.
        names = [["moment", "axial_force"], ["axial_force", "external_pressure", "torque"]]
        chosen = [x for x in names[random.integers(2)] if random.random() < 0.6] or ["axial_force"]
        alone = {x: 1 / cylcap.check(cylinder, **{x: 1.0}).utilisation for x in chosen}
        yield cylinder, {x: random.uniform(0.1, 1.0) * value for x, value in alone.items()}


def wider_search(found: cylcap.Check) -> float:
    """The least calibrated load factor over six amplitudes and both signs of every form, over the
    verdict's. What the verdict has solved is not solved again."""
    model, forces, pressures = member_shell(found.cylinder, found.loads)
    pressed = (
        Pressures(pressures.elevation, pressures.external) if pressures.external.any() else None
    )

    def calibrated(form: Form, share: float) -> float:
        tried = [x for x in found.analysis.imperfections if x.description == form.description]
        if any(np.isclose(x.depth, share * form.depth) for x in tried):
            return np.inf
        # A shallow one may be within a better class, whose factor may be lower.
        factor = min(x.k_gmnia for x in tried if x.amplitude > 0.999 * abs(share) * form.amplitude)
        return factor * form.solve(share, 0).load_factor

    with threads_for("search") as threads:
        case = model.structure, Loads(forces, pressed), found.wall.Q
        shell = ShellModel(*case, Method(), threads, found.cylinder.thickness)
        trials = [
            (form, sign * share)
            for form in shell.forms()
            for sign, share in product(form.signs, SHARES[:: 1 + 2 * (form.name == "oval")])
        ]
        least = np.nanmin(threads.each(lambda trial: calibrated(*trial), trials))
    return least / found.analysis.weakest.calibrated


def searched(case: tuple[int, tuple[cylcap.Cylinder, dict[str, float]]]) -> dict[str, Any]:
    """Each is made worse in one way, in turn. A load that acts alone only scales the answer."""
    number, (cylinder, loads) = case
    found = cylcap.check(cylinder, **loads, method="gmnia")
    if found.reason:
        return {"loads": loads, "reason": found.reason}
    name = sorted(loads)[number % len(loads)]
    change = ("class", "wall", name if len(loads) > 1 else "class")[number % 3]
    worse, acting = {
        "class": (cylinder.replace(quality=chr(ord(cylinder.quality) + 1)), loads),
        "wall": (cylinder.replace(thickness=9.7), loads),
        name: (cylinder, loads | {name: 1.1 * loads[name]}),
    }[change]
    gain = found.utilisation / cylcap.check(worse, **acting, method="gmnia").utilisation - 1
    return {"loads": loads, "search": wider_search(found) - 1, "change": change, "gain": gain}


def searches(count: int) -> str:
    store = Path(__file__).with_name("searches.json")
    found = [x for x in resumed(store, enumerate(random_members(count)), searched) if "gain" in x]
    lower, gains = [x["search"] for x in found], [x["gain"] for x in found if x["gain"] is not None]
    return paragraph(
        f"Of {count} random cylinders under mixes of loads, {len(found)} have a verdict.",
        "A search over six amplitudes of every form changes their resistance by at most",
        f"{signed(min(*lower, 0))}.",
        f"Of {len(gains)} variants with a worse class, a wall 3 % thinner or one load 10 %",
        f"greater, the strongest differs from its original by {signed(max(gains))}.",
    )


def examples(tower_cases: int) -> dict[str, dict[str, Any]]:
    folder, (source, fields) = ROOT / "examples", EIGHT_MW
    # Its two load cases, from the same source as the tower, at the top of its last can.
    loads = {"Case": ["LC1", "LC2"], "Axial force [kN]": [4000] * 2, "Shear [kN]": [1760, 1600]}
    loads |= {"Moment [kN·m]": [34_056, 30_960], "Torque [kN·m]": [0, 22_000]}
    loads = {name: column[:tower_cases] for name, column in loads.items()}
    steel = {name: fields[name] for name in ("fy", "E", "quality")}
    tank = {"source": folder / "tank.csv", "loads": folder / "tank_loads.csv", "order": "base-up"}
    return {"8 MW tower": {"source": source, "loads": loads, **steel}, "Tank": tank}


def structures(tower_cases: int = 2) -> str:
    rows = []
    for title, options in examples(tower_cases).items():
        # The tank is too thin for a valid calibration of its weld.
        accepted = {"gmnia": {"k_least": 0.4}} if title == "Tank" else {}
        found = [
            cylcap.tower(**options, method=x, constants=accepted.get(x)).cases for x in METHODS
        ]
        for cases in zip(*found, strict=True):
            shown = (f"{case['utilisation']:.3f}".replace("nan", "none") for case in cases)
            rows.append([f"{title}, {cases[0]['name']}", *shown])
            print(*rows[-1], flush=True)
    return table(["structure and load case", *METHODS], rows)


def members() -> str:
    """Each load is 0.9 of what the formula allows the plain wall under that mix."""

    def solve(name: str) -> list[Any]:
        fields, loads = MEMBERS[name]
        share = 0.9 / cylcap.check(CAN, **loads).utilisation
        own = {load: share * value for load, value in loads.items()}
        found = [cylcap.check(CAN.replace(**fields), **own, method=x) for x in METHODS]
        return [name, *(x.utilisation for x in found), found[-1].reason]

    found = resumed(Path(__file__).with_name("members.json"), MEMBERS, solve)
    rows = [[name, *(f"{x:.3f}" if x else "none" for x in own)] for name, *own, _ in found]
    return table(["loads", *METHODS], rows)


def cost() -> str:
    """Of a second call, under the first load case. A GMNIA is that of `solve=True`."""
    options, times = examples(tower_cases=1)["8 MW tower"], []
    for timed in ({"solve": True}, {"method": "gmnia"}):
        cylcap.tower(**options, **timed)
        start = np.array([time.process_time(), time.perf_counter()])
        cylcap.tower(**options, **timed)
        times.append([time.process_time(), time.perf_counter()] - start)
    return paragraph(
        f"Once compiled, the tower's verdict in LC1 takes {times[1][0]:.0f} s of CPU time, and",
        f"{times[1][1]:.0f} s by the clock on two cores. That is {times[1][1] / times[0][1]:.0f}",
        "times as long as `--solve`.",
    )


if __name__ == "__main__":
    part, *counts = sys.argv[1:]
    parts = {"map": calibration_map, "search": searches} | {
        x.__name__: x for x in (members, structures, cost)
    }
    publish("docs/guides/analysis.md", "verdicts", {part: parts[part](*map(int, counts))})
