"""The procedures of a verdict by analysis, on stand-ins for the solver whose answers are known."""

import math
from contextlib import nullcontext

import numpy as np
import pytest

import cylcap
from cylcap.codes.wall import by_class
from cylcap.verifying import Analysis, Method, read_method
from cylcap.verifying.amplitudes import Search
from cylcap.verifying.demands import Demands
from cylcap.verifying.lba_mna import reduction
from cylcap.verifying.model import Curve, Form, Site
from cylcap.verifying.result import Calibration, Run
from cylcap.verifying.shell_model import ShellModel
from cylcap.verifying.threads import threads_for
from cylcap.verifying.verdict import Verifier, add_column
from cylcap.verifying.welds import with_welds
from solver_jax import Edge, Loads, Pressures, SectionForces, Shell, shapes
from solver_jax.planning.cylinders import member
from solver_jax.planning.screening import as_arrays
from surrogate.errors import InputError

SITE = Site(150.0, 20.0, 0.0016, 0.3, 25.0)
TUBE = {"radius": 1500, "thickness": 10, "length": 2450, "fy": 345, "E": 210e3}


@pytest.fixture
def threads():
    with threads_for("test") as own:
        yield own


def form(name, curve, refined=1.0, **fields):
    """`curve` gives the load factor, and perhaps the mode, by the share of the amplitude."""

    def solve(share, refine):
        found = curve(share)
        load, mode = found if isinstance(found, tuple) else (found, "peak")
        if math.isnan(load):
            return Run("unresolved")
        return Run("converged", load * refined**refine, mode, 100.0, 0.001)

    return Form(name, f"the {name}", 2.0, 1.0, 1.0, solve, site=SITE, **fields)


def falling(deepest):
    return lambda share: deepest * (2 - abs(share)) ** 0.5


class StandIn:
    quality = 25.0

    def __init__(self, *forms, lba=4.0, mna=3.0, gmna=2.9):
        self._forms, self._perfect = forms, {"lba": lba, "mna": mna, "gmna": gmna}

    def perfect(self, analysis):
        return Run("converged", self._perfect[analysis], "peak")

    def forms(self):
        return list(self._forms)

    def curve(self):
        return Curve(0.4, 0.2, 150.0)


@pytest.fixture
def verdict(threads, monkeypatch):
    def run(model, k=None, **method):
        def calibration(_, name, stress, site):
            quality = by_class(site.quality, *"ABC")
            factor = k.get((name, quality), k[name])
            return Calibration(name, stress, 150.0, 20.0, quality, factor, 1.0)

        monkeypatch.setattr("cylcap.verifying.calibration.Calibrator.solve", calibration)
        return Verifier(Method(**method), threads).of_model(model)

    return run


WELD = form("weld", falling(1.0), stress="meridional")
MODE = form("eigenmode", falling(0.9), stress="meridional", may_gain=True)


def test_each_form_takes_its_own_factor_and_the_welds_is_never_over_one(verdict):
    found = verdict(StandIn(WELD, MODE), {"weld": 1.1, "eigenmode": 1.15})
    assert (found.weakest.form, found.r_gmnia, found.k_gmnia) == ("weld", 1.0, 1.0)
    assert {x.form: x.k_gmnia for x in found.imperfections} == {"weld": 1.0, "eigenmode": 1.15}
    assert found.utilisation == pytest.approx(1.1)
    found = verdict(StandIn(WELD, MODE), {"weld": 0.95, "eigenmode": 1.02})
    assert found.weakest.form == "eigenmode"
    assert found.r_d == pytest.approx(1.02 * 0.9 / 1.1)


