"""Geometrically exact Kirchhoff-Love strains, and their first and second variations.

Vectors have components along the meridian, round the circumference and outward, in the frame of an
axis that is bent to a uniform curvature and shortened uniformly. Arrays end in (along, around),
the integration points of the meridian and of the circumference:

- a *jet*, (3 components, 6 `DERIVATIVES`, ...), is the position and its partial derivatives;
- a *surface*, (5, 3 components, ...), is the tangents a_s and a_θ, then a_ss, a_θθ and a_sθ.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike

from solver_jax.linalg.staging import Symmetric, dot, row, stage, staged, total

DERIVATIVES = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
"""Orders of (d/ds, d/dθ)."""

_LEVI_CIVITA = np.cross(np.eye(3)[:, None], np.eye(3))[..., None, None]
_SPIN_AROUND = np.array([[0.0, 0, 0], [0, 0, 1], [0, -1, 0]])
# The frame spins along the axis at curvature * (cos θ * first + sin θ * second).
_SPIN_ALONG = np.array([[[0.0, 0, -1], [0, 0, 0], [1, 0, 0]], [[0, 1, 0], [-1, 0, 0], [0, 0, 0]]])


class Frame(NamedTuple):
    """The affine map from jet to surface."""

    linear: Array
    """(5, 3, 3, 6, 1, points)"""
    constant: Array
    """(5, 3, 1, points)"""


class Forms(NamedTuple):
    """The two fundamental forms, and the vectors that their variations need."""

    stretch: Array
    """(2, ...) lengths of the tangents."""
    skew: Array
    """Product of the two tangents."""
    bend: Array
    """(3, ...) normal components of the three derivatives."""
    normal: Array
    dual: Array
    """(2, 3, ...) reciprocal tangents."""


class Reference(NamedTuple):
    """The shape that is free of strain."""

    per_length: Array
    """(2, ...) reciprocal lengths of the tangents."""
    measures: tuple[Array, ...]


class FormForces(NamedTuple):
    """Conjugate to (a_s² / 2, a_θ² / 2, a_s · a_θ) and to `Forms.bend`."""

    membrane: tuple[Array, ...]
    moment: tuple[Array, ...]


class SecondVariation(NamedTuple):
    """What the energy's Hessian by the surface is made of."""

    surface: Array
    forms: Forms
    forces: FormForces
    modulus: Symmetric
    christoffel: Array
    shear: Array
    spring: Array


class Factors(NamedTuple):
    left: list[Array]
    right: list[Array]
    added: Array | None = None
    """(3, 3, 3, 3, ...) a further Hessian, by the components and first three `DERIVATIVES`."""


def frame_polynomial(angle: Array, curvature: Array, shortening: Array) -> Frame:
    """The frame's coefficients, on a leading axis, of the powers 0 to 2 of a common multiplier."""
    x, x_s, x_t, x_ss, x_st, x_tt = np.eye(18).reshape(3, 6, 18).transpose(1, 0, 2)
    t, zero = x_t + _SPIN_AROUND @ x, np.zeros_like(x)
    steady = np.array([x_s, t, x_ss, x_tt + _SPIN_AROUND @ (x_t + t), x_st + _SPIN_AROUND @ x_s])
    once, twice = np.array([x, zero, 2 * x_s, zero, t]), np.array([zero, zero, x, zero, zero])
    spin = curvature * dot(_SPIN_ALONG[..., None], (jnp.cos(angle), jnp.sin(angle)))
    linear: list[ArrayLike] = [
        steady[..., None] * jnp.ones_like(angle),
        jnp.einsum("abp,kbj->kajp", spin, once),
        jnp.einsum("abp,bcp,kcj->kajp", spin, spin, twice),
    ]
    along = np.eye(5)[0, :, None, None] * np.eye(3)[0, :, None] * jnp.ones_like(angle)
    spun = np.eye(5)[2, :, None, None] * spin[:, 0]
    constant: list[ArrayLike] = [along, spun - shortening * along, -shortening * spun]
    return Frame(jnp.stack(linear).reshape(3, 5, 3, 3, 6, 1, -1), jnp.stack(constant)[..., None, :])


