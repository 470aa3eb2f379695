"""Design by linear bifurcation and materially nonlinear analysis, through a capacity curve."""

import math
from functools import partial

from cylcap.codes.en1993_1_6 import R_OVER_T_RANGE
from cylcap.verifying.gmnia import add_perfect
from cylcap.verifying.method import Method
from cylcap.verifying.model import Model, NoVerdict
from cylcap.verifying.result import Analysis
from cylcap.verifying.threads import Threads


def by_lba_mna(model: Model, found: Analysis, method: Method, threads: Threads) -> None:
    curve, _ = threads.all(model.curve, partial(add_perfect, model, found, threads, "lba", "mna"))
    own = {"alpha": curve.alpha, "lambda_0": curve.lambda_0} | found.constants
    found.constants, (least, greatest) = own, R_OVER_T_RANGE
    if "alpha" not in method.given and not least <= curve.r_over_t <= greatest:
        raise NoVerdict(
            f"the capacity curve is known for r/t from {least} to {greatest}, and not "
            f"{curve.r_over_t:.4g}; give its α with --constants alpha="
        )
    found.slenderness = math.sqrt(found.r_mna / found.r_lba)
    found.chi = reduction(found.slenderness, **own)
    found.r_k = found.chi * found.r_mna


def reduction(slenderness: float, alpha: float, beta: float, eta: float, lambda_0: float) -> float:
    """The capacity curve χ(λ)."""
    plastic = math.sqrt(alpha / (1 - beta))
    if slenderness >= plastic:
        return alpha / slenderness**2
    if slenderness <= lambda_0:
        return 1.0
    return 1 - beta * ((slenderness - lambda_0) / (plastic - lambda_0)) ** eta