def test_a_class_is_never_stronger_than_a_better_one_that_calibrates_lower(verdict):
    def of_class(quality, u_n):
        weld = form("weld", lambda share: 1 - share * u_n, stress="meridional")
        model = StandIn(weld._replace(site=SITE._replace(quality=quality)))
        return verdict(model, {"weld": 1.0, ("weld", "A"): 0.9, ("weld", "B"): 0.95})

    found = [of_class(*each) for each in ((40.0, 0.010), (25.0, 0.016), (16.0, 0.025))]
    assert [x.r_k for x in found] == pytest.approx([0.9 * 0.99] * 3)
    assert found[2].weakest_of_each_form == [found[2].weakest]
    assert {x.quality for x in found[2].calibrations} == set("ABC")


@pytest.mark.parametrize("class_a", [0.7, 0.99, 1.1])
def test_a_better_class_that_is_void_or_stronger_changes_nothing(verdict, class_a):
    assert verdict(StandIn(WELD), {"weld": 1.0, ("weld", "A"): class_a}).r_k == 1.0


def test_a_given_factor_replaces_every_calibration(verdict):
    found = verdict(StandIn(WELD, MODE), k_gmnia=0.7)
    assert found.r_k == pytest.approx(0.63)
    assert not found.calibrations


@pytest.mark.parametrize(
    ("weld", "mode", "constant"), [(0.6, 1.0, "k_least=0.6"), (1.0, 1.25, "k_greatest=1.25")]
)
def test_a_calibration_out_of_range_gives_no_verdict_until_it_is_accepted(
    verdict, weld, mode, constant
):
    model = StandIn(WELD, form("eigenmode", falling(0.7), stress="meridional", may_gain=True))
    found = verdict(model, {"weld": weld, "eigenmode": mode})
    assert not found.passes and math.isnan(found.utilisation)
    assert constant in found.reason
    assert found.imperfections
    given = read_method("gmnia", "en1993_1_6", constants=constant).given
    accepted = verdict(model, {"weld": weld, "eigenmode": mode}, given=given)
    assert accepted.r_k == pytest.approx(min(weld, 0.7 * mode))


def test_a_void_calibration_of_a_form_that_does_not_govern_only_lowers_the_resistance(verdict):
    deep = form("eigenmode", falling(0.8), stress="meridional", may_gain=True)
    assert verdict(StandIn(WELD, deep), {"weld": 1.0, "eigenmode": 1.3}).r_k == pytest.approx(0.96)


def test_a_factor_over_one_that_is_not_taken_voids_nothing(verdict):
    assert verdict(StandIn(WELD), {"weld": 1.3}).r_k == 1.0


def test_a_calibration_fades_with_the_share_of_its_stress(verdict):
    shares = (0.2, 0.55, 0.9)
    factors = [verdict(StandIn(WELD._replace(share=x)), {"weld": 0.8}).k_gmnia for x in shares]
    assert factors == pytest.approx([1.0, 0.9, 0.8])


def test_any_solve_that_fails_gives_no_verdict(verdict):
    found = verdict(StandIn(WELD, form("oval", lambda _: math.nan)), k_gmnia=1.0)
    assert not found.passes
    assert "the oval" in found.reason and "cannot resolve" in found.reason
    assert found.r_lba == 4.0


@pytest.mark.parametrize(("refined", "r_k"), [(0.98, 0.98), (1.02, 1.0), (0.9, math.nan)])
def test_the_lower_of_two_meshes_counts_unless_they_disagree(verdict, refined, r_k):
    found = verdict(StandIn(form("weld", falling(1.0), refined)), k_gmnia=1.0)
    assert found.r_k == pytest.approx(r_k, nan_ok=True)
    assert found.convergence.change == pytest.approx(refined - 1)


def test_the_perfect_shell_and_the_plastic_limit_bound_the_resistance(verdict):
    assert verdict(StandIn(WELD, gmna=0.8), k_gmnia=1.0).weakest.amplitude == 0
    found = verdict(StandIn(WELD, mna=0.9), k_gmnia=1.0)
    assert (found.r_k, found.governing) == (0.9, "plastic_limit")


