"""A shell made discrete: geometry, bases, supports and loading, as arrays of fixed shape."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from solver_jax.discretisation import rings
from solver_jax.discretisation.assembly import SLOPE, VALUE, U, V, W, jet_of
from solver_jax.discretisation.band import smeared_dents
from solver_jax.discretisation.circumference import (
    CircumferentialBasis,
    axisymmetric_basis,
    focused_basis,
    local_waves,
)
from solver_jax.discretisation.grading import basis_poles, meridian_nodes
from solver_jax.discretisation.initial_shape import ANGLES, fitted, sampled
from solver_jax.discretisation.levels import Level, Problem
from solver_jax.discretisation.meridian import Meridian, hermite_meridian
from solver_jax.discretisation.radial_norm import radial_part
from solver_jax.discretisation.rings import Rings
from solver_jax.mechanics import kinematics, stringer_layout, stringers, welding
from solver_jax.mechanics.imperfections import meridian_radius
from solver_jax.mechanics.kinematics import Frame, Reference
from solver_jax.mechanics.loads import Imposed, Load
from solver_jax.mechanics.material import Steel
from solver_jax.mechanics.section import Component, Section
from solver_jax.mechanics.stringers import Stringers, Welds
from solver_jax.mechanics.wall import layered_wall
from solver_jax.shell import Shell

# Keeps the stiffness of a fully yielded wall regular. It adds under 0.01 % to any load.
LEAST_HARDENING = 1e-6
# Radians that a wall may rotate. The first is the largest tolerable deformation of EN 1993-1-6. A
# stably buckled panel stands at about that, so it may go on until its buckle is a dimple with
# sharp ridges, which any affordable basis makes too strong.
BARE_ROTATION, PANEL_ROTATION = 0.1, 0.25
# Places the radius and its two meridional derivatives in a jet.
RADIAL_JET = np.zeros((3, 6, 3))
RADIAL_JET[W, [kinematics.DERIVATIVES.index((k, 0)) for k in range(3)], range(3)] = 1


class DeadLoads(NamedTuple):
    """Loads that keep their direction. The load parameter multiplies them, and is the load."""

    forces: Array
    """(nodes, n)"""
    axial_share: Array
    """Of `Model.strain`, that is due to the axial force."""


class Model(NamedTuple):
    """Unknowns are (nodes, field, value or slope, function), flattened to (nodes, n).

    Integration points are (along, around): the meridian's Gauss points, element by element, and the
    circumference's. One number, the load parameter, loads the model; near 1 it yields or buckles.
    """

    basis: CircumferentialBasis
    meridian: Meridian
    radius: Array
    undeformed: Array
    """(3, 6, along, 1) jet of the surface of revolution, weld included."""
    initial: Array
    """(nodes, n) the displacement at which the wall is free of strain."""
    reference: Reference
    section: Section
    free: Array
    """(nodes, n) 1 where an unknown is free, 0 where it is fixed."""
    strain: Array
    """At the compressed meridian, for a unit load parameter."""
    imposed: Imposed
    frames: Frame
    """As a polynomial in the load parameter."""
    end_force: Array
    """Constant compression on the half circumference."""
    load_scale: Array
    """From the energy's derivative by the load parameter to the cylinder's moment or force."""
    rings: Rings | None = None
    """Those that are free to move."""
    dead_loads: DeadLoads | None = None
    """In place of an imposed deformation."""

    @property
    def moving_rings(self) -> Rings | None:
        """On an axisymmetric path a ring only slides along the axis, which `free` allows."""
        return self.rings if len(self.basis.angle) > 1 else None

    @property
    def stringers(self) -> Stringers | None:
        return next((x for x in self.section.components if isinstance(x, Stringers)), None)

    def jet(self, displacement: Array) -> Array:
        if self.moving_rings is not None:
            displacement = rings.imposed(self.moving_rings, displacement)
        return jet_of(self.basis, self.meridian, displacement, self.undeformed)

    def wall_slope(self, displacement: Array) -> Array:
        """(along, around) slope in the meridian. Ovalisation and the tube's bending have none."""
        return self.meridian.operator(1) @ radial_part(displacement) @ self.basis.table[W, 0].T

    @property
    def buckled_rotation(self) -> Array:
        """That of a buckle of the usual length and two thirds of t deep. An imperfect wall reaches
        its limit point before this, and a snap lands beyond it."""
        return 1 / jnp.sqrt(self.radius)

    def rotation(self, displacement: Array) -> Array:
        """A stiffened wall's greatest rotation, over the limit at that place."""
        assert self.stringers is not None
        # As in an unstiffened cylinder, a bare wall that has buckled has failed.
        bare = jnp.minimum(BARE_ROTATION, self.buckled_rotation)
        limit = PANEL_ROTATION + self.stringers.bare * (bare - PANEL_ROTATION)
        return (jnp.abs(self.wall_slope(displacement - self.initial)) / limit).max()


def classical_strain(shell: Shell) -> Array:
    """The strain at which a perfect elastic cylinder buckles in compression."""
    return 1 / ((3 * (1 - shell.nu**2)) ** 0.5 * shell.r_over_t)


