"""A tube, a short catalogue, and a stand-in for the solver."""

import math
from functools import cache

import cylcap
from cylcap.optimising.solves import Solved

TUBE = cylcap.Cylinder(radius=1000, thickness=5, length=2500, fy=350, quality="B")
FLAGS = ("--radius", 1000, "--thickness", 5, "--length", 2500, "--fy", 350)
SECTIONS = ["hss:40x20x2.5", "hss:35x35x2", "hss:50x25x3", "hss:40x40x3", "hss:50x30x3"]


def optimize(tube=TUBE, **options):
    return cylcap.optimize(tube, **({"catalogue": SECTIONS, "check": False} | options))


@cache
def strongest():
    return optimize(moment=1e9)


def along_front(share, figure="lower"):
    """A moment or a mass that needs stiffeners, whatever the models' exact numbers."""
    first, *_, last = (p[figure] for p in strongest().front if p["design"]["stiffeners"])
    return first + share * (last - first)


def solver(*shares, refined=1.0):
    """Gives these shares of the predicted capacity in turn, and the last from then on. NaN fails.

    A refined solve gives `refined` times what the usual one gave for that cylinder.
    """
    calls, found = [], {}

    def in_bending(cylinder, device=None, refine=False, gradient=False):
        cylinder = cylinder.replace(quality="B", imperfection=None)
        if cylinder not in found:
            found[cylinder] = shares[min(len(calls), len(shares) - 1)]
            calls.append(cylinder)
        share, predicted = found[cylinder] * (refined if refine else 1), cylcap.predict(cylinder)
        status = "not_converged" if math.isnan(share) else "converged"
        capacity, first = share * predicted.capacity, share * predicted.first_buckling
        return Solved(capacity, first, status, "general", status)

    in_bending.calls = calls
    return in_bending