@stage
def frame_at(polynomial: Frame, multiplier: Array, derivative: int = 0) -> Frame:
    powers = [(1.0, multiplier, multiplier**2), (0.0, 1.0, 2 * multiplier), (0.0, 0.0, 2.0)]
    return Frame(*(dot(powers[derivative], part) for part in polynomial))


@stage
def surface_of(jet: Array, frame: Frame) -> Array:
    terms = (frame.linear[:, :, c, d] * jet[c, d] for c in range(3) for d in range(6))
    return sum(terms, frame.constant)


@stage
def jet_forces(forces: Array, frame: Frame) -> Array:
    """The transpose of the linear part of `surface_of`."""
    return total(frame.linear[k, c] * forces[k, c] for k in range(5) for c in range(3))


def forms_of(surface: Array) -> Forms:
    square, skew = staged(
        lambda: (dot(_across(surface[:2]), _across(surface[:2])), dot(surface[0], surface[1]))
    )
    per_area = staged(lambda: jax.lax.rsqrt(square[0] * square[1] - skew * skew))

    def vectors() -> tuple[Array, Array]:
        pairs = [(i, j) for i in range(3) for j in range(3) if i != j]
        cross = total(_LEVI_CIVITA[i, j] * (surface[0, i] * surface[1, j]) for i, j in pairs)
        dual = square[::-1, None] * surface[:2] - skew * surface[1::-1]
        return per_area * cross, per_area**2 * dual

    normal, dual = staged(vectors)
    bend = staged(lambda: dot(normal, _across(surface[2:])))
    return Forms(jnp.sqrt(square), skew, bend, normal, dual)


def reference_of(forms: Forms) -> Reference:
    per_length = 1 / forms.stretch
    return Reference(per_length, _measures(forms, per_length))


@stage
def strain_of(forms: Forms, reference: Reference) -> tuple[Array, ...]:
    """Meridional, hoop and shear strain, then the three changes of curvature."""
    now = _measures(forms, reference.per_length)
    return tuple(a - b for a, b in zip(now, reference.measures, strict=True))


@stage
def form_forces(forms: Forms, reference: Reference, resultants: tuple[Array, ...]) -> FormForces:
    rate, lever, per_area = _strain_rates(forms, reference)
    direct = (resultants[k] * rate[k] + resultants[k + 3] * lever[k] for k in range(2))
    moment = (-resultants[3] * rate[0], -resultants[4] * rate[1], -2 * resultants[5] * per_area)
    return FormForces((*direct, resultants[2] * per_area), moment)


def surface_forces(surface: Array, forms: Forms, forces: FormForces) -> Array:
    """The derivative of the energy by the surface."""
    shear = staged(lambda: dot(_across(forms.dual), dot(forces.moment, surface[2:])))

    def vectors() -> list[Array]:
        pull = _membrane_pull(forces.membrane, surface)
        first = [pull[k] - shear[k] * forms.normal for k in range(2)]
        return first + [m * forms.normal for m in forces.moment]

    return jnp.stack(staged(vectors))


def second_variation(
    surface: Array,
    forms: Forms,
    reference: Reference,
    resultants: tuple[Array, ...],
    stiffness: Symmetric,
) -> SecondVariation:
    forces = form_forces(forms, reference, resultants)
    christoffel = staged(lambda: dot(_across(forms.dual), _across(surface[2:])[:, :, None]))

    def moment_terms() -> tuple[Array, Array]:
        inverse_metric = dot(_across(forms.dual), _across(forms.dual)[:, :, None])
        return dot(forces.moment, christoffel), dot(forces.moment, forms.bend) / 2 * inverse_metric

    modulus = _form_stiffness(forms, reference, resultants, stiffness)
    return SecondVariation(surface, forms, forces, modulus, christoffel, *staged(moment_terms))


