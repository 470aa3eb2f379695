"""The released interaction surface: closed, with no step at its edges, and true to the solver."""

from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import cylcap
from surrogate.cylinder.cylinder import Cylinder
from surrogate.inference import interaction_cautions as warnings
from surrogate.inference.columns import column_share
from surrogate.inference.estimates import estimate, shell_estimate
from surrogate.inference.interaction import interaction_surface, load_factor, moment_at
from surrogate.inference.model_file import load_model
from training.space.design_space import load_space

RELEASE = Path(__file__).parents[1] / "release/0.2.0"
COMBINED, BENDING, AXIAL = (
    load_model(RELEASE / "models" / f"{name}.h5") for name in ("combined", "bending", "axial")
)
SPACE = load_space(RELEASE / "spaces" / "combined.toml")
RANDOM = SPACE.groups(np.random.default_rng(7).random((400, len(SPACE.varied))))
UNLOADED = {**RANDOM, "axial_stress": 0.0}
OUTSIDE = [{"pinned": 1.0}, {"delta_over_t": 2.2}, {"nu": 0.2}, {"effective_length": 2.0}]
PILE = Cylinder(outer_diameter=244.5, thickness=8, length=4500, fy=355, imperfection=1).groups()


def known_fault(reason):
    return pytest.mark.xfail(strict=True, raises=AssertionError, reason=reason)


CROSSES_TWICE = known_fault("tension straightens a deep weld, so a ray crosses the surface twice")
ONE_SURFACE_FAULTS = [
    ({"delta_over_t": 2.2}, -0.5, CROSSES_TWICE),
    ({"delta_over_t": 2.2}, -0.29, CROSSES_TWICE),
    ({}, 0.95, known_fault("near pure compression the ray and the held force differ by 0.31 %")),
]


@pytest.mark.parametrize("change", [{}, *OUTSIDE])
def test_it_meets_the_bending_and_axial_models_with_no_step(change):
    groups = UNLOADED | change
    surface = interaction_surface(COMBINED, groups)
    bending, shell = estimate(BENDING, groups), shell_estimate(AXIAL, groups).capacity
    column = shell * column_share(shell, groups, np) / (2 * np.pi * groups["r_over_t"])
    for slight in (-1e-7, 1e-7):
        held = moment_at(surface, slight * column)
        growing = load_factor(surface, slight * column, bending.capacity)
        for end in range(3):
            assert held[end] == pytest.approx(bending[end], rel=1e-5)
            assert growing[end] * bending.capacity == pytest.approx(bending[end], rel=1e-5)
    assert load_factor(surface, column, 1e-7 * bending.capacity)[0] == pytest.approx(1, rel=1e-4)
    assert np.all(moment_at(surface, column * (1 - 1e-4)).capacity < 1e-3 * bending.capacity)
    for stress in (column * 1.001, 50 * column, -groups["fy_over_E"]):
        failed = moment_at(surface, stress)
        assert not (failed.capacity.any() or failed.lower.any() or failed.in_domain.any())


@pytest.mark.parametrize("change", [{}, *OUTSIDE])
@pytest.mark.parametrize("share", [-0.5, -0.29, -0.05, 0.02, 0.3, 0.7, 0.95])
def test_the_moment_and_the_load_factor_are_of_one_surface(change, share, request):
    surface = interaction_surface(COMBINED, UNLOADED | change)
    stress = share * (surface.compression if share > 0 else surface.tension)
    moment = moment_at(surface, stress)
    factor = load_factor(surface, stress / 3, -moment.capacity / 3)
    for found in (moment, factor):
        assert np.all((found.lower < found.capacity) & (found.capacity < found.upper))
    errors = np.abs(factor.capacity / 3 - 1)
    assert np.quantile(errors, 1 if share > 0 else 0.9) < 5e-3
    # Marked only now, so that a known fault excuses none of the above.
    for *case, fault in ONE_SURFACE_FAULTS:
        if case == [change, share]:
            request.applymarker(fault)
    assert np.quantile(errors, 1 if share > 0 else 0.98) < 3e-3


@pytest.mark.parametrize("share", [-0.1, 1e-5])
def test_far_outside_the_domain_every_answer_is_a_number(share):
    surface = interaction_surface(COMBINED, UNLOADED | {"omega": 2e4, "r_over_t": 10.0})
    found = (moment_at(surface, 0.001 * share), load_factor(surface, 0.001 * share, 1.0))
    assert np.isfinite(found).all() and not np.any([each.in_domain for each in found])


def test_the_surface_has_no_step_at_the_end_of_its_domain():
    longest = 40 * PILE["r_over_t"] ** 0.5
    both = interaction_surface(COMBINED, {**PILE, "omega": longest * np.array([0.999, 1.003])})
    inside, outside = (found := moment_at(both, 0.4 * both.compression)).capacity
    assert found.in_domain.tolist() == [True, False]
    assert outside == pytest.approx(inside, rel=0.01)