def build_model(shell: Shell, problem: Problem, measured: Array | None = None) -> Model:
    """`measured` is a grid of outward deviations over the modelled part; see `solve_cases`."""
    load, level, r = problem.load, problem.level, shell.r_over_t
    half_length = shell.omega * jnp.sqrt(r) / 2
    basis = _basis(shell, load, level)
    meridian = hermite_meridian(_nodes(shell, load, level))
    position = meridian.position.reshape(-1, 1)
    radius = meridian_radius(shell, position, half_length)
    undeformed = jnp.einsum("cdk,ksp->cdsp", RADIAL_JET, radius)
    free = supports(shell, load, level)
    deviations = [] if measured is None else [sampled(meridian, measured)]
    if level.lines:
        everywhere = stringer_layout.are_smeared(shell, level.lines)
        smeared = jnp.maximum(everywhere, smeared_dents(shell, load, ANGLES))
        deviations.append(welding.dents(shell, position, ANGLES, smeared))
    initial = sum((fitted(basis, meridian, x) for x in deviations), jnp.zeros_like(free))

    strain = jnp.minimum(classical_strain(shell), shell.fy_over_E)
    imposed = load.imposed(strain, r)
    frames = kinematics.frame_polynomial(basis.angle, *imposed)
    at_rest = Frame(frames.linear[0], frames.constant[0])
    jet = jet_of(basis, meridian, initial, undeformed)
    forms = kinematics.forms_of(kinematics.surface_of(jet, at_rest))
    reference = kinematics.reference_of(forms)

    hardening = jnp.maximum(shell.hardening, LEAST_HARDENING)
    steel = Steel(shell.fy_over_E, hardening / (1 - hardening), shell.nu)
    in_end_segment = jnp.abs(position) / half_length > 1 - shell.end_fraction
    thickness = jnp.where(in_end_segment, shell.end_thickness, 1.0)
    area = meridian.weight.reshape(-1, 1) * basis.weight * forms.stretch[0] * forms.stretch[1]
    components: list[Component] = [layered_wall(steel, thickness, level.layers, area)]
    if level.lines:
        length = meridian.weight.reshape(-1, 1) * forms.stretch[0]
        beams, compression = _welded_stringers(shell, problem, steel, basis, length, thickness)
        components.append(beams)
        reference = _compressed(reference, compression, shell.nu)

    return Model(
        basis=basis,
        meridian=meridian,
        radius=r,
        undeformed=undeformed,
        initial=initial,
        reference=reference,
        section=Section(tuple(components)),
        free=free,
        strain=strain,
        imposed=imposed,
        frames=frames,
        end_force=load.end_force(shell),
        load_scale=(1 if level.full_length else 2) / (half_length * imposed.size),
    )


def supports(shell: Shell, load: Load, level: Level) -> Array:
    """A rigid ring at each end, or at one end and symmetry at midspan."""
    nodes, ends = level.elements + 1, np.array([0, -1] if level.full_length else [-1])
    free = np.ones((nodes, 3, 2, level.functions))
    free[:, V, :, 0] = 0  # sin(0 θ) is no function
    if level.full_length:
        # Ends that both slide are centred on midspan, which then carries no reaction.
        free[nodes // 2, U, VALUE, 0] = not load.holds_force
    else:
        free[0, U, VALUE] = free[0, V, SLOPE] = free[0, W, SLOPE] = 0
    free[ends, :, VALUE] = 0
    free[ends, U, VALUE, 0] = load.holds_force
    return jnp.asarray(free).at[ends, W, SLOPE].set(shell.pinned > 0.5).reshape(nodes, -1)


def _nodes(shell: Shell, load: Load, level: Level) -> Array:
    if not level.full_length:
        return meridian_nodes(shell, load, level)
    half = meridian_nodes(shell, load, level._replace(elements=level.elements // 2))
    return jnp.concatenate([-half[:0:-1], half])


def _basis(shell: Shell, load: Load, level: Level) -> CircumferentialBasis:
    if level.functions == 1:
        return axisymmetric_basis()
    lines, _ = stringer_layout.line_angles(shell, level.lines)
    return focused_basis(basis_poles(shell, load, level), level.points, lines)


def _welded_stringers(
    shell: Shell,
    problem: Problem,
    steel: Steel,
    basis: CircumferentialBasis,
    length: Array,
    thickness: Array,
) -> tuple[Stringers, Array]:
    """The stringers, and the compression that their welds leave in the wall."""
    counts = _stringer_counts(shell, problem.level, basis)
    strips = counts
    if not problem.load.axisymmetric:
        strips = welding.strip_counts(shell, basis.angle, basis.weight, counts)
    compression = welding.wall_compression(shell, basis.angle, basis.weight, strips) / thickness
    welds = Welds(compression, welding.weld_tension(shell), length * strips)
    beams = stringers.stringers_of(shell, steel, basis.angle, length * counts, thickness, welds)
    # An eigenmode's waves may be of any length, and this correction is for short ones.
    if not problem.eigenvalue:
        waves = local_waves(basis_poles(shell, problem.load, problem.level), basis.angle)
        beams = stringers.on_coarse_wall(shell, beams, waves)
    return beams, compression


def _stringer_counts(shell: Shell, level: Level, basis: CircumferentialBasis) -> Array:
    """The stringers at each point round the wall: on their lines, or smeared if those are few."""
    on_lines = jnp.pad(stringer_layout.line_angles(shell, level.lines)[1], (level.points, 0))
    smeared = stringer_layout.within(shell, basis.angle, 0.5) * basis.weight
    smeared *= jnp.round(shell.stringers) / 2 / smeared.sum()
    return jnp.where(stringer_layout.are_smeared(shell, level.lines), smeared, on_lines)


def _compressed(reference: Reference, compression: Array, nu: Array) -> Reference:
    """The reference shape that leaves this meridional compression in the undeformed wall."""
    along, around, *rest = reference.measures
    return reference._replace(measures=(along + compression, around - nu * compression, *rest))
