"""From what a caller gives to what is solved, on NumPy's arrays or on JAX's."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple, TypeVar

import jax
import numpy as np
from jax import Array

from solver_jax.arrays import choose, namespace
from solver_jax.continuation.path import Control
from solver_jax.mechanics.stringer_layout import edge_angle, plates_of
from solver_jax.shell import Analysis, Shell

T = TypeVar("T")

# A yield strain that no analysis reaches.
NEVER_YIELDS = 1e3
# A wall that yields this far below its buckling stress hardly moves before it collapses, so the
# nonlinear solver gives the geometrically linear answer, to about 1e-4.
LINEAR_YIELD = 1e-5
# The fields that an analysis may leave out, of a `Shell` and of a `Structure` with its `Loads`.
_IMPERFECTIONS = ("delta_over_t", "panel_imperfection", "weld_depth")
_STRENGTHS = ("fy_over_E", "stringer_fy_over_E", "yield_stress")
_HARDENING = ("hardening", "stringer_reserve")
_HELD_LOADS = ("axial_stress", "held", "preload")
# Stands in for an invalid shell, so that no batch element computes with NaN.
_HARMLESS = Shell(50.0, 20.0, spacing=30.0, stringer_depth=5.0, stringer_width=1.0)


def idealised(case: T, analysis: Analysis, nearness: Any, modulus: float = 1.0) -> tuple[T, Any]:
    """The case whose full nonlinear path gives this analysis, and the factor on its capacity.

    An analysis's letters say which of imperfection, material and geometry it keeps.
    `nearness` is about the yield load over the elastic buckling load.
    """
    factor = 1 + 0 * nearness
    if "i" not in analysis:
        case = _changed(case, _IMPERFECTIONS, lambda x: 0 * x)
        case = _changed(case, ["imperfection"], lambda _: None)
    if "m" not in analysis:
        case = _changed(case, _STRENGTHS, lambda x: NEVER_YIELDS * modulus + 0 * x)
        case = _changed(case, ["residual_stress"], lambda x: 0 * x)
    elif "g" not in analysis:
        factor = nearness / LINEAR_YIELD
        case = with_strengths_over(factor, case)
        case = _changed(case, _HARDENING, lambda x: 0 * x)
    return case, factor


def with_strengths_over(factor: Any, case: T) -> T:
    """The held loads shrink with the yield stresses."""
    return _changed(case, (*_STRENGTHS, *_HELD_LOADS), lambda x: x if x is None else x / factor)


def control_for(analysis: Analysis, refine: float = 0, past_kinks: bool = False) -> Control:
    values = 1.0 + refine, analysis in ("mna", "mnia"), True, past_kinks
    return Control._make(map(np.asarray, values))


class Prepared(NamedTuple):
    shell: Shell
    """The one whose full nonlinear path gives the analysis that was asked for."""
    factor: Array
    """On its capacity."""
    valid: Array

    @property
    def fields(self) -> Array:
        """(..., fields), as the compiled functions take them."""
        return namespace(self.shell).stack(self.shell, -1)


def prepare(analysis: Analysis, stiffened: bool, given: Array | np.ndarray) -> Prepared:
    """`given` is (..., fields). A case of the other kind, stiffened or not, is invalid."""
    with np.errstate(all="ignore"):
        shell, valid = screened(Shell(*namespace(given).moveaxis(given, -1, 0)), stiffened)
    # These are solved as structures, which a program that cannot call the host has no way to do.
    valid &= (shell.rings == 0) & ((shell.imperfection_form == 0) | ("i" not in analysis))
    valid &= shell.cutout_width == 0
    return Prepared(*idealised(shell, analysis, shell.fy_over_E / classical_strain(shell)), valid)


def gradient_by_given(
    analysis: Analysis, stiffened: bool, given: Array, by_fields: Array, capacity: Array
) -> Array:
    """Carries one case's gradient back through `prepare`. It is NaN wherever the capacity is."""

    def fields_and_factor(given: Array) -> tuple[Array, Array]:
        prepared = prepare(analysis, stiffened, given)
        return prepared.fields, prepared.factor

    (_, factor), pull_back = jax.vjp(fields_and_factor, given)
    return pull_back((by_fields * factor, capacity))[0] + 0 * capacity


def classical_strain(shell: Shell) -> Array:
    """The strain at which a perfect elastic cylinder buckles in compression."""
    return 1 / ((3 * (1 - shell.nu**2)) ** 0.5 * shell.r_over_t)


def _changed(tree: Any, names: Collection[str], change: Callable[[Any], Any]) -> Any:
    """Changes the fields of these names, at any depth of named tuples."""
    if not hasattr(tree, "_fields"):
        return tree
    fields = tree._asdict().items()
    return tree._make(change(x) if k in names else _changed(x, names, change) for k, x in fields)


def screened(shell: Shell, stiffened: bool) -> tuple[Shell, Array]:
    """The shell with harmless values in place of invalid cases, and which cases are valid."""
    xp = namespace(shell)
    conditions = [
        xp.all(xp.isfinite(xp.stack(shell)), 0),
        shell.r_over_t > 0.5 + xp.abs(shell.delta_over_t),
        shell.omega > 0,
        shell.fy_over_E > 0,
        (shell.hardening >= 0) & (shell.hardening < 1),
        (shell.nu > -1) & (shell.nu <= 0.5),
        (shell.weld_position >= 0) & (shell.weld_position <= 1),
        (shell.end_fraction >= 0) & (shell.end_fraction <= 1),
        shell.end_thickness > 0,
        shell.stringers >= 1 if stiffened else shell.stringers == 0,
        (shell.imperfection_form >= 0) & (shell.imperfection_form <= 3),
        (shell.rings == 0) | (shell.rings >= 1) & (shell.ring_depth > 0) & (shell.ring_web > 0),
    ]
    if stiffened:
        webs, inner, outer = plates_of(shell)
        conditions += [
            (shell.spacing > 0) & (edge_angle(shell) < np.pi),
            (shell.stringer_wall >= 0) & (shell.stringer_flange >= 0),
            (webs > 0) & (inner + outer < shell.stringer_depth),
            (webs < shell.stringer_width) | (outer == 0),
            (shell.stringer_fy_over_E > 0) & (shell.stringer_side != 0),
            (shell.residual_stress >= 0) & (shell.residual_stress < 1),
            shell.stringer_reserve >= 0,
            (shell.stringer_hardening > 0) & (shell.stringer_hardening < 1),
        ]
        # For a lone stringer the spacing says only how far its welding stress spreads.
        widest = xp.where(shell.stringers < 1.5, shell.r_over_t, np.inf)
        shell = shell._replace(spacing=xp.minimum(shell.spacing, widest))
    valid = xp.all(xp.stack(conditions), 0)
    return choose(valid, shell, _HARMLESS._replace(stringers=2.0 * stiffened)), valid
