"""Whether the stiffened capacity jumps, along random lines of five cylinders 3 % apart.

python -m benchmarks.verification.stiffened_continuity
    rewrites that part of docs/theory/verification.md
"""

import argparse

import numpy as np

from benchmarks.pages import paragraph, publish
from benchmarks.random_shells import random_stiffened_shells
from solver_jax import Shell, solve_cases
from solver_jax.execution.cases import stacked

# Each point is 3 % under the last, so that stringers which go all round stay clear of each other.
SHARES = 1.03 ** -np.arange(5.0)
VARIED = ("spacing", "wall", "stringer depth")
_OVER_WALL = (
    *("r_over_t", "delta_over_t", "spacing", "stringer_depth", "stringer_width", "stringer_wall"),
    "stringer_flange",
)
WIDE_PANEL = 80


def capacities(shell: Shell, varied: str) -> np.ndarray:
    if varied != "wall":
        name = varied.replace(" ", "_")
        return solve_cases(shell._replace(**{name: getattr(shell, name) * SHARES})).capacity
    thinner = {name: getattr(shell, name) / SHARES for name in _OVER_WALL}
    return (
        solve_cases(shell._replace(omega=shell.omega / SHARES**0.5, **thinner)).capacity * SHARES**3
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--seed", type=int, default=2)
    args = parser.parse_args()

    shells, beyond = random_stiffened_shells(args.count, args.seed), []
    for number, fields in enumerate(stacked(shells)):
        steps = np.diff(np.log(capacities(Shell(*fields), VARIED[number % len(VARIED)])))
        beyond.append(np.expm1(np.abs(steps - np.nanmedian(steps))))
        print(number, VARIED[number % len(VARIED)], np.round(100 * steps, 1), flush=True)
    solved = np.ravel(beyond)[np.isfinite(np.ravel(beyond))]
    text = paragraph(
        f"Of {args.count} lines, {np.sum(shells.spacing > WIDE_PANEL)} start with panels over",
        f"{WIDE_PANEL} t wide. Of their {np.size(beyond)} steps, {len(solved)} have a capacity at",
        f"both ends. {np.sum(solved > 0.06)} of those lie over 6 % from the trend of their line,",
        f"and {np.sum(solved > 0.02)} over 2 %. The worst lies {100 * solved.max():.1f} % from it.",
    )
    publish("docs/theory/verification.md", "verification", {"stiffened_continuity": text})


if __name__ == "__main__":
    main()
