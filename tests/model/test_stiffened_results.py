"""What a stiffened prediction says besides its capacity."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from cylcap import Cylinder, predict
from surrogate.inference.features import FEATURES, section_moment, torsion_constant

TUBE = Cylinder(radius=630, thickness=4.72, length=2000, fy=303)
STIFFENING = {"stiffeners": 3, "spacing": 180, "stiffener": "hss:50.8x25.4x3.18"}
RELEASED = Path(__file__).parents[1] / "release" / "0.1.0" / "models" / "stiffened.h5"


def test_the_default_weld_earns_a_warning_and_the_bare_tube_gets_the_same():
    found = predict(TUBE.replace(**STIFFENING))
    (warning,) = found.warnings
    assert warning.startswith("imperfection:") and "class B" in warning
    assert found.bare_capacity == pytest.approx(predict(TUBE.replace(imperfection=0.6)).capacity)
    assert predict(TUBE).capacity < found.capacity < found.bare_capacity


@pytest.mark.parametrize("weld", [{"quality": "C"}, {"imperfection": 2}])
def test_a_named_weld_is_the_bare_tubes_too(weld):
    found = predict(TUBE.replace(**STIFFENING, **weld))
    assert found.warnings == []
    assert found.bare_capacity == pytest.approx(predict(TUBE.replace(**weld)).capacity)


def test_an_array_compares_each_case_with_its_own_bare_tube():
    found = predict(TUBE.replace(**STIFFENING | {"stiffeners": [0, 3]}))
    alone = predict(TUBE).capacity, predict(TUBE.replace(**STIFFENING)).bare_capacity
    assert found.bare_capacity == pytest.approx(alone)
    assert found.warning_masks[-1][1].tolist() == [False, True]
    assert found.first_buckling[0] == found.capacity[0]


def test_a_bare_wall_first_buckles_at_its_capacity():
    found = predict(TUBE)
    assert (found.first_buckling, found.first_buckling_lower) == (found.capacity, found.lower)
    assert found.bare_capacity is None


def test_wide_panels_buckle_well_before_the_capacity():
    found = predict(TUBE.replace(**STIFFENING | {"spacing": [180, 590]}, fy=450))
    close, wide = found.first_buckling / found.capacity
    assert wide < 0.85 and 0.95 < close <= 1
    assert np.all(found.first_buckling_lower < found.first_buckling)


def test_a_released_model_gives_no_first_buckling_load():
    found = predict(TUBE.replace(**STIFFENING), model=RELEASED)
    assert math.isnan(found.first_buckling) and math.isnan(found.first_buckling_lower)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["first_buckling"] is None


@pytest.mark.parametrize("side", ["inside", "outside"])
@pytest.mark.parametrize("quality", ["A", "B", "C"])
def test_48_stiffeners_all_round_are_in_the_domain(side, quality):
    tube = Cylinder(radius=1990, thickness=5, length=6000, fy=355, quality=quality)
    layout = {"stiffeners": 48, "spacing": 2 * math.pi * 1990 / 48, "stiffener_side": side}
    assert predict(tube.replace(**layout, stiffener="hss:45x30x3")).in_domain


def test_the_command_prints_both(cli):
    flags = [f"--{name}={value}" for name, value in (TUBE.given | STIFFENING).items()]
    status, out, err = cli("predict", *flags)
    assert status == 0 and "first buckling" in out and "take away" in out and "class B" in err


@pytest.mark.parametrize("text", ["flat:50x8", "hss:50x30x3", "tee:60x40x5x6", "angle:60x40x5"])
def test_the_networks_see_a_sections_own_properties(text):
    tube = Cylinder(
        radius=600, thickness=1, length=2000, fy=300, stiffeners=3, spacing=200, stiffener=text
    )
    groups, section = tube.groups(), tube.stiffener
    assert section_moment(groups, 1, np) == pytest.approx(section.area)
    assert section_moment(groups, 3, np) == pytest.approx(12 * section.second_moment)
    assert torsion_constant(groups, np) == pytest.approx(section.torsion_constant, rel=0.08)
    assert np.exp(FEATURES["log_centroid"](groups, np)) - 0.1 == pytest.approx(section.centroid)


def test_a_model_that_knows_no_flange_takes_the_web_alone_and_says_so():
    tee, web = (
        predict(TUBE.replace(**STIFFENING | {"stiffener": section}), model=RELEASED)
        for section in ("tee:50x40x4x5", "flat:50x4")
    )
    assert tee.capacity == pytest.approx(web.capacity) and not tee.in_domain
    assert any("web alone" in warning for warning in tee.warnings)
