"""Stringers, on the coarsest stiffened level. docs/guides/stiffeners.md has the published cases."""

from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import cylcap
from cylcap.design_rules.stiffened_section import StiffenedSection
from cylcap.design_rules.tube import Tube
from cylcap.optimising import solves
from solver_jax import Mode, Shell, Status, analyse_cases, analyses, solve, solve_cases
from solver_jax.analyses import model_of
from solver_jax.execution import devices, programs
from solver_jax.execution.cases import stacked
from solver_jax.mechanics.loads import Bending, Compression
from solver_jax.mechanics.material import Steel
from solver_jax.mechanics.stringers import Welds, stringers_of
from solver_jax.planning import levels, resolution
from solver_jax.planning.planner import imposed_plan
from solver_jax.planning.preparation import control_for

pytestmark = pytest.mark.xdist_group("bending")

NARROW_ARC = cylcap.Cylinder(
    **{"radius": 625, "thickness": 5, "length": 2500, "fy": 300, "imperfection": 2},
    **{"stiffeners": 3, "spacing": 180, "stiffener": "hss:50.8x25.4x3.18", "stiffener_fy": 450},
)
WIDE_PANEL = NARROW_ARC.replace(stiffeners=2, spacing=600, stiffener="hss:50x40x3", fy=460)
SHELL = Shell(**NARROW_ARC.groups())
COARSEST = imposed_plan(Bending(), levels.STIFFENED.levels[0], "gmnia")


def on_coarsest(fields, refine=0):
    with devices.running_on(device := devices.find_device(None)):
        inputs = fields, control_for("gmnia", refine), None
        return programs.run(device, analyses.analyse, (COARSEST,), *inputs)


def analysed(cylinder, refine=0):
    return on_coarsest(stacked(Shell(**cylinder.groups())), refine)


def test_solid_element_result():
    """2323.6 kN·m in the benchmark's CalculiX run, which bonds the stringers' whole feet."""
    solution = cylcap.solve(NARROW_ARC.replace(residual_stress=0, panel_imperfection=0))
    assert 0.97 < solution.capacity / 2323.6 < 1.005
    assert solution.failure_mode == "outside_stiffened_arc"


def test_each_effect_of_welding_weakens_and_stringers_strengthen():
    cylinders = NARROW_ARC.replace(
        stiffeners=[3, 3, 3, 0], residual_stress=[0, 0.35, 0.35, 0], panel_imperfection=[0, 0, 4, 0]
    )
    clean, stressed, dented, bare = cylcap.solve(cylinders).capacity
    assert min(clean / stressed, stressed / dented, dented / bare) > 1.01


def test_a_cold_formed_stringer_lies_between_its_two_stresses():
    stocky = NARROW_ARC.replace(stiffeners=5, spacing=200, stiffener="hss:45x45x3", radius=500)
    cylinders = stocky.replace(
        stiffener_fy=[250, 250, 250, 400],
        stiffener_plateau=[250, 400, 400, 400],
        stiffener_hardening=[0.1, 0.1, 0.99, 0.1],
    )
    soft, formed, abrupt, strong = cylcap.solve(cylinders).capacity
    assert 1.01 * soft < formed < 0.99 * strong
    assert abrupt == pytest.approx(strong, rel=0.005)


def test_a_dent_beside_the_arc_stops_at_the_rotation_limit(x64):
    deep = NARROW_ARC.replace(imperfection=0.6, panel_imperfection=8)
    result, path = analysed(deep)
    assert (result.mode, path.critical.mode) == (Mode.OUTSIDE_STIFFENED_ARC, Mode.ROTATION_LIMIT)
    model = model_of(COARSEST, jnp.array(Shell(**deep.groups())))
    moved = path.record.point(path.critical.step).displacement - model.initial
    assert np.abs(model.wall_slope(moved)).max() == pytest.approx(125**-0.5, rel=0.15)


