"""Real members: a class as a tolerance, column curves, combined load, and the tests' scatter."""

from pathlib import Path

import jax
import numpy as np
import pytest

import cylcap
from cylcap import Cylinder, load_factor, predict
from cylcap.predicting.prediction import weakest_weld
from surrogate.inference.estimates import estimate
from surrogate.inference.model_file import load_model
from surrogate.inference.shipped import shipped_model
from surrogate.member import resistance
from surrogate.member.cautions import SHALLOWER_IS_WEAKER

OWN_MODEL = Path(__file__).parent / "fixtures/model_v1.h5"
TOWER = Cylinder(radius=2500, thickness=25, length=15_000, fy=355)
SILO = Cylinder(radius=7500, thickness=6, length=1800, fy=355, load="axial")
SHORT = Cylinder(radius=4800, thickness=6, length=1200, fy=355, quality="C")
PIPE = Cylinder(outer_diameter=244.5, thickness=8, length=3000, fy=355, E=210_000, load="axial")
STIFFENED = Cylinder(
    radius=750, thickness=5, length=1800, fy=355, stiffeners=4, spacing=300, stiffener="hss:40x25x3"
)


def over_depths(tube, count=60):
    depths = np.multiply.outer(np.linspace(0, 1, count), tube.imperfection)
    return depths, predict(tube.replace(imperfection=depths)).capacity


def test_a_worse_class_is_never_stronger():
    a, b, c = (predict(SILO.replace(quality=quality)).capacity for quality in "ABC")
    assert a * 1.001 >= b and b * 1.001 >= c
    assert predict(SILO).capacity == b
    assert (
        predict(SILO.replace(imperfection=SILO.replace(quality="C").imperfection)).capacity
        > 1.3 * c
    )


@pytest.mark.parametrize("load", ["bending", "axial"])
@pytest.mark.parametrize("quality", "AC")
def test_a_class_gives_the_least_over_its_depths(load, quality):
    rng = np.random.default_rng(0)
    r_over_t, omega = 10 * 200 ** rng.random(100), 3 * 30 ** rng.random(100)
    tubes = Cylinder(
        radius=r_over_t,
        thickness=1,
        length=omega * r_over_t**0.5,
        fy=rng.uniform(235, 690, 100),
        load=load,
        quality=quality,
    )
    found = predict(tubes)
    assert np.all(found.capacity <= 1.01 * over_depths(tubes)[1].min(axis=0))
    at_that_depth = predict(tubes.replace(imperfection=found.governing_imperfection))
    assert at_that_depth.capacity == pytest.approx(found.capacity, rel=1e-9)
    assert np.all(found.governing_imperfection <= tubes.imperfection)
    assert np.any(found.governing_imperfection < 0.9 * tubes.imperfection)


def test_the_governing_weld_sets_the_mode_and_the_curve():
    found = predict(SHORT)
    exact = predict(SHORT.replace(imperfection=found.governing_imperfection))
    assert found.failure_mode == exact.failure_mode and found.warnings == []
    assert found.rrd["alpha_I"] == pytest.approx(exact.rrd["alpha_I"])
    assert cylcap.capacity_curve(SHORT).point == pytest.approx(
        cylcap.capacity_curve(exact.cylinder).point
    )


def test_a_class_is_a_tolerance_under_combined_load_too():
    tube = SHORT.replace(axial_force=0.3 * predict(SHORT.replace(load="axial")).capacity)
    depths, capacities = over_depths(tube)
    assert predict(tube).capacity == pytest.approx(capacities.min(), rel=0.01)
    factors = load_factor(tube.replace(imperfection=depths), 10_000).load_factor
    assert load_factor(tube, 10_000).load_factor == pytest.approx(factors.min(), rel=0.01)


def test_an_exact_depth_warns_when_a_shallower_weld_is_weaker():
    depths = np.array([0.2, 1.0]) * SHORT.imperfection
    masks = dict(predict(SHORT.replace(imperfection=depths)).warning_masks)
    assert masks[SHALLOWER_IS_WEAKER].tolist() == [False, True]
    weakest = weakest_weld(SHORT.replace(imperfection=depths))
    assert weakest.possible.tolist() == [False, True] and weakest.share[1] < 0.9


