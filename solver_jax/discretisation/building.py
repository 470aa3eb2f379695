"""The one builder: from a structure, its loading and a plan to the model."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation import opening, stiffening, supports
from solver_jax.discretisation.assembly import W, jet_of
from solver_jax.discretisation.circumference import (
    CircumferentialBasis,
    focused_basis,
    sector_basis,
)
from solver_jax.discretisation.initial_shape import fitted, projected, sampled
from solver_jax.discretisation.meridian import GAUSS_POINTS, Meridian, hermite_meridian
from solver_jax.discretisation.model import Case, Model
from solver_jax.discretisation.plan import Plan
from solver_jax.discretisation.rigid_rings import RigidRings
from solver_jax.discretisation.terms import ChordForce, Weight
from solver_jax.mechanics import kinematics
from solver_jax.mechanics.collar import collar_of
from solver_jax.mechanics.imperfections import weld_depressions
from solver_jax.mechanics.kinematics import Frame
from solver_jax.mechanics.material import Steel
from solver_jax.mechanics.section import Component, Section
from solver_jax.mechanics.wall import layered_wall
from solver_jax.structure import Structure

# Keeps the stiffness of a fully yielded wall regular. It adds under 0.01 % to any load.
LEAST_HARDENING = 1e-6
# Places the radius and its two meridional derivatives in a jet.
_RADIAL_JET = np.zeros((3, 6, 3))
_RADIAL_JET[W, [kinematics.DERIVATIVES.index((k, 0)) for k in range(3)], range(3)] = 1


def build(case: Case, plan: Plan) -> Model:
    case = jax.tree.map(lambda x: jnp.asarray(x) * 1.0, case)
    structure, loading, mesh, _ = case
    basis, meridian = _basis(case, plan), hermite_meridian(mesh.nodes)
    middles = (mesh.nodes[1:] + mesh.nodes[:-1]) / 2
    strake = jnp.sum(middles[:, None] > structure.elevation[1:-1], 1)
    held = supports.at_nodes(structure.supports, strake, plan)
    free = supports.freedoms(held, plan, supports.kinds_of(plan))

    profile, undeformed = _surface(structure, plan, meridian, strake)
    if structure.imperfection is not None:
        undeformed = jet_of(basis, meridian, projected(basis, structure.imperfection), undeformed)
    deviations = [] if case.survey is None else [sampled(meridian, case.survey)]
    if plan.level.lines:
        deviations.append(stiffening.dents(structure.stringers, plan, meridian))
    initial = sum((fitted(basis, meridian, x) for x in deviations), jnp.zeros_like(free))
    frames = kinematics.frame_polynomial(basis.angle, *loading.imposed)
    at_rest = Frame(frames.linear[0], frames.constant[0])
    jet = jet_of(basis, meridian, initial, undeformed)
    forms = kinematics.forms_of(kinematics.surface_of(jet, at_rest))
    reference = kinematics.reference_of(forms)

    def along(by_strake: Array) -> Array:
        """A value that all strakes share stays one number, which is cheaper at every point."""
        return jnp.repeat(by_strake[strake], GAUSS_POINTS)[:, None] if by_strake.ndim else by_strake

    thickness, modulus = along(structure.thickness), along(structure.modulus)
    hardening = jnp.maximum(along(structure.hardening), LEAST_HARDENING)
    yield_strain = along(structure.yield_stress) / modulus
    steel = Steel(yield_strain, hardening / (1 - hardening), along(structure.nu))
    length = meridian.weight.reshape(-1, 1) * forms.stretch[0]
    width = basis.weight * forms.stretch[1]
    layers = thickness, along(structure.offset), plan.level.layers
    area, cells = length * width * modulus, None
    if structure.opening is not None:
        cells = opening.cells_of(structure, plan, meridian, basis)
    whole = area if cells is None else area * cells.steel
    components: list[Component] = [layered_wall(steel, *layers, whole)]
    volume = thickness * length * width
    if structure.opening is not None and cells is not None:
        collar = *layers[:2], cells.collar * modulus, cells.direction
        components.append(collar_of(structure.opening, steel, *collar))
        loading = loading._replace(held=(*loading.held, opening.filler(cells, area * thickness)))
    if plan.level.lines:
        beams, compression = stiffening.stringers(case, plan, steel, basis, length, thickness)
        components.append(beams)
        reference = stiffening.compressed(reference, compression, steel.nu)
    if structure.rings is not None:
        radius = undeformed[W, 0].mean(1, keepdims=True)
        rings = stiffening.rings(structure.rings, strake, steel, modulus, radius, width)
        components.append(rings)
        volume += rings.volume.sum(0) / modulus
    if structure.unit_weight is not None:
        weight = Weight((along(structure.unit_weight) * volume).sum(1))
        if cells is not None:
            weight = Weight(opening.above_opening(structure, meridian, weight.load))
        loading = loading._replace(growing=(*loading.growing, weight))

    if structure.preload is not None:
        loading = loading._replace(held=(*loading.held, ChordForce(structure.preload / 2)))

    rigid = RigidRings(supports.moving_rings(held, plan), held.edge.clamped, *profile)
    return Model(
        plan=plan,
        basis=basis,
        meridian=meridian,
        profile=profile,
        undeformed=undeformed,
        initial=initial,
        reference=reference,
        section=Section(tuple(components)),
        supports=held,
        free=free,
        frames=frames,
        rigid_rings=None if plan.imposed else rigid,
        loading=loading,
        cells=cells,
    )


def _basis(case: Case, plan: Plan) -> CircumferentialBasis:
    level, mesh = plan.level, case.mesh
    lines = stiffening.line_angles(case.structure.stringers, plan)
    if plan.whole_circle:
        return focused_basis(mesh.poles, level.points, lines, plan.twisted)
    return sector_basis(mesh.period, level.functions, level.points, lines, plan.twisted)


def _surface(
    structure: Structure, plan: Plan, meridian: Meridian, strake: Array
) -> tuple[Array, Array]:
    """The radius and its slope at the nodes, and the jet of the surface of revolution."""
    nodes, size = meridian.nodes, jnp.diff(meridian.nodes)
    taper = jnp.diff(structure.radius)[strake] / jnp.diff(structure.elevation)[strake]
    own, own_taper = jnp.append(strake, strake[-1]), jnp.append(taper, taper[-1])
    straight = structure.radius[own] + own_taper * (nodes - structure.elevation[own])
    # The two elements at a kink round it, and the shorter takes the more.
    slope = (jnp.pad(taper * size, (1, 0)) + jnp.pad(taper * size, (0, 1))) / (
        jnp.pad(size, (1, 0)) + jnp.pad(size, (0, 1))
    )
    profile = jnp.stack([straight, slope])
    # In a straight frame the welds are curves of the elements' own kind, so that a rigid rotation
    # strains nothing. A frame that is bent with the axis can take them exactly.
    if not plan.imposed:
        profile -= weld_depressions(structure, nodes, own)[:2]
    radius = jnp.stack([meridian.at_points(k, profile.T.reshape(-1, 1)) for k in range(3)])
    if plan.imposed:
        points = meridian.position.ravel(), jnp.repeat(strake, GAUSS_POINTS)
        radius -= weld_depressions(structure, *points)[..., None]
    return profile, jnp.einsum("cdk,ksp->cdsp", _RADIAL_JET, radius)