def test_a_wide_panel_buckles_and_carries_on(x64):
    result, path = analysed(WIDE_PANEL)
    assert result.mode == Mode.BETWEEN_STIFFENERS
    parameters, loads = (
        x[: path.critical.step + 1] for x in (path.record.points.parameter, path.record.loads)
    )
    slopes = np.diff(loads) / np.diff(parameters)
    buckled = np.argmax(slopes < 0.7 * slopes[0])
    assert loads[-1] > 1.05 * loads[buckled]


def test_close_stringers_over_a_wide_arc_fail_together():
    stocky = NARROW_ARC.replace(stiffeners=5, spacing=200, stiffener="hss:45x45x3", radius=500)
    assert cylcap.solve(stocky).failure_mode == "general"


def test_capacity_does_not_depend_on_the_steps(x64):
    for spacing in (400, 500, 600):
        long, short = (analysed(WIDE_PANEL.replace(spacing=spacing), k)[0] for k in (0, 2))
        assert float(long.capacity) == pytest.approx(float(short.capacity), rel=0.015)


def test_a_snap_that_deepens_does_not_end_the_path(x64):
    """The load falls by under 5 % at the first spacing, and by over 5 % at the second."""
    pair = cylcap.Cylinder(
        **{"radius": 581.7, "thickness": 3.674, "length": 2913, "fy": 456.6, "nu": 0.343},
        **{"stiffeners": 3, "spacing": [458.6, 472.8], "stiffener": "hss:31.6x17.0x1.86"},
        **{"stiffener_fy": 414.9, "imperfection": 1.092},
    )
    results, paths = zip(*(analysed(pair.take(k)) for k in range(2)), strict=True)
    close, wide = (float(result.capacity) for result in results)
    assert 0.95 < wide / close < 1
    assert all(0.6 < path.first_buckling < 0.75 for path in paths)


def test_a_bare_wall_fails_when_it_first_buckles():
    found = cylcap.solve(
        NARROW_ARC.replace(stiffeners=[0, 3], residual_stress=0, panel_imperfection=0)
    )
    assert found.first_buckling == pytest.approx(found.capacity, rel=0.01)
    assert found.bare_capacity == pytest.approx(found.capacity[0], rel=0.01)


def test_light_stringers_inside_stand_their_welding_stress(x64):
    """Strips that yielded at rest would leave these lines with a negative stiffness."""
    light = Shell(
        143.4, 290.4, 0.43, 0.0012, nu=0.345, residual_stress=0.238, panel_imperfection=0.78
    )
    light = light._replace(stringers=5, spacing=92.9, stringer_side=-1, stringer_fy_over_E=0.0025)
    light = light._replace(stringer_depth=5.78, stringer_width=5.69, stringer_wall=0.68)
    assert on_coarsest(stacked(light))[0].status == Status.CONVERGED


def test_a_wall_with_a_perfect_weld_has_its_elements_at_its_dents(x64):
    """The next level gives 72.8 with a weld 0.001 t deep. Elements at the ends give 74.0."""
    shell = Shell(144.2, 59.16, 0.0, 0.00117, nu=0.29, stringers=3, spacing=127.4)._replace(
        **{"stringer_depth": 9.74, "stringer_width": 7.22, "stringer_wall": 0.548},
        **{"stringer_fy_over_E": 0.00182, "residual_stress": 0.239, "panel_imperfection": 0.78},
    )
    assert 0.98 < float(on_coarsest(stacked(shell))[0].capacity) / 72.8 < 1.005


def test_a_wall_with_neither_weld_nor_dents_earns_a_warning():
    solution = cylcap.solve(NARROW_ARC)

    def is_warned(weld, dents):
        cylinder = NARROW_ARC.replace(imperfection=weld, panel_imperfection=dents)
        return any("anywhere" in text for text in replace(solution, cylinder=cylinder).warnings)

    assert [is_warned(0, 0), is_warned(0, 4), is_warned(2, 0)] == [True, False, False]