def test_the_lower_bound_counts_the_bow_and_a_longer_column_counts_it_in_the_capacity():
    member = interaction_surface(COMBINED, PILE)
    stress = 0.6 * member.compression
    straight, bowed = moment_at(member.without_bow(), stress), moment_at(member, stress)
    assert bowed.capacity == straight.capacity and bowed.upper == straight.upper
    assert bowed.lower < 0.8 * straight.lower
    longer = moment_at(interaction_surface(COMBINED, PILE | {"effective_length": 1.2}), stress)
    assert 0 < longer.capacity < bowed.lower and not longer.in_domain


@pytest.mark.parametrize(
    ("share", "length", "expected"),
    [
        (0.01, 1.0, []),
        (0.5, 1.0, [warnings.STRAIGHT_TUBE]),
        (0.99, 1.0, [warnings.COLUMN_GOVERNS]),
        (1.01, 1.0, [warnings.FORCE_ALONE]),
        (0.2, 2.0, [warnings.LONGER_COLUMN]),
    ],
)
def test_each_part_of_a_member_s_diagram_has_its_warning(share, length, expected):
    stress = share * interaction_surface(COMBINED, PILE).compression
    groups = PILE | {"axial_stress": stress, "effective_length": length}
    found = warnings.interaction_cautions(COMBINED, groups)
    assert [message for message, earned in found if earned] == expected


def pile_in_tension():
    """Its groups, its surface, its stress, and the section's plastic moment under that stress."""
    groups = PILE | {"axial_stress": -0.28 * PILE["fy_over_E"]}
    section = (4 * PILE["r_over_t"] ** 2 + 1 / 3) * PILE["fy_over_E"] * np.cos(0.14 * np.pi)
    return groups, interaction_surface(COMBINED, groups), groups["axial_stress"], section


def test_the_lower_bound_in_tension_keeps_under_the_plastic_interaction():
    groups, surface, stress, section = pile_in_tension()
    assert 0.9 * section < moment_at(surface, stress).lower < section
    assert 0.5 < load_factor(surface, stress, section).lower < 1
    assert dict(warnings.interaction_cautions(COMBINED, groups))[warnings.STRAIGHTENED]


@known_fault("a ray that leaves the trained tension gets no credit for it, so its bound is 0.80")
def test_the_load_factor_s_lower_bound_in_tension_is_near_the_plastic_interaction():
    _, *surface_and_loads = pile_in_tension()
    assert load_factor(*surface_and_loads).lower > 0.9


@pytest.mark.slow
def test_the_load_factor_has_the_gradient_of_its_differences():
    surface = interaction_surface(COMBINED, PILE)
    loads = np.array([0.3 * surface.compression, 0.5 * surface.bending.capacity])

    def factor(scales, xp):
        groups = PILE | {"r_over_t": scales[2] * PILE["r_over_t"]}
        surface = interaction_surface(COMBINED, groups, xp=xp)
        return load_factor(surface, *(scales[:2] * loads), xp).capacity

    steps = 1e-4 * np.eye(3)
    differences = [(factor(1 + step, np) - factor(1 - step, np)) / 2e-4 for step in steps]
    gradient = jax.grad(lambda scales: factor(scales, jnp))(jnp.ones(3))
    assert np.asarray(gradient) == pytest.approx(differences, rel=0.01)


@pytest.fixture(scope="module")
def at_capacity_in_tension():
    """The load factors of random tubes under their own predicted moments, which should be 1."""
    rng, count = np.random.default_rng(2), 4000
    radius, fy = 100 * 8 ** rng.random(count), rng.uniform(235, 690, count)
    tubes = cylcap.Cylinder(
        **{"radius": radius, "thickness": 10.0, "fy": fy},
        length=radius * rng.uniform(2, 40, count),
        imperfection=rng.uniform(1, 20, count),
        axial_force=-rng.uniform(0, 0.3, count) * 2 * np.pi * radius * 10 * fy / 1e3,
    )
    return cylcap.load_factor(tubes, cylcap.predict(tubes, model=COMBINED).capacity, model=COMBINED)


@CROSSES_TWICE
def test_no_load_factor_in_tension_overshoots(at_capacity_in_tension):
    assert at_capacity_in_tension.load_factor.max() <= 1.03


def test_a_load_factor_that_overshoots_in_tension_is_never_silent(at_capacity_in_tension):
    warned = np.any([mask for _, mask in at_capacity_in_tension.warning_masks], axis=0)
    assert np.all(at_capacity_in_tension.load_factor[~warned] <= 1.03)