def hessian_factors(variation: SecondVariation, change: Array) -> Factors:
    """The Hessian of the energy between any changes (5, 3, ...) of the surface.

    Between changes i and j it is the sum over the factors of left[i] * right[j].
    """
    surface, forms, (membrane, moment), modulus, christoffel, shear, spring = variation
    tilt = staged(lambda: [dot(forms.normal, change[k]) for k in range(2)])

    def first_variations() -> list[Array]:
        metric = [dot(surface[k], change[k]) for k in range(2)]
        skew = dot(surface[0], change[1]) + dot(surface[1], change[0])
        bend = [dot(forms.normal, change[k + 2]) - dot(christoffel[k], tilt) for k in range(3)]
        return [*metric, skew, *bend]

    def normal_reactions() -> list[Array]:
        """Paired with the tilt, these give the work of the moments as the normal rotates."""
        couple = [dot(moment, change[2:, c]) - dot(shear, change[:2, c]) for c in range(3)]
        return [-dot(forms.dual[k], couple) - dot(spring[k], tilt) for k in range(2)]

    def membrane_pairs() -> tuple[list[Array], list[Array]]:
        pulls = [pull for c in range(3) for pull in _membrane_pull(membrane, change[:, c])]
        return [change[k, c] for c in range(3) for k in range(2)], pulls

    first, reaction = staged(first_variations), staged(normal_reactions)
    response = staged(lambda: [dot(row(modulus, i), first) for i in range(6)])
    tangents, pulls = staged(membrane_pairs)
    return Factors([*first, *tilt, *reaction, *tangents], [*response, *reaction, *tilt, *pulls])


def _across(vectors: Array) -> Array:
    """Puts the components first."""
    return jnp.swapaxes(vectors, 0, 1)


def _measures(forms: Forms, per_length: Array) -> tuple[Array, ...]:
    per_area = per_length[0] * per_length[1]
    stretches = (forms.stretch[k] * per_length[k] for k in range(2))
    curvatures = (-forms.bend[k] / forms.stretch[k] * per_length[k] for k in range(2))
    return *stretches, forms.skew * per_area, *curvatures, -2 * forms.bend[2] * per_area


def _strain_rates(forms: Forms, reference: Reference) -> tuple[Array, Array, Array]:
    """How fast half a tangent's square moves its strain and its curvature; the same for shear."""
    inverse = 1 / forms.stretch
    rate = reference.per_length * inverse
    lever = rate * forms.bend[:2] * inverse**2
    return rate, lever, reference.per_length[0] * reference.per_length[1]


def _membrane_pull(membrane: tuple[Array, ...], tangents: Array) -> list[Array]:
    return [membrane[k] * tangents[k] + membrane[2] * tangents[1 - k] for k in range(2)]


@stage
def _form_stiffness(
    forms: Forms, reference: Reference, resultants: tuple[Array, ...], stiffness: Symmetric
) -> Symmetric:
    """The 6 x 6 Hessian of the energy by the variables of `FormForces`."""
    rate, lever, per_area = _strain_rates(forms, reference)
    # For each variable, the strains that it moves and how fast.
    moves = [{0: rate[0], 3: lever[0]}, {1: rate[1], 4: lever[1]}, {2: per_area}]
    moves += [{3: -rate[0]}, {4: -rate[1]}, {5: -2 * per_area}]
    upper = {
        (i, j): total(
            a * row(stiffness, m)[n] * b for m, a in moves[i].items() for n, b in moves[j].items()
        )
        for i in range(6)
        for j in range(i, 6)
    }
    for k in range(2):
        per_square = 1 / forms.stretch[k] ** 2
        upper[k, k] -= per_square * (resultants[k] * rate[k] + 3 * resultants[k + 3] * lever[k])
        upper[k, k + 3] += per_square * resultants[k + 3] * rate[k]
    return upper