def vanishing(at):
    """The limit point falls with the depth until it vanishes, and the path then goes far higher."""
    return lambda share: (
        2 / (1 + share**0.7) if share < at else (1.9 - share / 10, "rotation_limit")
    )


@pytest.mark.parametrize(
    "curve",
    [
        lambda share: 1 + (share - 0.6) ** 2,
        lambda share: 1 + (share - 0.15) ** 2 / 2,
        lambda share: 1.2 - 0.1 * share if share > 0 else 1.2 + 0.2 * share,
        *map(vanishing, (0.12, 0.3, 0.4, 0.6, 0.8, 0.95)),
    ],
)
def test_the_search_finds_the_least_over_signs_and_amplitudes(threads, curve):
    def one_sided(share):
        return curve(share) if share > 0 or curve(0.5) == 1.15 else 9.0

    own = form("eigenmode", one_sided, signs=(1, -1), critical=2.0)
    search = Search(own, threads)
    search.start()
    search.finish()
    least = min(own.solve(x, 0).load_factor for x in np.linspace(-1, 1, 2000))
    assert search.least < 1.01 * least


def test_a_form_far_above_the_least_takes_one_solve(threads):
    search = Search(MODE._replace(signs=(1, -1)), threads)
    search.start()
    search.finish(perfect=2.0, to_beat=0.5)
    assert list(search.runs) == [1.0]


def test_lba_mna_follows_the_capacity_curve(verdict):
    found = verdict(StandIn(lba=12.0), name="lba-mna")
    assert (found.slenderness, found.chi) == pytest.approx((0.5, 1 - 0.6 * 0.3 / 0.8))
    assert found.utilisation == pytest.approx(1.1 / (3 * 0.775))
    elastic = verdict(StandIn(lba=1.0), name="lba-mna", given={"alpha": 0.3})
    assert elastic.r_k == pytest.approx(0.3)
    assert reduction(0.1, 0.4, 0.6, 1.0, 0.2) == 1


def tube(omega=40.0, shear=0.0, weld=0.5, **fields):
    shell = Shell(100.0, omega, weld, ring_depth=8.0, ring_web=1.0, **fields)
    ends = np.array([-5.0, 5.0]) * omega
    forces = SectionForces(ends, 0.0, shear, 10 - shear * ends)
    return as_arrays(member(shell, Edge(), Edge()), Loads(forces))


def welds(structure, loads):
    found = with_welds(structure, Demands(structure, loads, np.full(len(structure.nu), 25.0)))
    return found.elevation[found.weld_depth > 0]


def test_a_weld_goes_wherever_the_wall_is_most_stressed_and_free():
    assert welds(*tube()) == pytest.approx([0])
    assert welds(*tube(weld=0.0)) == pytest.approx([0])
    near_base, midspan = welds(*tube(shear=0.04))
    assert -170 < near_base < -100 and midspan == 0
    stepped = tube(weld_position=0.5, end_fraction=0.5, end_thickness=1.5)
    assert welds(*stepped) == pytest.approx([-100, 0, 100], abs=2)
    assert welds(*tube(rings=1)) == pytest.approx([-100, 0, 100])


@pytest.mark.parametrize(("r_over_t", "gauge"), [(100.0, 40.0), (25.0, 25.0)])
def test_the_amplitude_is_what_the_gauge_reads(threads, r_over_t, gauge):
    structure = member(Shell(r_over_t, 30.0, 0.5), Edge(), Edge())
    model = ShellModel(structure, Loads(SectionForces([0.0], 1.0, 0, 0)), 25.0, Method(), threads)
    weld, waves = model.weld(), model.mode("meridional")
    assert weld.amplitude == pytest.approx(0.016 * gauge) == waves.amplitude
    assert weld.depth == pytest.approx(weld.amplitude / 1.02)
    assert waves.depth == pytest.approx(waves.amplitude / 2, rel=0.02)


