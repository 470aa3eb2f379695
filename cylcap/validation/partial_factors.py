"""cylcap.reliability: the partial factor that a table of tests implies for a method."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from cylcap.predicting.prediction import ModelSource
from cylcap.validation import annex_d, scatter
from cylcap.validation.comparison import Validation, validate
from cylcap.validation.methods import DESIGN, Methods, methods_named
from cylcap.validation.outcomes import Outcome
from surrogate.arrays import plain
from surrogate.errors import InputError

DEFAULT_SAMPLES = 2000
_FEW_TESTS = 30
_MAX_SAMPLES = 1_000_000


@dataclass(frozen=True)
class Reliability:
    """EN 1990 Annex D for one method under one load. Each V is a coefficient of variation."""

    method: str
    load: str
    count: int
    """The tests to which the method applies."""
    b: float
    V_delta: float
    V_rt: float
    """By gradients; the root mean square over the specimens."""
    V_rt_monte_carlo: float
    """The same by sampling, as a check. NaN with no samples."""
    V_r: float
    k_dn: float
    gamma_M: float
    """On a resistance worked out from mean properties. NaN with under four tests."""
    gamma_M_nominal: float
    """On one worked out from nominal properties, which real steel exceeds (Wang Table 3)."""
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        return plain(vars(self))


def reliability(
    tests: Any = None,
    method: str = "surrogate",
    *,
    samples: int | None = None,
    seed: int = 0,
    model: ModelSource = None,
    device: str | None = None,
    **fields: Any,
) -> dict[str, Reliability]:
    """b, Vδ, Vrt and γM of one method, for each load under which it applies to some test.

    `tests` and `fields` are as for `validate`, whose result also serves as `tests`. The Monte Carlo
    check takes `samples` cases a specimen: by default 2000, and none for the solver.
    """
    (method, *others) = methods_named(method)
    if others:
        raise InputError("method", "give one method; call again for each of the others")
    if method == DESIGN:
        raise InputError("method", f"{DESIGN} has its partial factor already; give solver")
    if samples is None:
        samples = 0 if method == "solver" else DEFAULT_SAMPLES
    if not isinstance(samples, int) or not (samples == 0 or 30 <= samples <= _MAX_SAMPLES):
        raise InputError("samples", f"must be 0, or a whole number from 30 to {_MAX_SAMPLES}")
    if not isinstance(seed, int) or seed < 0:
        raise InputError("seed", "must be a whole number, 0 or more")
    if not isinstance(tests, Validation):
        tests = validate(tests, method, model=model, device=device, **fields)
    if not any(method in test.estimates for test in tests.tests):
        raise InputError("method", f"{method} is not among the methods that were compared")

    # Every specimen takes the same draws, so that the result does not depend on their order.
    normals = np.random.default_rng(seed).standard_normal((samples, len(scatter.VARIABLES)))
    resistance = partial(Methods(model, device).capacities, method)
    results = {}
    for load in ("bending", "axial"):
        own = [test for test in tests.tests if test.inputs.get("load") == load]
        if used := [test for test in own if test.counts_for(method)]:
            warnings = [*tests.errors, *_warnings(used, len(own))]
            results[load] = _assess(used, method, load, resistance, normals, warnings)
    return results


def _assess(
    tests: list[Outcome],
    method: str,
    load: str,
    resistance: scatter.Resistance,
    normals: np.ndarray,
    warnings: list[str],
) -> Reliability:
    predicted = np.array([test.estimates[method].capacity for test in tests])
    spreads = np.array([_spread(test, method, resistance, normals) for test in tests])
    by_gradients, by_sampling, nominal = spreads.T
    if failed := [test.name for test, row in zip(tests, spreads, strict=True) if np.isnan(row[0])]:
        warnings.append(f"the method fails near {', '.join(failed)}, so there is no Vrt or γM")
    b, v_delta = annex_d.model_error(np.array([test.measured for test in tests]), predicted)
    design = predicted * annex_d.design_ratio(b, v_delta, by_gradients, len(tests))
    v_rt = math.sqrt(np.mean(by_gradients**2))
    return Reliability(
        method=method,
        load=load,
        count=len(tests),
        b=b,
        V_delta=v_delta,
        V_rt=v_rt,
        V_rt_monte_carlo=math.sqrt(np.mean(by_sampling**2)),
        V_r=float(annex_d.combined_variation(v_delta, v_rt)),
        k_dn=annex_d.fractile_factor(len(tests)),
        gamma_M=annex_d.partial_factor(predicted, design),
        gamma_M_nominal=annex_d.partial_factor(nominal, design),
        warnings=warnings,
    )


def _spread(
    test: Outcome, method: str, resistance: scatter.Resistance, normals: np.ndarray
) -> tuple[float, float, float]:
    """Vrt both ways, and the resistance at nominal properties. The measured ones are the means."""
    estimate = test.estimates[method]
    cylinder, central = estimate.cylinder, estimate.capacity
    assert cylinder is not None
    sampled = math.nan
    if len(normals):
        sampled = scatter.variation_by_sampling(resistance, cylinder, central, normals)
    nominal = resistance(scatter.scaled(cylinder, 1 / scatter.biases(cylinder.fy)))
    return scatter.variation_by_gradients(resistance, cylinder, central), sampled, float(nominal)


def _warnings(used: list[Outcome], available: int) -> list[str]:
    count, warnings = len(used), []
    if count < annex_d.FEWEST_TESTS:
        warnings.append(f"Annex D gives no γM for under {annex_d.FEWEST_TESTS} tests")
    elif count < _FEW_TESTS:
        warnings.append(
            f"{count} tests are few: γM mostly reflects their number, and is no basis for design"
        )
    if count < available:
        warnings.append(f"the method does not apply to {available - count} of {available} tests")
    if len({test.family for test in used}) > 1:
        warnings.append("stiffened and unstiffened tests are pooled, though they fail differently")
    return warnings
