"""What a stiffened cylinder is assumed to have when its user does not say. Lengths are in mm."""

from surrogate.arrays import Number, where

_MAX_RESIDUAL_STRESS = 0.6


def residual_stress(radius: Number, thickness: Number, spacing: Number) -> Number:
    """Welding compression between the stiffeners, over fy."""
    stress = 0.15 + 36.0 / spacing
    return where(stress < _MAX_RESIDUAL_STRESS, stress, _MAX_RESIDUAL_STRESS)


def panel_imperfection(radius: Number, thickness: Number, spacing: Number) -> Number:
    """Depth of the initial deflection between the stiffeners."""
    return 0.0


def weld_imperfection(radius: Number, thickness: Number, spacing: Number) -> Number:
    """Depth of the girth weld's depression: 0.12 t at r/t = 126, and in proportion to r/t."""
    return 0.12 * radius / 126.0