def test_the_wind_s_own_shear_asks_for_no_bifurcation_under_forces_that_are_absent(threads):
    structure = member(Shell(1500.0, 100.0, 0.5), Edge(), Edge())
    wind = Pressures(structure.elevation[[0, -1]], wind=1.0, pattern=(0.0, 0.5, 0.5))
    loads = Loads(SectionForces([0.0], 0.0, 0, 0), wind)
    model = ShellModel(structure, loads, 25.0, Method(), threads)
    assert model._demands.elastic["shear"].any()
    assert model._modes("shear") == []


def test_a_gauge_rests_on_the_crests_of_a_short_wave():
    structure, _ = tube()
    shape = shapes.meridional_waves(structure, np.ones_like)
    for length in (36.0, 40.0, 60.0):
        lengths = np.full((2, 2), length)
        assert shapes.gauge_gaps(shape, structure, *lengths)[0] == pytest.approx(2, rel=0.04)


@pytest.mark.parametrize("length", [3000, 60_000, 150_000])
def test_a_wall_as_strong_as_the_formulas_has_its_column_check(length):
    tube = cylcap.Cylinder(**TUBE, buckling_length=length)
    found = cylcap.check(tube, axial_force=6000, moment=2000)
    code = found.codes[found.code]
    r_k = 1.1 / code.checks["meridional"]
    analysis = Analysis("gmnia", r_k=r_k, perfect={"lba": Run("converged", 3 * r_k)})
    add_column(analysis, found.wall, code.details, 0.0)
    assert analysis.column == pytest.approx(code.checks["column"])
    assert analysis.utilisation == pytest.approx(found.utilisation, rel=1e-6)


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"method": "fem"}, "method"),
        ({"method": "gmnia", "code": "aisc_360"}, "method"),
        ({"k_gmnia": 1.0}, "k_gmnia"),
        ({"method": "lba-mna", "k_gmnia": 1.0}, "k_gmnia"),
        ({"method": "gmnia", "k_gmnia": 0}, "k_gmnia"),
        ({"method": "gmnia", "k_gmnia": "nan"}, "k_gmnia"),
        ({"constants": "u_n=0.02"}, "constants"),
        ({"method": "gmnia", "constants": "alpha=0.3"}, "constants"),
        ({"method": "gmnia", "constants": "un 0.02"}, "constants"),
        ({"method": "gmnia", "constants": "u_n=0.02,u_n=0.01"}, "constants"),
        ({"method": "gmnia", "constants": {"rotation": 0.3}}, "constants"),
        ({"method": "gmnia", "analysis": "lba"}, "analysis"),
    ],
)
def test_an_option_that_cannot_be_applied_is_refused_by_name(options, field):
    strakes = {"L [mm]": [3000], "OD [mm]": [3000], "t [mm]": [10], "fy": [345]}
    for function, subject in ((cylcap.check, cylcap.Cylinder(**TUBE)), (cylcap.tower, strakes)):
        with pytest.raises(InputError) as error:
            function(subject, moment=1000, **options)
        assert error.value.field == field


@pytest.mark.parametrize(
    ("fields", "loads", "cause"),
    [
        ({"imperfection": 30}, {"moment": 1000}, "deeper than class C"),
        ({}, {}, "no load"),
        ({"rings": 2, "ring": "flat:200x5"}, {"external_pressure": 0.1}, "may trip"),
    ],
)
def test_what_the_analysis_cannot_judge_never_passes(fields, loads, cause):
    found = cylcap.check(cylcap.Cylinder(**TUBE, **fields), **loads, method="gmnia")
    assert not found.passes and cause in found.reason
    assert found.to_dict()["utilisation"] is None
    assert "gives no verdict" in cylcap.report(found)


def test_threads_keep_their_order_and_may_nest(threads):
    def inner(outer):
        def solve(item):
            with threads.solving("") if item else nullcontext():
                return outer * item

        return threads.each(solve, range(4))

    assert threads.each(inner, range(6)) == [[x * y for y in range(4)] for x in range(6)]
