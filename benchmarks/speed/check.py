"""Time cylcap.check against cylcap.predict on 100,000 cylinders, for docs/reference/speed.md.

python -m benchmarks.speed.check
"""

import argparse

import numpy as np

import cylcap
from benchmarks.machine import processor, warm_seconds
from benchmarks.pages import paragraph, publish

COUNT = 100_000


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    random = np.random.default_rng(0)
    radius = random.uniform(500, 5000, COUNT)
    thickness = radius / random.uniform(25, 300, COUNT)
    cans = cylcap.Cylinder(
        radius=radius,
        thickness=thickness,
        length=radius * random.uniform(1, 10, COUNT),
        fy=random.uniform(235, 460, COUNT),
    )
    area = 2 * np.pi * radius * thickness
    stress = {name: random.uniform(0, 1, COUNT) for name in "MNVT"}
    loads = {
        "moment": 200 * stress["M"] * area * radius / 2e6,
        "axial_force": 40 * stress["N"] * area / 1e3,
        "shear": 15 * stress["V"] * area / 2e3,
        "torque": 15 * stress["T"] * area * radius / 1e6,
    }

    def of_codes(found: cylcap.Check) -> object:
        return [(code.utilisation, code.passes, code.governing) for code in found.codes.values()]

    def everything() -> object:
        found = cylcap.check(cans, **loads)
        return of_codes(found), found.load_factor, found.lower, found.upper

    works = {
        "predict": lambda: cylcap.predict(cans).capacity,
        "verdict": lambda: cylcap.check(cans, **loads).passes,
        "codes": lambda: of_codes(cylcap.check(cans, **loads)),
        "everything": everything,
    }
    seconds = {name: warm_seconds(work, repeats=3) for name, work in works.items()}
    print(f"On {processor()}, predicting the bending capacities takes {seconds['predict']:.2f} s.")
    text = paragraph(
        f"`python -m benchmarks.speed.check` checks {COUNT:,} tower cans under four loads.",
        f"The verdict takes {seconds['verdict']:.2f} s, all four codes {seconds['codes']:.2f} s,",
        f"and with the surrogate's load factor {seconds['everything']:.2f} s.",
    )
    publish("docs/reference/speed.md", "check", {"speed": text})


if __name__ == "__main__":
    main()
