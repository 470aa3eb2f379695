"""Refusing a design space whose entries are each right, but that cannot be solved or learnt."""

import numpy as np

from surrogate.cylinder.loads import TENSILE, load_named
from surrogate.errors import InputError
from training.space.definition import DesignSpace
from training.space.variables import Range

_MOST_TENSION, _NEAR_COMPRESSION = -0.5, 0.95


def check_solvable(space: DesignSpace) -> None:
    _check_stringers(space)
    _check_member(space)
    if any(space.rrd) and space.states("stiffeners", "rings"):
        raise InputError("rrd", "is for unstiffened cylinders; leave this table out")
    walls = space.corners()["r_over_t"]
    if space.rrd.curves and np.allclose(walls, walls[0]):
        raise InputError("curves", "follow r_over_t, which this space holds fixed; vary it")
    _check_combined(space)


def _check_stringers(space: DesignSpace) -> None:
    if not space.stiffened:
        return
    needs = {
        f"load {space.load}": not load_named(space.load).meridional,
        "imperfection_form": space.form != 0,
        **{name: space.states(name) for name in ("rings", "edges")},
    }
    for name in filter(needs.get, needs):
        message = f"a space cannot keep them equally spaced all round, as {name} needs"
        raise InputError("stiffeners", f"{message}; leave them out, or use cylcap solve")


def _check_member(space: DesignSpace) -> None:
    """A mix of loads, or any edges, is solved as a member whose loads all grow."""
    if not (space.loads or space.edges):
        return
    if space.states("axial_force"):
        fix = 'give load = "mixed", with compression or tension under [loads]'
        raise InputError("axial_force", f"cannot be held under a mix or with edges; {fix}")
    if space.gradients:
        raise InputError("gradients", "are not fitted under a mix or with edges; leave it out")
    if space.loads and space.states("imperfection_form"):
        raise InputError("imperfection_form", "a mix takes the worst form; leave it out")
    for name in filter(space.loads.get, TENSILE):
        if "m" not in space.analysis:
            raise InputError(name, "never fails an elastic wall; leave it out, or use gmnia")
    if any(space.rrd) and space.loads and space.loads.keys() <= {*TENSILE}:
        raise InputError("rrd", "is for loads that buckle the wall; leave this table out")


def _check_combined(space: DesignSpace) -> None:
    if "axial_share" not in {**space.varied, **space.fixed}:
        return
    if not _is_plain(space) or space.analysis != "gmnia" or not load_named(space.load).bends:
        message = "is for the GMNIA of welded, unstiffened walls in bending; use axial_over_squash"
        raise InputError("axial_share", message)
    if not space.combined:
        return
    share = space.varied["axial_share"]
    if not isinstance(share, Range) or not (
        _MOST_TENSION <= share.low.value <= 0 and _NEAR_COMPRESSION <= share.high.value <= 1
    ):
        raise InputError(
            "axial_share",
            f"an interaction surface needs a min from {_MOST_TENSION} to 0 and a max from "
            f"{_NEAR_COMPRESSION} to 1; for another range use axial_over_squash",
        )
    if space.gradients:
        raise InputError("gradients", "an interaction surface is not fitted to them; leave it out")
    if any(space.rrd):
        raise InputError("rrd", "does not go with axial_share; leave this table out")


def _is_plain(space: DesignSpace) -> bool:
    return not (space.states("stiffeners", "rings") or space.form)
