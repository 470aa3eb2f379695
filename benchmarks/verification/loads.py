"""Pressure, wind, torsion and rings against published results, and random mixes against refinement.

python -m benchmarks.verification.loads known      rewrites that part of docs/theory/loads.md
python -m benchmarks.verification.loads mixes N    likewise, from N random mixes of all the loads
python -m benchmarks.verification.loads plastic N  likewise, from N stocky ones
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.pages import paragraph, publish, signed, table
from benchmarks.resuming import resumed
from benchmarks.verification import load_cases as cases
from cylcap.codes.pressure.wind import harmonics
from solver_jax import (
    Imperfection,
    Loads,
    Pressures,
    SectionForces,
    Shell,
    Status,
    Structure,
    solve_imperfect,
    solve_structures,
)

PAGE = "docs/theory/loads.md"
KNOWN = {
    "Follower pressure, LBA, two with a free top": (cases.follower, cases.FOLLOWER),
    "A tube of L/r 280 against p r³/D = 3, LBA": (cases.follower, [(280, 50, "BC2f-BC2f", 3)]),
    "Torsion with compression, LBA": (
        cases.torsion_with_compression,
        cases.TORSION_WITH_COMPRESSION,
    ),
    "Wind, LBA, Ω up to 0.4": (cases.wind, cases.WIND),
    "The elephant's foot, GMNA": (cases.elephants_foot, cases.ELEPHANTS_FOOT),
    "A weld under internal pressure, GNIA": (cases.pressurised_weld, cases.PRESSURISED_WELD),
    "Rings, general mode, LBA": (lambda: cases.bushnell_psi(3) / 930, [()]),
    "The same, against a sine series of the same shell": (
        lambda: cases.bushnell_psi(3) / cases.bushnell_by_series(3),
        [()],
    ),
    "Rings, the skin between them, LBA": (lambda: cases.bushnell_psi(15) / 730, [()]),
    "The 8 MW tower with its torque, LBA": (lambda: cases.eight_mw_with_torque() / 1.397, [()]),
}


def known() -> dict[str, str]:
    rows = []
    for name, (ratio, published) in KNOWN.items():
        found = np.array([ratio(*case) for case in published]) - 1
        rows.append([name, len(found), signed(found.min()), signed(found.max())])
        print(*rows[-1], flush=True)
    edges = "BC2f-BC2f", "BC1r-BC1r"
    tests = [[*x, *(f"{cases.dtmb_psi(x[0], each):.0f}" for each in edges)] for x in cases.DTMB]
    return {
        "known": table(["case", "values", "least difference", "greatest"], rows),
        "dtmb": table(["bays", "Kendrick", "test", *(f"LBA, {x}" for x in edges)], tests),
    }


def random_mix(rng: np.random.Generator) -> tuple[Structure, Loads, Imperfection]:
    """Each load is present in half of the cases, at up to its own buckling or yield value."""
    r, omega, fy = 40 * 8 ** rng.random(), 8 * 3 ** rng.random(), rng.uniform(0.0011, 0.0022)
    shell, length = Shell(r, omega, r**0.5 / 25, fy), omega * r**0.5
    size = rng.uniform(0.1, 1, 6) * (rng.random(6) < 0.5)
    size[0] += not size.any()
    along, shear = min(0.3 / r, fy), min(0.75 / (r * omega**0.5), fy / 3**0.5)
    hoop, area = min(0.92 / (r * omega), fy) / r, 2 * np.pi * r
    force, moment, cross, torque = size[:4] * area * [along, along * r / 2, shear / 4, shear * r]
    ends = np.array([-length, length]) / 2
    forces = SectionForces(ends, force, cross, moment - cross * ends, torque)
    uniform = size[4] * (hoop if rng.random() < 0.6 else -fy / 2 / r)
    pressures = Pressures([0.0], uniform, 0.0, size[5] * hoop, harmonics(r, length))
    edges = rng.choice(["BC1r-BC1r", "BC1r-BC2f", "BC2f-BC2f"])
    structure = cases.tube(shell, edges, not size[5])
    form = Imperfection("eigenmode", 0.5 * shell.delta_over_t)
    return structure, Loads(forces, pressures), form if rng.random() < 0.5 else Imperfection()


def mixes(count: int) -> dict[str, str]:
    def solve(case: tuple[Structure, Loads, Imperfection]) -> dict[str, Any]:
        found, finer = (solve_imperfect([case], refine=k)[0].result for k in range(2))
        names = {"status": found.status.name, "mode": found.mode.name, "unknowns": found.unknowns}
        return names | {"load_factor": found.load_factor, "finer": finer.load_factor}

    rng, store = np.random.default_rng(23), Path(__file__).with_name("mixes.json")
    found = resumed(store, (random_mix(rng) for _ in range(count)), solve)
    converged = sum(x["status"] == Status.CONVERGED.name for x in found)
    usual, finer = np.array([[x["load_factor"], x["finer"]] for x in found], float).T
    differences = usual / finer - 1
    text = paragraph(
        f"Of {count} cases {converged} converge, and {np.isfinite(differences).sum()} of those",
        f"have a finer answer. They lie from {signed(np.nanmin(differences))} to",
        f"{signed(np.nanmax(differences))} of it, with {np.sum(differences > 0.02)} over 2 % high.",
    )
    return {"mixes": text}


def plastic(count: int) -> dict[str, str]:
    """Stocky tubes of ω 20 to 40, as cantilevers and pin-ended, in tension and in compression."""
    rng, ratios = np.random.default_rng(21), []
    for _ in range(count):
        r, omega, fy = 10 * 6 ** rng.random(), rng.uniform(20, 40), rng.uniform(0.0011, 0.0022)
        shell, angle = Shell(r, omega, r**0.5 / 40, fy), rng.uniform(0, np.pi)
        share = np.cos(angle)
        force, moment = share * 2 * np.pi * r * fy, np.cos(np.pi / 2 * share) * 4 * r**2 * fy
        ends, falling = np.array([-1, 1]) * omega * r**0.5 / 2, rng.uniform(0, 1)
        moments = moment * np.array([1, 1 - falling])
        forces = SectionForces(ends, force, moment * falling / np.ptp(ends), moments)
        structure = cases.tube(shell, "BC1r-BC1r", rng.random() < 0.5)
        ratios.append(solve_structures([(structure, Loads(forces))])[0].load_factor)
    text = paragraph(
        f"Of {count} cases {np.isfinite(ratios).sum()} converge. Their factors lie from",
        f"{np.nanmin(ratios):.3f} to {np.nanmax(ratios):.3f} of the section's plastic limit.",
    )
    return {"plastic": text}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["known", "mixes", "plastic"])
    parser.add_argument("count", type=int, nargs="?", default=200)
    args = parser.parse_args()
    parts = {"known": lambda _: known(), "mixes": mixes, "plastic": plastic}
    publish(PAGE, "loads", parts[args.part](args.count))


if __name__ == "__main__":
    main()