def test_strength_after_buckling_on_too_few_waves_calls_for_a_finer_level(x64):
    shell = Shell(*jnp.array(SHELL._replace(r_over_t=343.0, stringers=20.0, spacing=100.0)))
    coarse, *_, fine = levels.STIFFENED.levels[2:]
    assert resolution.excess_after_buckling(shell, Bending(), coarse, 0.3) > resolution.LIMIT
    assert resolution.excess_after_buckling(shell, Bending(), coarse, 0.0) == 0
    assert resolution.excess_after_buckling(shell, Bending(), fine, 0.3) < resolution.TOLERANCE


def test_two_levels_that_agree_overrule_a_rough_estimate():
    doubted = resolution.unsolved(np.ones(3, bool))._replace(
        capacity=np.full(3, 100.0), status=np.zeros(3, int), resolution_error=np.full(3, 0.04)
    )
    found = resolution.beside_coarser(doubted, np.array([100.5, 110.0, np.nan]))
    assert found.resolution_error == pytest.approx([0.005, 0.04, 0.04])
    assert resolution.needs_retry(found).tolist() == [False, True, True]


def test_the_gradient_follows_central_differences(x64):
    shell = Shell(*map(float, SHELL))
    gradient = jax.grad(lambda shell: solve(shell).capacity)(shell)
    (capacity, *_), _, on_host = analyse_cases(shell, gradient=True)
    assert np.array(on_host) == pytest.approx(np.array(gradient))
    for name in ("fy_over_E", "stringer_depth", "spacing"):
        value = getattr(shell, name)
        low, high = solve_cases(shell._replace(**{name: value * np.array([0.95, 1.05])})).capacity
        # Each capacity is good to about 0.2 %, which leaves this much in the difference.
        expected = pytest.approx((high - low) / 0.1 / capacity, abs=0.04)
        assert getattr(gradient, name) * value / capacity == expected


def test_the_optimiser_finds_what_solve_does_and_the_capacity_beside_it():
    tube = NARROW_ARC.replace(quality="B", imperfection=None, axial_force=500)
    found = solves.in_bending(tube, None, gradient=True)
    least = min(each.capacity for each in solves.over_depths(tube, found, None).values())
    assert least == pytest.approx(cylcap.solve(tube).capacity)
    thicker = tube.replace(thickness=5.2)
    assert found.near(thicker) == pytest.approx(solves.in_bending(thicker, None).capacity, rel=0.01)


def test_the_gradient_holds_at_a_sharp_plastic_peak(x64):
    """States that kept their load parameter put the derivative by the spacing at twice its size."""
    shell = Shell(153.4, 179.9, 0.098, 0.00177, nu=0.333, stringers=4, spacing=47.47)._replace(
        **{"stringer_depth": 10.14, "stringer_width": 5.0, "stringer_wall": 0.705},
        **{"stringer_fy_over_E": 0.00216, "residual_stress": 0.249, "panel_imperfection": 0.78},
    )
    (capacity, *_), _, gradient = analyse_cases(shell, gradient=True)
    for name in ("r_over_t", "spacing"):
        value = getattr(shell, name)
        low, high = solve_cases(shell._replace(**{name: value * np.array([0.97, 1.03])})).capacity
        expected = pytest.approx((high - low) / 0.06 / capacity, abs=0.04)
        assert getattr(gradient, name) * value / capacity == expected


def test_capacity_has_no_step_where_the_waves_pass_a_multiple_of_the_stringers(x64):
    """Three times their wave number is about the band's. A band alone steps by 4 % there."""
    shell = Shell(127.7, 159.7, 1.09, 0.00211, nu=0.318, stringers=8, stringer_side=-1)._replace(
        **{"stringer_depth": 6.59, "stringer_width": 4.91, "stringer_wall": 0.366},
        **{"stringer_fy_over_E": 0.00196, "residual_stress": 0.287, "panel_imperfection": 0.78},
    )
    spaced = stacked(shell._replace(spacing=46 * 1.04 ** np.arange(6)))
    capacities = [on_coarsest(fields)[0].capacity for fields in spaced]
    assert np.ptp(np.diff(np.log(capacities))) < 0.015


