"""Whether the stiffened capacity jumps, along random lines of five cylinders 3 % apart.

python -m benchmarks.verification.stiffened_continuity
    solves the lines that are not yet stored, and rewrites that part of docs/theory/verification.md
"""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.pages import paragraph, publish
from benchmarks.random_shells import random_stiffened_shells
from benchmarks.resuming import resumed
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


def line(shell: Shell, varied: str) -> np.ndarray:
    """(points, fields)"""
    if varied != "wall":
        name = varied.replace(" ", "_")
        return stacked(shell._replace(**{name: getattr(shell, name) * SHARES}))
    thinner = {name: getattr(shell, name) / SHARES for name in _OVER_WALL}
    thinner["axial_stress"] = shell.axial_stress / SHARES
    return stacked(shell._replace(omega=shell.omega / SHARES**0.5, **thinner))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--seed", type=int, default=2027)
    parser.add_argument("--vary", choices=VARIED, default=VARIED[0])
    args = parser.parse_args()

    shells = random_stiffened_shells(args.count, args.seed)
    lines = [Shell(*line(Shell(*x), args.vary).T) for x in stacked(shells)]
    store = Path(__file__).with_name(f"lines_{args.vary.replace(' ', '_')}_{args.seed}.json")
    capacity = np.array(resumed(store, lines, lambda x: solve_cases(x).capacity), float)
    steps = np.diff(np.log(capacity * SHARES ** (3 * (args.vary == "wall"))))
    print(np.round(100 * steps, 1))
    beyond = np.expm1(np.abs(steps - np.nanmedian(steps, 1, keepdims=True)))
    dip = -np.expm1(np.nanmin(np.maximum(steps[:, :-1], -steps[:, 1:])))
    solved = np.ravel(beyond)[np.isfinite(np.ravel(beyond))]
    text = paragraph(
        f"Of {args.count} lines that vary the {args.vary},",
        f"{np.sum(shells.spacing > WIDE_PANEL)} start with panels over",
        f"{WIDE_PANEL} t wide. Of their {np.size(beyond)} steps, {len(solved)} have a capacity at",
        f"both ends. {np.sum(solved > 0.06)} of those lie over 6 % from the trend of their line,",
        f"and {np.sum(solved > 0.02)} over 2 %. The worst lies {100 * solved.max():.1f} % from it.",
        f"No point is more than {100 * dip:.1f} % below both its neighbours.",
    )
    publish("docs/theory/verification.md", "verification", {"stiffened_continuity": text})


if __name__ == "__main__":
    main()
