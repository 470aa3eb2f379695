"""A fabrication class is a tolerance, and a column curve is never dropped, in `cylcap.solve`.

A formula stands in for the solver, so that the weakest depth is known exactly.
"""

import math

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest

import cylcap
import solver_jax
from cylcap.export.deck.cylinder import governing_imperfection
from cylcap.solving import depth_search
from solver_jax import Result, Status

# r/t 1250 and ω 8.5. Classes A, B and C allow 0.88, 1.41 and 2.21 t.
FIELDS = {"radius": 7500, "thickness": 6, "length": 1800, "fy": 355, "load": "axial"}
THIN = cylcap.Cylinder(**FIELDS)
SCALE = 200 * 6**2


def valley(shell, xp):
    """Least at a depth of t, where it is 1000 fy / E."""
    return 1e3 * shell.fy_over_E * (1 + 0.4 * (shell.delta_over_t - 1) ** 2)


@pytest.fixture
def solver(monkeypatch):
    """Installs a formula, and gives the list of the shells that plain solves were asked for."""

    def install(formula=valley, failure=Status.NOT_CONVERGED):
        def result(shell, xp):
            capacity = formula(shell, xp)
            status = xp.where(xp.isnan(capacity), failure.value, 0)
            return Result(capacity, status, 2 * (status == 0), 1 + 0 * status, 0, 0 * capacity)

        def solve_cases(shell, *_, **__):
            shells.append(shell)
            return result(shell, np)

        shells = []
        monkeypatch.setattr(solver_jax, "solve_cases", solve_cases)
        monkeypatch.setattr(solver_jax, "solve", lambda shell, *_: result(shell, jnp))
        return shells

    yield install
    governing_imperfection.cache_clear()


def solves(shells):
    return sum(shell.delta_over_t.size for shell in shells)


def test_a_class_gives_its_weakest_depth_and_says_which(solver):
    solver()
    best, usual, worst = (cylcap.solve(THIN.replace(quality=q)) for q in ("A", None, "C"))
    assert best.governing_imperfection == best.cylinder.imperfection
    assert not best.shallower_weld_governs
    for solution in (usual, worst):
        assert solution.capacity == pytest.approx(1.775 * SCALE, rel=1e-3)
        assert solution.governing_imperfection == pytest.approx(6, rel=0.05)
        assert solution.shallower_weld_governs and solution.warnings == []
    exact = cylcap.solve(THIN.replace(imperfection=worst.governing_imperfection))
    assert exact.capacity == pytest.approx(worst.capacity, rel=1e-12)


@pytest.mark.parametrize(
    ("changes", "analysis", "count"),
    [
        ({"thickness": 60, "length": 30_000}, "gmnia", 1),
        ({"imperfection": 13}, "gmnia", 1),
        ({}, "lba", 1),
        ({"thickness": 60, "length": 30_000, "weld_position": 3000}, "gmnia", 2),
    ],
)
def test_the_search_is_paid_for_only_where_it_can_matter(solver, changes, analysis, count):
    shells = solver()
    cylcap.solve(THIN.replace(**changes), analysis)
    assert solves(shells) == count


@pytest.mark.parametrize("edge", [0.3, 0.77, 1.3, 2.1])
def test_the_foot_of_a_jump_is_found(solver, edge):
    shells = solver(lambda s, xp: xp.where(s.delta_over_t < edge, 3 - s.delta_over_t, 3.5))
    found = cylcap.solve(THIN.replace(quality="C", length=900)).capacity / SCALE
    assert found == pytest.approx(3 - edge, rel=0.01)
    assert solves(shells) <= depth_search.MOST_SOLVES


def test_the_perfect_wall_can_govern_a_very_short_shell(solver):
    solver(lambda shell, xp: 1 + 0.1 * xp.sin(5 * shell.delta_over_t))
    ring = cylcap.solve(cylcap.Cylinder(radius=300, thickness=5, length=90, fy=355))
    assert ring.governing_imperfection == 0


def test_a_narrow_band_of_bifurcation_in_a_thin_ring_is_found(solver):
    def band(shell, xp):
        return xp.where(abs(shell.delta_over_t - 0.25) < 0.04, 1.0, 1.6 - 0.2 * shell.delta_over_t)

    solver(band)
    for quality in "ABC":
        assert cylcap.solve(THIN.replace(length=530, quality=quality)).capacity == SCALE


def test_a_depth_that_fails_is_warned_of_unless_it_leaves_no_capacity(solver):
    def gap(shell, xp):
        return xp.where(shell.delta_over_t < 0.6, xp.nan, valley(shell, xp))

    solver(gap)
    solution = cylcap.solve(THIN)
    assert solution.capacity == pytest.approx(1.775 * SCALE, rel=1e-3)
    assert ["failed at some of the weld depths" in text for text in solution.warnings] == [True]
    solver(gap, Status.AXIAL_FORCE_TOO_HIGH)
    bent = THIN.replace(load="bending", axial_force=12_000)
    assert cylcap.solve(bent).status == "axial_force_too_high"
    assert np.isnan(jax.jit(lambda fy: cylcap.solve(bent.replace(fy=fy)).capacity)(355.0))


def test_a_failure_at_the_limit_is_the_cases_own(solver):
    solver(lambda shell, xp: xp.where(shell.delta_over_t > 1.4, xp.nan, valley(shell, xp)))
    solution = cylcap.solve(THIN)
    assert math.isnan(solution.capacity) and solution.status == "not_converged"