@pytest.mark.parametrize(
    "change",
    [{"spacing": 0}, {"spacing": 500}, {"stringer_wall": 3}, {"stringers": -2}],
    ids=lambda change: str(change),
)
def test_impossible_stringers_are_invalid(change):
    assert solve_cases(SHELL._replace(**change)).status == Status.INVALID_INPUT


def test_smeared_stringers_are_refused_if_their_panels_would_buckle(x64):
    shell = Shell(*jnp.array(SHELL._replace(r_over_t=2000.0, stringers=251.0, spacing=50.0)))
    level = levels.STIFFENED.levels[-1]
    assert not resolution.misses_panels(shell, Compression(), level, 0.0010)
    assert resolution.misses_panels(shell, Compression(), level, 0.0015)


def test_a_slender_bar_earns_a_warning():
    assert NARROW_ARC.warnings == []
    assert "trip" in NARROW_ARC.replace(stiffener="flat:80x3").warnings[0]


def test_a_steep_tangent_beside_a_snap_does_not_end_the_path():
    """The middle one has a slope of -5 after its first buckle, and then carries 40 % more."""
    cylinders = cylcap.Cylinder(
        **{"radius": 928.5, "thickness": 3.289, "length": 2973, "fy": 349.5, "nu": 0.341},
        **{"stiffeners": 6, "stiffener": "hss:27.7x26.2x1.62", "stiffener_fy": 245.7},
        **{"imperfection": 0.348, "spacing": [331.0, 341.3, 351.5]},
    )
    narrower, middle, wider = cylcap.solve(cylinders).capacity
    assert middle == pytest.approx((narrower + wider) / 2, rel=0.02)


def test_a_stiffness_with_no_factor_in_a_snap_does_not_end_the_path():
    """Each snaps at about 133, and then carries a third more."""
    wall = Shell(202.262, 94.5097, 0.133462, 0.00187514, 0.001, 0.315459, 4.46941e-5)
    tee = {"depth": 19.4033, "width": 16.0287, "wall": 1.02471, "flange": 1.02471, "side": -1.0}
    shells = wall._replace(
        **{f"stringer_{name}": x for name, x in (tee | {"fy_over_E": 0.0019244}).items()},
        **{"stringers": 6.0, "residual_stress": 0.211192, "panel_imperfection": 0.78},
        spacing=np.array([117.778, 121.421]),
    )
    found = analyse_cases(shells)
    assert np.all(found.result.capacity > 1.3 * found.first_buckling)


@pytest.mark.parametrize("section", ["flat:50x8", "tee:60x40x5x6", "angle:60x40x5x6"])
def test_an_mna_gives_the_plastic_moment_of_the_section(section):
    cylinder = NARROW_ARC.replace(stiffeners=9, stiffener=section)
    expected = StiffenedSection(Tube(cylinder)).plastic_moment / 1e6
    assert cylcap.solve(cylinder, "mna").capacity == pytest.approx(expected, rel=0.004)


@pytest.mark.parametrize("text", ["flat:50x8", "hss:50x30x3", "tee:60x40x5x6"])
def test_a_stringers_fibres_have_the_properties_of_its_section(text, x64):
    cylinder = NARROW_ARC.replace(stiffener=text, thickness=1, spacing=100)
    shell, one = Shell(*stacked(Shell(**cylinder.groups()))), jnp.ones((1, 1))
    steel, welds = Steel(1.0, 0.0, 0.3), Welds(0 * one, 0.0, one)
    beams, section = stringers_of(shell, steel, jnp.zeros(1), one, one, welds), cylinder.stiffener
    moments = [float(jnp.sum(beams.volume * (beams.offset - 0.5) ** k)) for k in range(3)]
    expected = [section.area, section.area * section.centroid, section.face_moment]
    # A flange is one fibre, which has no second moment of its own.
    assert moments == pytest.approx(expected, rel=2e-3)
    assert 2.6 * float(beams.torsion[0, 0]) == pytest.approx(section.torsion_constant)
