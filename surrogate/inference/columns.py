"""Flexural buckling of the whole tube, by the column curves of EN 1993-1-1 §6.3.1.2.

The shell's own axial capacity stands in for the resistance of the cross-section.
"""

from typing import Any

from surrogate.arrays import Number
from surrogate.cylinder.defaults import COLUMN_CURVES, DEFAULT_COLUMN_CURVE
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import AXIAL, TINY
from surrogate.inference.baseline import euler_load

# Up to this relative slenderness a column keeps its whole resistance.
PLATEAU = 0.2


def column_slenderness(force: Number, groups: Groups, xp: Any) -> Number:
    """The relative slenderness over the buckling length, for a shell capacity over E t²."""
    return groups.get("effective_length", 1.0) * xp.sqrt(force / euler_load(groups))


def bow_shares(wall: Number, groups: Groups, xp: Any) -> tuple[Number, Number]:
    """The shares of a straight tube's moment that its buckling length leaves, and that its bow
    leaves too. `wall` is the shell's axial capacity. The interaction is Perry's, which errs low."""
    force = xp.maximum(groups["axial_stress"], 0.0) * AXIAL.section_modulus(groups["r_over_t"])

    def left(length: Number, bowed: bool = True) -> Number:
        share = column_share(wall, {**groups, "effective_length": length}, xp) if bowed else 1.0
        unamplified = xp.maximum(1 - force * length**2 / euler_load(groups), TINY)
        return xp.maximum(1 - force / (share * wall), TINY) * unamplified

    member = left(groups["effective_length"])
    solved = xp.minimum(groups["effective_length"], 1.0)
    return member / left(solved), member / left(solved, bowed=False)


def column_share(force: Number, groups: Groups, xp: Any) -> Number:
    """The reduction factor χ of Eq. 6.49: the share of that capacity which the column keeps."""
    slenderness = column_slenderness(force, groups, xp)
    factor = groups.get("column_imperfection", COLUMN_CURVES[DEFAULT_COLUMN_CURVE])
    phi = 0.5 * (1 + factor * xp.maximum(slenderness - PLATEAU, 0.0) + slenderness**2)
    return xp.where(slenderness > PLATEAU, 1 / (phi + xp.sqrt(phi**2 - slenderness**2)), 1.0)
