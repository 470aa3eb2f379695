"""Stringers and rings, placed on a model's integration points."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation.band import smeared_dents
from solver_jax.discretisation.circumference import CircumferentialBasis, local_waves
from solver_jax.discretisation.initial_shape import ANGLES
from solver_jax.discretisation.meridian import Meridian
from solver_jax.discretisation.model import Case
from solver_jax.discretisation.plan import Plan
from solver_jax.mechanics import stringer_layout, welding
from solver_jax.mechanics.beams import RingBeams, Stringers
from solver_jax.mechanics.kinematics import Reference
from solver_jax.mechanics.material import Steel
from solver_jax.mechanics.stringers import Welds, on_coarse_wall, stringers_of
from solver_jax.shell import Shell
from solver_jax.structure import Rings


def line_angles(shell: Shell | None, plan: Plan) -> Array:
    """Where the stringers stand. Half a sector has one, on one of its two mirrors."""
    if shell is None or not plan.level.lines:
        return jnp.zeros(0)
    if plan.sector:
        return jnp.full(1, np.pi / jnp.round(shell.stringers) * ~stringer_layout.is_odd(shell))
    return stringer_layout.line_angles(shell, plan.level.lines)[0]


def dents(shell: Shell | None, plan: Plan, meridian: Meridian) -> Array:
    """(along, `ANGLES`) those that welding leaves in the panels."""
    assert shell is not None
    smeared = jnp.zeros(())
    if plan.imposed and not plan.sector:
        everywhere = stringer_layout.are_smeared(shell, plan.level.lines)
        smeared = jnp.maximum(everywhere, smeared_dents(shell, plan.imposed, ANGLES))
    return welding.dents(shell, meridian.position.reshape(-1, 1), ANGLES, smeared)


def stringers(
    case: Case,
    plan: Plan,
    steel: Steel,
    basis: CircumferentialBasis,
    length: Array,
    thickness: Array,
) -> tuple[Stringers, Array]:
    """The stringers, and the compression that their welds leave in the wall."""
    shell, angle = case.structure.stringers, basis.angle
    assert shell is not None
    strips = counts = _counts(shell, plan, basis)
    if plan.sector:
        compression, waves = shell.residual_stress * shell.fy_over_E + 0 * angle, basis.waves[-1]
    else:
        if plan.imposed and not plan.imposed.axisymmetric:
            strips = welding.strip_counts(shell, angle, basis.weight, counts)
        compression = welding.wall_compression(shell, angle, basis.weight, strips)
        waves = local_waves(case.mesh.poles, angle)
    welds = Welds(compression / thickness, welding.weld_tension(shell), length * strips)
    beams = stringers_of(shell, steel, angle, length * counts, thickness, welds)
    # An eigenmode's waves may be of any length, and this correction is for short ones.
    if plan.stop != "linear bifurcation":
        beams = on_coarse_wall(shell, beams, waves)
    return beams, welds.compression


def compressed(reference: Reference, compression: Array, nu: Array) -> Reference:
    """The reference shape that leaves this meridional compression in the undeformed wall."""
    along, around, *rest = reference.measures
    return reference._replace(measures=(along + compression, around - nu * compression, *rest))


def rings(
    given: Rings, strake: Array, steel: Steel, modulus: Array, radius: Array, width: Array
) -> RingBeams:
    """Each ring is shared by the Gauss points on either side of its joint. The elements there are
    so short that those stand on one line. `width` is the length of arc at each point."""
    starts = 1.0 * (jnp.diff(strake, prepend=-1) > 0)
    first = (starts / 2).at[0].set(1.0)
    last = jnp.append(starts[1:] / 2, 1.0)
    share = jnp.stack([first, 0 * first, last], 1).reshape(-1, 1)
    joint = jnp.stack([strake, strake, strake + 1], 1).ravel()
    offset, area = (x[joint].T[..., None] for x in (given.offset, given.area))
    # A fibre is this much longer than the wall, whose strains it takes over its own length.
    longer = 1 + offset / radius
    torsion = given.torsion[joint, None] / (2 + 2 * steel.nu)
    return RingBeams(
        offset=offset,
        volume=area / longer * share * width * modulus,
        prestrain=jnp.zeros(()),
        yield_stress=given.yield_stress[joint, None] / modulus * longer,
        reserve=jnp.zeros(()),
        plastic_modulus=steel.plastic_modulus,
        steep=jnp.ones(()),
        torsion=torsion * share * width * modulus,
    )


def _counts(shell: Shell, plan: Plan, basis: CircumferentialBasis) -> Array:
    """The stringers at each point round the wall: on their lines, or smeared if those are few."""
    level, half = plan.level, jnp.round(shell.stringers) / 2
    if plan.sector:
        return (basis.weight == 0) * half / (1 + plan.twisted)
    on_lines = jnp.pad(stringer_layout.line_angles(shell, level.lines)[1], (level.points, 0))
    smeared = stringer_layout.within(shell, basis.angle, 0.5) * basis.weight
    smeared *= half / smeared.sum()
    return jnp.where(stringer_layout.are_smeared(shell, level.lines), smeared, on_lines)