@pytest.mark.slow
def test_arrays_frames_and_transformations_agree_with_single_solves(solver):
    solver()
    walls = np.array([6.0, 9.0, 60.0])
    singles = [cylcap.solve(THIN.replace(thickness=wall)) for wall in walls]
    expected = [[s.capacity for s in singles], [s.governing_imperfection for s in singles]]

    def both(wall):
        solution = cylcap.solve(THIN.replace(thickness=wall))
        return solution.capacity, solution.governing_imperfection

    frame = cylcap.solve(pd.DataFrame(FIELDS | {"thickness": walls}))
    np.testing.assert_allclose([frame.capacity, frame.governing_imperfection], expected)
    for transformed in (both, jax.vmap(both), jax.jit(both), jax.jit(jax.vmap(both))):
        np.testing.assert_allclose(transformed(walls), expected, rtol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("quality", ["A", "C"])
@pytest.mark.parametrize("transform", [jax.grad, lambda f: jax.jit(jax.grad(f)), jax.jacfwd])
def test_the_gradient_is_that_of_the_least_capacity(solver, quality, transform):
    solver()

    def capacity(wall):
        return cylcap.solve(THIN.replace(thickness=wall, quality=quality)).capacity

    expected = (capacity(6.001) - capacity(5.999)) / 0.002
    assert transform(capacity)(6.0) == pytest.approx(expected, rel=2e-3)


def test_an_exact_depth_stays_exact_and_warns_of_a_weaker_one(solver):
    solver()
    deep, shallow = (cylcap.solve(THIN.replace(imperfection=depth)) for depth in (12, 3))
    assert (deep.capacity, deep.governing_imperfection) == (pytest.approx(1.4 * 1.775 * SCALE), 12)
    assert ["shallower weld is weaker" in text for text in deep.warnings] == [True]
    assert shallow.warnings == []
    for other in (
        cylcap.solve(deep.cylinder, "gnia"),
        cylcap.solve(deep.cylinder.replace(ends="pinned")),
    ):
        assert ["may be weaker" in text for text in other.warnings] == [True]


def test_the_command_prints_what_an_engineer_would_check(solver, cli):
    solver()
    flags = [word for name, value in FIELDS.items() for word in (f"--{name}", value)]
    metric, customary = (cli("solve", *flags, "--units", units).out for units in ("metric", "us"))
    squash = 2 * math.pi * 7500 * 6 * 0.355
    assert f"{squash:.0f} kN" in metric and f"{squash / 4.4482216:.0f} kip" in customary
    assert "kN" not in customary and " mm" not in customary
    assert f"{1.775 * SCALE / squash:.3f}, the capacity over Npl" in metric
    for words in (
        "Ncr",
        "λ",
        "buckles suddenly",
        "tests of",
        "weaker than the 8.485 mm",
        "not a design",
    ):
        assert words in metric


def test_a_deck_holds_the_depth_that_governs(solver, tmp_path, cli):
    solver()
    flags = [word for name, value in FIELDS.items() for word in (f"--{name}", value)]
    outcome = cli(
        "export", "deck", *flags, "--mesh-density", 0.25, "--out", tmp_path / "a.inp", "--json"
    )
    depth = cylcap.solve(THIN).governing_imperfection
    assert outcome.json["governing_imperfection"] == depth < THIN.imperfection
    nodes = (tmp_path / "a.inp").read_text().split("NSET=NALL\n")[1].split("*")[0].splitlines()
    _, x, y, _ = np.loadtxt(nodes, delimiter=",").T
    assert np.hypot(x, y).min() == pytest.approx(7500 - depth - 3)


PILE = cylcap.Cylinder(
    outer_diameter=244.5, thickness=8, length=6000, fy=355, E=210e3, load="axial"
)
SQUASH = math.pi * 236.5 * 8 * 0.355


def squashes(shell, xp):
    return 2 * math.pi * shell.r_over_t * shell.fy_over_E + 0 * shell.delta_over_t


def test_a_column_curve_that_is_asked_for_is_applied(solver):
    shells = solver(squashes)
    # EN 1993-1-1 Eq. 6.49 at a relative slenderness of 1 gives 0.6656 for curve a.
    length = math.pi * 236.5 / 8**0.5 * (210e3 / 355) ** 0.5
    column = PILE.replace(buckling_length=length, column_curve="a")
    solution = cylcap.solve(column)
    assert solution.capacity == pytest.approx(0.6656 * SQUASH, rel=2e-3)
    assert solution.column["shell_capacity"] == pytest.approx(SQUASH)
    assert (solution.failure_mode, solution.warnings) == ("column", [])
    assert shells[0].omega == 30
    traced = jax.jit(lambda length: cylcap.solve(column.replace(buckling_length=length)).capacity)
    assert traced(length) == pytest.approx(solution.capacity, rel=1e-5)
    assert cylcap.solve(PILE.replace(buckling_length=0)).capacity == pytest.approx(SQUASH)


def test_a_column_that_is_left_out_is_warned_of_or_refused(solver, tmp_path):
    solver(squashes)
    straight = cylcap.solve(PILE)
    assert straight.capacity == pytest.approx(SQUASH) and "straight" in straight.warnings[0]
    column = PILE.replace(buckling_length=9000)
    bent = column.replace(load="bending")
    for solution in (cylcap.solve(column, "lba"), cylcap.solve(bent.replace(axial_force=200))):
        assert solution.warnings[0].startswith("buckling_length")
    assert cylcap.solve(bent).warnings == []
    with pytest.raises(cylcap.InputError, match=r"^buckling_length"):
        cylcap.write_deck(column, tmp_path / "a.inp")
