"""Stiffened cylinders beside Chen's (1993) 5 tests and 13 finite element results.

python -m benchmarks.verification.chen   rewrites that part of docs/guides/stiffeners.md
"""

import argparse
from collections import defaultdict

import numpy as np

import cylcap
from benchmarks.pages import extent, paragraph, publish, signed, table
from cylcap.validation.specimens import Specimen, load_specimens


def words(mode: str) -> str:
    return mode.replace("_stiffened", "").replace("_", " ")


def comparison(specimens: list[Specimen]) -> str:
    solutions = [cylcap.solve(each.cylinder) for each in specimens]
    pairs = list(zip(specimens, solutions, strict=True))
    errors = np.array([ours.capacity / known.measured - 1 for known, ours in pairs])
    agree = [ours.failure_mode == known.measured_mode for known, ours in pairs]
    by_mode = defaultdict(list)
    for (known, ours), error in zip(pairs, errors, strict=True):
        print(f"{known.name}: {signed(error)}, {ours.failure_mode} for {known.measured_mode}")
        by_mode[words(known.measured_mode)].append(error)
    rows = [[mode, len(own), extent(own)] for mode, own in by_mode.items()]
    summary = paragraph(
        f"The mean absolute error is {100 * np.abs(errors).mean():.1f} %. The solver is at worst",
        f"{100 * errors.max():.1f} % high ({specimens[errors.argmax()].name}) and",
        f"{-100 * errors.min():.1f} % low ({specimens[errors.argmin()].name}).",
        f"{sum(agree)} of {len(agree)} modes agree.",
    )
    header = ["Chen's mode", "cylinders", "solver differs by"]
    return f"{summary}\n\n{table(header, rows)}"


def by_default(specimens: list[Specimen]) -> str:
    """The same cylinders as one who had measured nothing on them would give them."""
    unknown = dict.fromkeys(("imperfection", "residual_stress", "panel_imperfection"))
    sharp = dict.fromkeys(("stiffener_plateau", "stiffener_hardening"))
    errors = np.empty(len(specimens))
    for index, known in enumerate(specimens):
        tube = known.cylinder.replace(stiffener_fy=known.cylinder.stiffener_plateau, **sharp)
        errors[index] = cylcap.solve(tube.replace(**unknown)).capacity / known.measured - 1
    return paragraph(
        "With the default imperfections and residual stress, and stringers that stay elastic up to",
        f"their plateau, the mean absolute error is {100 * np.abs(errors).mean():.1f} %, and the",
        f"errors lie from {signed(errors.min())} to {signed(errors.max())}.",
    )


def assumptions(specimen: Specimen) -> str:
    tube = specimen.cylinder
    variants = {
        "No dents, no residual stress": {"panel_imperfection": 0, "residual_stress": 0},
        "No dents": {"panel_imperfection": 0},
        "No residual stress": {"residual_stress": 0},
        "Stringers that stay elastic up to their plateau": {"stiffener_fy": tube.stiffener_plateau},
        "With Chen's inputs": {},
    }
    ratios = (
        cylcap.solve(tube.replace(**v)).capacity / specimen.measured for v in variants.values()
    )
    rows = ([label, f"{ratio:.2f}"] for label, ratio in zip(variants, ratios, strict=True))
    return table([specimen.name, "solver over test"], rows)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    tests = [each for each in load_specimens("tests").good if each.name.startswith("SB")]
    specimens = tests + load_specimens("chen-analyses").good
    texts = {
        "chen": f"{comparison(specimens)}\n\n{by_default(specimens)}",
        "sb2": assumptions(next(each for each in tests if each.name == "SB2")),
    }
    publish("docs/guides/stiffeners.md", "stiffeners", texts)


if __name__ == "__main__":
    main()
