"""The solver's input: one cylinder, or a batch of them, in dimensionless form."""

from typing import Any, Literal, NamedTuple, get_args

LoadName = Literal["bending", "axial", "external_pressure", "torsion"]
Analysis = Literal["lba", "mna", "mnia", "gna", "gnia", "gmnia"]

# A float, a NumPy array or a JAX array; the fields of a batch broadcast together.
Number = Any


class Shell(NamedTuple):
    """A cylinder with lengths in units of the wall thickness t and stresses in units of E."""

    r_over_t: Number
    omega: Number
    """Length between the ends that are held circular, L / sqrt(r t)."""
    delta_over_t: Number = 0.0
    """Depth of the weld depression."""
    fy_over_E: Number = 0.0023
    hardening: Number = 0.001
    """Post-yield modulus over E."""
    nu: Number = 0.3
    axial_stress: Number = 0.0
    """Constant force carried during bending, N / (2 pi r t E), compression positive."""
    pinned: Number = 0.0
    """1 lets the wall rotate at the ends; 0 clamps it."""
    weld_position: Number = 0.0
    """Distance of the weld from midspan over L / 2. Off midspan it has a mirror image."""
    end_fraction: Number = 0.0
    """Length of each end segment over L / 2; 0 for a uniform wall."""
    end_thickness: Number = 1.0
    """Wall of the end segments, which are flush with the middle one on the outside."""

    stringers: Number = 0.0
    """Count, centred on the compressed meridian."""
    spacing: Number = 0.0
    """Arc between neighbouring stringers."""
    stringer_depth: Number = 0.0
    stringer_width: Number = 0.0
    stringer_wall: Number = 0.0
    """Wall of a hollow section, or web of a tee; 0 for a flat bar."""
    stringer_fy_over_E: Number = 0.0023
    stringer_side: Number = 1.0
    """+1 outside, -1 inside."""
    residual_stress: Number = 0.0
    """Welding compression between the stringers, over fy."""
    panel_imperfection: Number = 0.0
    """Depth of the initial deflection between the stringers."""
    stringer_reserve: Number = 0.0
    """The stress that a cold-formed stringer gains between first yield and its plateau."""
    stringer_hardening: Number = 0.04
    """Its modulus over E on the way there."""

    imperfection_form: Number = 0.0
    """What `delta_over_t` is the depth of: 0 the weld, 1 the eigenmode, 2 an oval. With 3 it is the
    worse of the weld and the mode of a pressure or a torque that a dimple gauge reads alike."""
    rings: Number = 0.0
    """Count of ring stiffeners, equally spaced between the ends. They have the wall's steel."""
    ring_depth: Number = 0.0
    ring_width: Number = 0.0
    """Of the flange."""
    ring_web: Number = 0.0
    """Its thickness."""
    ring_flange: Number = 0.0
    """Its thickness; 0 for a flat bar."""
    ring_closed: Number = 0.0
    """1 for a hollow section, which has two webs and two flanges."""
    ring_side: Number = 1.0
    """+1 outside, -1 inside."""

    cutout_width: Number = 0.0
    """Of an opening at midspan on the compressed meridian; 0 for none. The rest are as for an
    `Opening`."""
    cutout_height: Number = 0.0
    cutout_corner_radius: Number = 0.0
    collar_depth: Number = 0.0
    collar_thickness: Number = 0.0

    stringer_flange: Number = 0.0
    """Thickness of the flange of a tee that stands on its web; 0 for any other section. A stringer
    does not bend sideways, so an angle is the tee of the same plates."""


def check_choices(load: str, analysis: str) -> None:
    for name, value, kind in (("load", load, LoadName), ("analysis", analysis, Analysis)):
        if value not in get_args(kind):
            raise ValueError(f"{name}: must be one of {', '.join(get_args(kind))}, not {value!r}")
