"""The model's energy and its first two derivatives."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from solver_jax.discretisation import assembly, rigid_rings, terms
from solver_jax.discretisation.model import Model
from solver_jax.linalg.block_tridiagonal import BlockTridiagonal
from solver_jax.linalg.staging import dot, stage, total
from solver_jax.mechanics import kinematics
from solver_jax.mechanics.kinematics import Factors, Forms, Frame, SecondVariation
from solver_jax.mechanics.section import History, Stress


class Point(NamedTuple):
    """A configuration, or a direction from one."""

    displacement: Array
    """(nodes, n)"""
    parameter: Array
    """The load parameter."""


class Gradient(NamedTuple):
    residual: Array
    """(nodes, n), zero in equilibrium."""
    load: Array
    """Under an imposed deformation, the derivative of the energy by the load parameter. Otherwise
    the load parameter itself."""


class Deformation(NamedTuple):
    """The kinematics of every integration point."""

    jet: Array
    frame: Frame
    surface: Array
    forms: Forms
    strain: tuple[Array, ...]


class Linearisation(NamedTuple):
    gradient: Gradient
    matrix: BlockTridiagonal
    by_parameter: Gradient
    """The derivative of the gradient by the load parameter."""


class Variation(NamedTuple):
    """The second variation of the energy at every integration point."""

    of_section: SecondVariation
    frame: Frame
    of_terms: Array | None

    @property
    def factors(self) -> Factors:
        found = kinematics.hessian_factors(self.of_section, self.frame.linear)
        return found._replace(added=self.of_terms)

    def energy_of(self, jet: Array) -> Array:
        """Twice the second-order energy of a small displacement."""
        frame = self.frame._replace(constant=jnp.zeros_like(self.frame.constant))
        factors = kinematics.hessian_factors(self.of_section, kinematics.surface_of(jet, frame))
        energy, near = jnp.sum(dot(factors.left, factors.right)), jet[:, :3]
        if self.of_terms is None:
            return energy
        return energy + jnp.sum(near[:, :, None, None] * self.of_terms * near)


def deformation(model: Model, point: Point) -> Deformation:
    jet, frame = model.jet(point.displacement), kinematics.frame_at(model.frames, point.parameter)
    surface = kinematics.surface_of(jet, frame)
    forms = kinematics.forms_of(surface)
    return Deformation(jet, frame, surface, forms, kinematics.strain_of(forms, model.reference))


def energy(model: Model, point: Point, history: History, stress: Stress) -> Array:
    """`stress` is the one that `gradient` finds at this point."""
    external = terms.potential(model, *point, model.jet(point.displacement))
    return model.section.energy(stress, history) + external


def gradient(model: Model, point: Point, history: History) -> tuple[Gradient, Stress]:
    """The out-of-balance forces and the load, with the stresses that give them."""
    shape = deformation(model, point)
    stress = model.section.return_map(shape.strain, history)
    resultants = model.section.resultants(stress)
    form_forces = kinematics.form_forces(shape.forms, model.reference, resultants)
    forces = kinematics.surface_forces(shape.surface, shape.forms, form_forces)
    return _gradient(model, point, shape, forces, terms.forces(model, *point, shape.jet))[0], stress


def linearise(model: Model, point: Point, history: History) -> tuple[Linearisation, Stress]:
    """`gradient`, with its derivatives by the displacement and by the load parameter."""
    shape = deformation(model, point)
    stress = model.section.return_map(shape.strain, history)
    resultants, stiffness = model.section.resultants(stress), model.section.stiffness(stress)
    variation = variation_of(model, point, shape, resultants, stiffness)
    forces = kinematics.surface_forces(shape.surface, shape.forms, variation.of_section.forces)
    external, rate = jax.jvp(
        lambda parameter: terms.forces(model, point.displacement, parameter, shape.jet),
        (point.parameter,),
        (jnp.ones(()),),
    )
    value, on_wall = _gradient(model, point, shape, forces, external)
    by_jet = variation.factors

    cross, direct = None, jnp.ones(())
    if model.plan.imposed:
        frame_rate, frame_acceleration = (
            kinematics.frame_at(model.frames, point.parameter, k) for k in (1, 2)
        )
        change = kinematics.surface_of(shape.jet, frame_rate)
        by_parameter = kinematics.hessian_factors(variation.of_section, change)
        cross = kinematics.jet_forces(forces, frame_rate) + dot(by_jet.left, by_parameter.right)
        work = _work(forces, kinematics.surface_of(shape.jet, frame_acceleration))
        direct = jnp.sum(dot(by_parameter.left, by_parameter.right) + work) + rate.parameter
    coupling = _assembled(model, point, cross, rate, springs=False)[0]
    matrix = matrix_of(model, by_jet, point.displacement, on_wall)
    return Linearisation(value, matrix, Gradient(coupling, direct)), stress


def load_by_displacement(model: Model, system: Linearisation) -> Array:
    """The derivative of the load, which under an imposed deformation is the energy's own."""
    coupling = system.by_parameter.residual
    return coupling if model.plan.imposed else jnp.zeros_like(coupling)


def variation_of(
    model: Model, point: Point, shape: Deformation, resultants: tuple[Array, ...], stiffness: dict
) -> Variation:
    own = shape.surface, shape.forms, model.reference, resultants, stiffness
    of_terms = terms.stiffness(model, *point, shape.jet)
    return Variation(kinematics.second_variation(*own), shape.frame, of_terms)


def buckling_variation(model: Model, point: Point, history: History) -> Variation:
    """The second variation of the energy as a bifurcation from this state meets it."""
    shape = deformation(model, point)
    stress = model.section.return_map(shape.strain, history)
    stiffness = model.section.buckling_stiffness(stress, history)
    return variation_of(model, point, shape, model.section.resultants(stress), stiffness)


def matrix_of(
    model: Model, factors: Factors, unknowns: Array, on_wall: Array | None = None
) -> BlockTridiagonal:
    """The stiffness of the unknowns. The forces `on_wall` add to that of a ring that turns."""
    matrix = assembly.matrix_of(model.basis, model.meridian, factors, model.free)
    if (rings := model.moving_rings) is None:
        return matrix
    return rigid_rings.stiffness(model.plan, rings, unknowns, on_wall, matrix, model.free)


def _gradient(
    model: Model, point: Point, shape: Deformation, forces: Array, external: terms.Forces
) -> tuple[Gradient, Array | None]:
    load = point.parameter
    if model.plan.imposed:
        rate = kinematics.frame_at(model.frames, point.parameter, 1)
        load = jnp.sum(_work(forces, kinematics.surface_of(shape.jet, rate))) + external.parameter
    internal = kinematics.jet_forces(forces, shape.frame)
    residual, on_wall = _assembled(model, point, internal, external, springs=True)
    return Gradient(residual, load), on_wall


def _assembled(
    model: Model, point: Point, by_jet: Array | None, external: terms.Forces, springs: bool
) -> tuple[Array, Array | None]:
    """The forces on the free unknowns, and those that act on the wall's own displacement."""
    if not (parts := [x for x in (by_jet, external.jet) if x is not None]):
        return external.unknowns * model.free, None
    found = on_wall = assembly.vector_of(model.basis, model.meridian, total(parts))
    if (rings := model.moving_rings) is not None:
        found = rigid_rings.residual(model.plan, rings, point.displacement, on_wall, springs)
    return (found + external.unknowns) * model.free, on_wall


@stage
def _work(forces: Array, change: Array) -> Array:
    return total(dot(forces[k], change[k]) for k in range(5))