def test_no_search_is_made_where_it_cannot_matter(monkeypatch):
    monkeypatch.setattr(resistance, "weakest_weld", None)
    found = predict(TOWER.replace(thickness=np.linspace(12, 60, 9)))
    assert found.governing_imperfection.tolist() == found.cylinder.imperfection.tolist()


@pytest.mark.slow
def test_the_gradient_under_a_class_is_that_of_the_governing_weld():
    def capacity(thickness):
        return predict(SHORT.replace(thickness=thickness)).capacity

    with jax.enable_x64():
        slope = jax.jit(jax.grad(capacity))(6.0)
    assert slope == pytest.approx((capacity(6.001) - capacity(5.999)) / 0.002, rel=1e-4)


@pytest.mark.parametrize("model", [OWN_MODEL, shipped_model("axial")])
def test_a_model_of_ones_own_gives_its_own_numbers_for_an_exact_depth(model):
    own = load_model(model)
    tubes = TOWER.replace(load=own.load, length=[2e3, 24e3, 1e5], imperfection=[[1], [60]])
    expected = estimate(own, tubes.groups()).capacity * tubes.capacity_scale
    assert predict(tubes, model=model).capacity == pytest.approx(expected, rel=1e-12)


# EN 1993-1-1 Eq. 6.49 at a relative slenderness of 1.
@pytest.mark.parametrize(
    ("curve", "chi"), [("a0", 0.7253), ("a", 0.6656), ("b", 0.5970), ("c", 0.5399), ("d", 0.4671)]
)
def test_each_column_curve_reduces_the_shell_with_no_further_margin(curve, chi):
    shell = predict(PIPE.replace(buckling_length=0)).capacity
    length = np.pi * (PIPE.E * np.pi * PIPE.radius**3 * PIPE.thickness / (1e3 * shell)) ** 0.5
    found = predict(PIPE.replace(buckling_length=length, column_curve=curve))
    assert found.capacity == pytest.approx(chi * shell, rel=2e-4)
    assert found.column["slenderness"] == pytest.approx(1)
    assert found.column["shell_capacity"] == pytest.approx(shell)
    assert found.failure_mode == "column" and f"curve {curve} of" in found.warnings[0]


def test_an_ordinary_tube_gets_about_its_code_resistance():
    # By hand: A = 5944 mm², i = 83.66 mm, slenderness 0.469, χ = 0.860 on curve c.
    assert 0.95 < predict(PIPE).capacity / 1815 <= 1


def test_a_stub_is_not_called_a_column():
    found = predict(PIPE.replace(length=750))
    assert found.column["reduction"] == 1 and found.failure_mode != "column"
    assert predict(TOWER).column is None


def test_the_capacity_has_no_step_where_the_trained_lengths_end():
    longest = TOWER.radius * (TOWER.radius / TOWER.thickness) ** 0.5
    found = predict(TOWER.replace(load="axial", length=longest * np.array([0.9999, 1.0001])))
    assert found.capacity[0] == pytest.approx(found.capacity[1], rel=1e-4)


@pytest.mark.parametrize("tube", [TOWER, PIPE.replace(load="bending"), SHORT, STIFFENED])
@pytest.mark.parametrize("share", [-0.6, -0.1, 0, 0.3, 0.9])
def test_the_capacity_at_a_force_has_a_load_factor_of_one(tube, share):
    diagram = cylcap.interaction_diagram(tube)
    force = share * (diagram.compression if share > 0 else diagram.tension)
    moment = predict(tube.replace(axial_force=force)).capacity
    found = load_factor(tube.replace(axial_force=force / 2), -moment / 2)
    assert found.load_factor == pytest.approx(2, rel=2e-3)
    assert found.lower <= found.load_factor <= found.upper
    assert found.in_domain or found.warnings


