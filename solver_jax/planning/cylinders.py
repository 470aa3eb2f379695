"""A `Shell` as a `Structure`, and as the case of a model under an imposed deformation."""

from typing import Any

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.arrays import namespace
from solver_jax.discretisation.model import Case, Loading, Mesh, Scales
from solver_jax.discretisation.plan import Plan
from solver_jax.mechanics.loads import Bending
from solver_jax.mechanics.ring_sections import ring_fibres
from solver_jax.planning.grading import basis_poles, meridian_nodes
from solver_jax.planning.preparation import classical_strain
from solver_jax.shell import LoadName, Shell
from solver_jax.structure import (
    Edge,
    Loads,
    Opening,
    Pressures,
    SectionForces,
    Structure,
    Supports,
    supports_of,
)

# With fewer stringers, a term of a Bloch wave could be the beam or the oval.
_FEWEST_REPEATS = 6
# The share of one spacing by which the last panel may differ from the rest.
_EVEN = 0.05


def joints_of(shell: Shell) -> Any:
    """The places of its ends, its steps and its welds, from -1 to 1. Some may coincide."""
    xp, step = namespace(shell), 1 - shell.end_fraction
    inner, outer = (
        xp.where(first, step, shell.weld_position)
        for first in (step < shell.weld_position, step >= shell.weld_position)
    )
    return xp.stack([0 * step - 1, -outer, -inner, inner, outer, 0 * step + 1])


def structure_of(shell: Shell, joints: Any, supports: Supports) -> Structure:
    """In the shell's own units, with midspan at 0. `joints` must include those of `joints_of`."""
    xp, r = namespace(shell, joints), shell.r_over_t
    in_end_segment = xp.abs(joints[1:] + joints[:-1]) / 2 > 1 - shell.end_fraction
    thickness = xp.where(in_end_segment, shell.end_thickness, 1.0)
    welded = xp.abs(xp.abs(joints) - shell.weld_position) < 1e-9
    return Structure(
        elevation=joints * shell.omega * xp.sqrt(r) / 2,
        radius=r + 0 * joints,
        weld_depth=shell.delta_over_t * welded,
        supports=supports,
        thickness=thickness,
        modulus=1.0,
        yield_stress=shell.fy_over_E,
        nu=shell.nu,
        hardening=shell.hardening,
        offset=(1 - thickness) / 2,  # The segments are flush outside.
        weld_unit=xp.sqrt(r) * welded,
    )


def member(shell: Shell, base: Edge, top: Edge, pin_ended: bool = True) -> Structure:
    """A concrete shell with these edges. It is a cantilever unless `pin_ended`."""
    ringed = np.linspace(-1, 1, round(shell.rings) + 2)[1:-1].round(12)
    joints = np.unique(np.r_[joints_of(shell).round(12), ringed])
    between = Edge(*np.zeros((3, len(joints) - 2)))
    structure = structure_of(shell, joints, supports_of(base, between, top, pin_ended))
    if shell.rings:
        walls = np.pad(structure.thickness, 1, "edge")
        inner = 0.5 - np.maximum(walls[1:], walls[:-1])
        section = shell.ring_width, shell.ring_web, shell.ring_flange, shell.ring_closed
        rings = ring_fibres(
            *(shell.ring_depth * np.isin(joints, ringed), *section, np.sign(shell.ring_side)),
            *(np.where(shell.ring_side > 0, 0.5, inner), shell.fy_over_E, 1.0),
        )
        structure = structure._replace(rings=rings)
    if shell.cutout_width:
        sizes = shell.cutout_width, shell.cutout_height, shell.cutout_corner_radius
        opening = Opening(0.0, *sizes, shell.collar_depth, shell.collar_thickness)
        structure = structure._replace(opening=opening)
    return structure._replace(stringers=shell if shell.stringers else None)


def under_unit_load(shell: Shell, load: LoadName) -> tuple[Structure, Loads]:
    """With the rigid end rings that it has under an imposed deformation."""
    end, at = Edge(clamped=1.0 * (shell.pinned <= 0.5)), np.zeros(1)
    structure = member(shell, end, end)
    if load != "bending":
        turns = structure.supports.turns * (1 - end.clamped)
        structure = structure._replace(supports=structure.supports._replace(turns=turns))
    elif shell.axial_stress:
        structure = structure._replace(preload=Bending().end_force(shell))
    force, moment, torque = (1.0 * (load == name) for name in ("axial", "bending", "torsion"))
    pressures = Pressures(at, 1.0) if load == "external_pressure" else None
    return structure, Loads(SectionForces(at, force, 0.0, moment, torque), pressures)


def repeats_all_round(shell: Shell) -> Any:
    """Whether the stringers are equally spaced round the whole wall."""
    with np.errstate(all="ignore"):
        gap = np.round(shell.stringers) - np.divide(2 * np.pi * shell.r_over_t, shell.spacing)
    return (shell.stringers >= _FEWEST_REPEATS) & (np.abs(gap) < _EVEN)


def case_of(shell: Shell, plan: Plan, survey: Array | None = None) -> Case:
    load, level, r = plan.imposed, plan.level, shell.r_over_t
    assert load is not None
    ends, pinned = np.eye(6)[[0, -1]].sum(0), shell.pinned > 0.5
    # A pinned end ring may turn as a whole, which makes the column pin-ended.
    turns = ends * pinned * plan.tests_harmonics
    supports = Supports(
        Edge(ends, ends, ends * ~pinned), ends * (not load.holds_force), turns, 0 * ends
    )
    structure = structure_of(shell, joints_of(shell), supports)

    strain = jnp.minimum(classical_strain(shell), shell.fy_over_E)
    imposed, force = load.imposed(strain, r), load.end_force(shell)
    half_length, root = structure.elevation[-1], jnp.sqrt(r)
    mean_square = 1.0 if load.axisymmetric else 0.5
    length = half_length * (1 + level.full_length)
    scales = Scales(
        radius=r,
        strain=strain,
        mean_square=mean_square,
        load=np.pi * r * strain**2 * mean_square * length,
        # The shortest buckle has 0.91 sqrt(r/t) waves at medium length, and more if shorter.
        waves=root * jnp.maximum(1.2, 3.5 * root / half_length),
    )
    load_scale = 2 / (length * imposed.size)
    squash_load = 2 * np.pi * r * jnp.min(structure.thickness) * shell.fy_over_E
    loading = Loading((), (), scales, squash_load / load_scale, imposed, load_scale, force)
    mesh = Mesh(meridian_nodes(shell, load, level), basis_poles(shell, load, level))
    structure = structure._replace(stringers=shell if level.lines else None, preload=force)
    return Case(structure, loading, mesh, survey)
