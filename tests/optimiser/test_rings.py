"""The lightest rings and wall under a pressure."""

import itertools

import pytest

import cylcap
from cylcap.optimising import solves
from cylcap.optimising.solves import Solved
from cylcap.optimising.specification import read_specification

TUBE = cylcap.Cylinder(radius=1000, thickness=8, length=4000, fy=355)
BARS = ["flat:40x5", "flat:50x6", "flat:60x8", "tee:70x70x5x6", "flat:100x12"]
ASKED = {"external_pressure": 0.5, "catalogue": BARS, "vary_thickness": [5, 6, 8]}


def every_design():
    for wall, count, bar in itertools.product([5, 6, 8], range(1, 16), BARS):
        yield TUBE.replace(thickness=wall, rings=count, ring=bar)


def by_dnv(spec, cylinder, refine=False, gradient=False):
    """Another code stands in for the solver, so that the estimate is truly wrong."""

    def capacity(own):
        return 1.2 * spec.target / cylcap.check(own, code="dnv_c202", **spec.loads).utilisation

    own = capacity(cylinder) * (0.99 if refine else 1)
    return Solved(own, own, "converged", "peak", "", capacity if gradient else None)


@pytest.mark.parametrize("force", [0, 3000])
def test_by_the_formula_it_is_the_lightest_of_all_that_pass(force):
    loads = {"external_pressure": 0.5, "axial_force": force, "edges": "BC2-BC2"}
    best = cylcap.optimize(TUBE, **ASKED | loads, check=False)
    least = min(x.mass for x in every_design() if cylcap.check(x, **loads).passes)
    assert best.feasible and best.method == "formula" and best.mass == pytest.approx(least)
    assert best.utilisation == pytest.approx(cylcap.check(best.cylinder, **loads).utilisation)
    assert all(part["utilisation"] is None or part["utilisation"] > 1 for part in best.parts)


@pytest.mark.parametrize("pressure", [0.3, 0.6, 0.9])
def test_the_corrected_search_finds_what_exhaustive_search_does(monkeypatch, pressure):
    monkeypatch.setattr(solves, "under_pressure", by_dnv)
    best = cylcap.optimize(TUBE, **ASKED | {"external_pressure": pressure})
    spec = read_specification(TUBE, external_pressure=pressure)
    least = min(x.mass for x in every_design() if by_dnv(spec, x, True).capacity >= pressure)
    assert best.feasible and best.refined_capacity >= pressure
    assert least <= best.mass <= 1.02 * least and len(best.checks) < 20


def test_no_ring_holds_the_weld_under_an_axial_force():
    for length in (3000, 3500, 4000, 4500):
        found = cylcap.optimize(TUBE.replace(length=length), **ASKED, axial_force=2000, check=False)
        bays = (length / 2 + found.cylinder.weld_position) / length * (found.design["rings"] + 1)
        assert bays % 1 == pytest.approx(0.5)


def test_a_ring_that_may_trip_is_not_offered():
    found = cylcap.optimize(
        TUBE, external_pressure=0.6, catalogue=[*BARS, "flat:90x3"], check=False
    )
    assert found.design["ring"] in BARS and "flat:90x3" in found.warnings[-1]


def test_a_pressure_that_none_carries_gives_the_nearest():
    found = cylcap.optimize(TUBE, **ASKED | {"external_pressure": 9}, check=False)
    assert not found.feasible and found.design["thickness"] == 8 and found.utilisation > 1
    assert "No design" in found.message and "thicken the wall" in found.message


def test_the_command_chooses_a_wall_and_writes_a_design_that_check_passes(cli, tmp_path):
    words = ("--outer-diameter", "2m", "--length", "4m", "--fy", "S355", "--corrosion", 1.5)
    words += ("--external-pressure", "5bar", "--axial-force", 900, "--gamma-m", 1.3, "--vary-side")
    files = ("--out", tmp_path / "best.csv", "--report", tmp_path / "best.html")
    status, out, _ = cli("optimize", *words, "--catalogue", "flat", "--no-check", *files)
    again = cli("check", tmp_path / "best.csv", "--json")
    assert status == again.status == 0
    assert f"a utilisation of {again.json[0]['utilisation']:.3f}" in " ".join(out.split())
    assert "Request met" in (tmp_path / "best.html").read_text(encoding="utf-8")