@pytest.mark.parametrize("tube", [TOWER, PIPE.replace(load="bending"), SHORT])
def test_the_diagram_meets_bending_and_compression(tube):
    diagram = cylcap.interaction_diagram(tube)
    assert diagram.compression == pytest.approx(predict(tube.replace(load="axial")).capacity, 1e-3)
    assert diagram.tension <= predict(tube.replace(load="axial")).references["plastic"]
    bending = predict(tube).capacity
    assert np.interp(0, diagram.axial_force, diagram.moment) == pytest.approx(bending)
    assert predict(tube.replace(axial_force=1e-3)).capacity == pytest.approx(bending, rel=1e-3)
    assert diagram.moment[-2] < 0.02 * bending
    assert np.all((diagram.lower <= diagram.moment) & (diagram.moment <= diagram.upper))


def test_load_factors_broadcast_and_no_load_gives_infinity():
    forces, moments = np.array([0, 5e3, -5e3]), np.array([[0], [5e4]])
    found = load_factor(TOWER.replace(axial_force=forces), moments)
    for (row, column), value in np.ndenumerate(found.load_factor):
        alone = load_factor(TOWER.replace(axial_force=forces[column]), moments[row, 0])
        assert value == pytest.approx(alone.load_factor)
    assert found.load_factor[0, 0] == np.inf and found.to_dict()["load_factor"][0][0] is None
    assert load_factor(TOWER, "50 MN·m").load_factor == pytest.approx(found.load_factor[1, 0])


@pytest.mark.parametrize("moment", [np.nan, np.inf, "5 kN", [1, 2, 3]])
def test_an_impossible_moment_is_refused(moment):
    with pytest.raises(cylcap.InputError, match=r"^moment"):
        load_factor(TOWER.replace(fy=[275, 355]), moment)


def test_a_stiffened_member_counts_its_bow_and_its_buckling_length():
    tube = Cylinder(radius=600, thickness=5, length=16_000, fy=355, axial_force=1000)
    tube = tube.replace(stiffeners=9, spacing=250, stiffener="flat:60x6")
    straight = estimate(load_model(shipped_model("stiffened")), tube.groups())
    found = predict(tube.replace(buckling_length=[16_000, 16_001, 40_000, 150_000]))
    assert found.in_domain.tolist() == [True, False, False, False]
    assert found.capacity[:2] == pytest.approx(straight.capacity * tube.capacity_scale, rel=1e-4)
    assert found.lower[0] < 0.99 * straight.lower * tube.capacity_scale
    # The last is past its Euler load, of about 300 kN.
    assert found.capacity[2] < 0.7 * found.capacity[0] and found.capacity[3] < 1e-6
    assert found.warnings[0].startswith("buckling_length")


def test_a_longer_buckling_length_lowers_only_a_compressed_member():
    tube = PIPE.replace(load="bending", axial_force=[500, -500])
    short, long = (load_factor(tube.replace(buckling_length=x), 40) for x in (3000, 9000))
    assert long.load_factor[0] < 0.7 * short.load_factor[0] and not long.in_domain[0]
    assert long.load_factor[1] == short.load_factor[1]


def test_a_model_that_learnt_the_force_as_an_input_gives_a_load_factor():
    own = load_model(OWN_MODEL)
    own = type(own)(**vars(own) | {"domain": {**own.domain, "axial_stress": (0.0, 1e-4)}})
    tube = STIFFENED.replace(stiffeners=0, imperfection=1, axial_force=1000)
    moment = predict(tube, model=own).capacity
    found = load_factor(tube.replace(axial_force=250), moment / 4, model=own)
    assert found.load_factor == pytest.approx(4, rel=1e-4)


def test_the_scatter_is_of_the_shipped_tests_with_the_same_class():
    b3 = Cylinder(radius=879, thickness=5.05, length=1828.8, fy=729)
    for quality in "AC":
        tests = predict(TOWER.replace(quality=quality)).tests
        assert (tests.count, tests.weld) == (3, f"class {quality}")
        own = 4253 / predict(b3.replace(quality=quality)).capacity
        assert tests.least < tests.mean < tests.greatest == pytest.approx(own)
    assert [predict(x).tests.count for x in (SILO, STIFFENED, TOWER.replace(axial_force=9))] == [
        5,
        5,
        8,
    ]
    exact = predict(TOWER.replace(imperfection=TOWER.imperfection)).tests
    assert exact.mean == pytest.approx(predict(TOWER).tests.mean)
    assert predict(TOWER.replace(imperfection=[1, 2])).tests is None


def test_the_command_shows_both_uncertainties_and_the_references(cli):
    flags = ("--outer-diameter", 244.5, "--thickness", 8, "--length", "3m", "--fy", "S355")
    status, out, err = cli("predict", *flags, "--load", "axial")
    for words in ("5 tests of", "not a design resistance", "Npl", "Ncr", "λ", "χ", "EN 10025-2"):
        assert words in out
    assert status == 0 and "bows sideways" in out and "fails as a column" in err
    assert "500 kN of tension" in cli("predict", *flags, "--axial-force=-500").out


def test_a_table_is_followed_by_the_scatter_of_each_kind(cli, tmp_path):
    (table := tmp_path / "tubes.csv").write_text("t,load\n5,axial\n6,bending\n7,bending\n")
    out = cli("predict", table, "--radius", 750, "--length", 2000, "--fy", 355).out
    assert out.count(" tests of ") == 2 and "not a design resistance" in out


def test_far_from_the_domain_results_are_ordered_and_explained():
    rng = np.random.default_rng(0)
    r_over_t, omega, fy = (
        a * (b / a) ** rng.random(500) for a, b in ((3, 5e3), (1, 3e4), (50, 3e3))
    )
    squash, length = 2 * np.pi * r_over_t * fy / 1e3, omega * r_over_t**0.5
    tubes = Cylinder(
        radius=r_over_t,
        thickness=1,
        length=length,
        fy=fy,
        buckling_length=length * rng.choice([0, 1, 3], 500),
        axial_force=squash * rng.uniform(-1, 1, 500) ** 3,
    )
    moment, factor = predict(tubes), load_factor(tubes, 1e-4 * squash * r_over_t)
    for found, value in ((moment, moment.capacity), (factor, factor.load_factor)):
        assert np.all(
            (found.lower >= 0) & (found.lower <= value) & (value <= found.upper * 1.000001)
        )
        assert np.all(found.in_domain | np.any([mask for _, mask in found.warning_masks], axis=0))


def test_a_stocky_tube_that_squashes_is_not_called_a_column():
    lengths = np.geomspace(160, 440, 8)
    found = predict(PIPE.replace(length=lengths, imperfection=0, hardening=[[0.001], [0.01]]))
    squashed = found.references["chi"] >= 0.99
    assert squashed.any() and "column" not in found.failure_mode[squashed & found.in_domain]


def test_curve_draws_the_diagram_for_an_axial_force(cli, tmp_path):
    flags = ("--radius", 2500, "--thickness", 25, "--length", "15m", "--fy", 355)
    loads = ("--axial-force", "4MN", "--moment", "50MNm")
    status, out, _ = cli("curve", *flags, *loads, "--out", tmp_path / "nm.svg")
    assert status == 0 and "load factor" in out and (tmp_path / "nm.svg").stat().st_size
    found = cli("curve", *flags, "--interaction", "--json").json
    assert found["moment"] == pytest.approx(cylcap.interaction_diagram(TOWER).moment)


@pytest.mark.slow
def test_a_trace_in_single_precision_does_not_spoil_a_later_one_in_double():
    def capacity(thickness):
        return predict(TOWER.replace(thickness=thickness)).capacity

    single = jax.jit(capacity)
    rough = single(20.0)
    with jax.enable_x64():
        exact = jax.jit(lambda thickness: capacity(thickness))(20.0)
    assert float(exact) == pytest.approx(capacity(20.0), rel=1e-12)
    assert float(rough) == pytest.approx(float(exact), rel=1e-4)
