import math
import pickle
import typing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cylcap import Cylinder, InputError, Section
from surrogate.cylinder.fields import FIELDS
from surrogate.cylinder.groups import GROUPS, critical, plastic
from surrogate.cylinder.loads import LOADS

B1 = {"radius": 764.5, "thickness": 5.13, "length": 1829, "fy": 376}
STIFFENED = {"stiffeners": 5, "spacing": 200, "stiffener": "hss:50.8x25.4x3.18"}


def test_defaults_are_echoed():
    echo = Cylinder(**B1).to_dict()
    assert echo["imperfection"] == pytest.approx(math.sqrt(764.5 * 5.13) / 25)
    expected = {"E": 200000, "nu": 0.3, "hardening": 0.001, "quality": "B", "load": "bending"}
    assert expected.items() <= echo.items()
    assert (echo["stiffeners"], echo["stiffener"]) == (0, None)


@pytest.mark.parametrize(
    "extra",
    [
        {},
        {"quality": "c", "load": "Axial", "ends": "pinned"},
        {"end_thickness": 8, "end_length": 300, "axial_force": "-2 MN"},
        {"fy": "s355j2", "buckling_length": "4m", "column_curve": "A0"},
        {"fy": ["S355", "X65", 300]},
        STIFFENED,
        STIFFENED | {"stiffener_plateau": 480},
        STIFFENED | {"stiffeners": [0, 5], "stiffener": ["flat:45x3", "hss:2x1x0.125in"]},
    ],
)
def test_an_echo_makes_the_same_cylinder(extra):
    cylinder = Cylinder(**B1 | extra)
    assert Cylinder(**cylinder.to_dict()) == cylinder
    assert pickle.loads(pickle.dumps(cylinder)) == cylinder


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("radius", "0.75m", 750),
        ("radius", "30 in", 762),
        ("length", "6ft", 1828.8),
        ("length", "2 Metres", 2000),
        ("fy", "50ksi", 344.738),
        ("fy", "355 N/mm²", 355),
        ("E", "2.1e11Pa", 210000),
        ("hardening", "1%", 0.01),
        ("axial_force", "100 kips", 444.822),
    ],
)
def test_units(field, text, value):
    assert getattr(Cylinder(**B1 | {field: text}), field) == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("thickness", {"thickness": -5}),
        ("thickness", {"thickness": 0}),
        ("thickness", {"thickness": 800}),
        ("thickness", {"thickness": None}),
        ("thickness", {"thickness": True}),
        ("thickness", {"thickness": "5,13"}),
        ("thickness", {"thickness": "5 MPa"}),
        ("thickness", {"thickness": [5, None]}),
        ("thickness", {"thickness": np.ma.array([5, 6], mask=[False, True])}),
        ("thickness", {"radius": None, "outer_diameter": 4}),
        ("length", {"length": math.inf}),
        ("length", {"length": 1e300}),
        ("length", {"thickness": [5, 6], "length": [1e3, 2e3, 3e3]}),
        ("fy", {"fy": math.nan}),
        ("fy", {"fy": "S356"}),
        ("fy", {"fy": "S960", "thickness": 60}),
        ("fy", {"fy": ["S355", "-5"]}),
        ("buckling_length", {"buckling_length": -1}),
        ("column_curve", {"column_curve": "e"}),
        ("nu", {"nu": 0.5}),
        ("radius", {"outer_diameter": 1534.13}),
        ("radius", {"radius": None}),
        ("radius", {"outer_radius": 767}),
        ("radius", {"radius": None, "thickness": None, "d_over_t": 100}),
        ("d_over_t", {"d_over_t": 299}),
        ("d_over_t", {"thickness": None, "d_over_t": 1}),
        ("diameter", {"radius": None, "diameter": 1500}),
        ("imperfection", {"imperfection": 1, "quality": "A"}),
        ("imperfection", {"imperfection": 763}),
        ("quality", {"quality": "D"}),
        ("load", {"load": "shear"}),
        ("axial_force", {"load": "axial", "axial_force": 10}),
        ("weld_position", {"weld_position": 1000}),
        ("end_length", {"end_thickness": 8}),
        ("end_length", {"end_thickness": 8, "end_length": 1000}),
        ("end_thickness", {"end_length": 100}),
        ("stiffeners", STIFFENED | {"stiffeners": None}),
        ("stiffeners", STIFFENED | {"stiffeners": 2.5}),
        ("stiffeners", STIFFENED | {"stiffeners": 25}),
        ("stiffener_plateau", STIFFENED | {"stiffener_plateau": 300}),
        ("stiffener_plateau", STIFFENED | {"stiffener_hardening": 0.1}),
        ("stiffener_hardening", STIFFENED | {"stiffener_plateau": 480, "stiffener_hardening": 4}),
        ("spacing", STIFFENED | {"spacing": None}),
        ("spacing", STIFFENED | {"spacing": 20}),
        ("spacing", STIFFENED | {"spacing": 26, "stiffener_side": "inside"}),
        ("stiffener", STIFFENED | {"stiffener": None}),
        ("stiffener", STIFFENED | {"stiffener": "hss:50x25"}),
        ("stiffener", STIFFENED | {"stiffener": "hss:50x25x13"}),
        ("stiffener", STIFFENED | {"stiffener": "hss:50x25x0"}),
        ("stiffener", STIFFENED | {"stiffener": "flat:800x5", "stiffener_side": "inside"}),
    ],
)
def test_impossible_input_names_its_field(field, changes):
    with pytest.raises(InputError, match=f"^{field}") as caught:
        Cylinder(**B1 | changes)
    assert caught.value.field == field
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_misspelt_keyword_gets_the_nearest():
    with pytest.raises(InputError, match="did you mean imperfection"):
        Cylinder(**B1, imperfecton=1)


def test_an_array_says_which_case_is_bad():
    with pytest.raises(InputError, match=r"not -2 \(at index 1; 1 of 3 cases\)"):
        Cylinder(**B1 | {"thickness": [5, -2, 6]})


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("radius", {"radius": 0.7645, "thickness": 0.00513, "length": 1.829}),
        ("thickness", {"thickness": 0.00513}),
        ("length", {"length": 13}),
        ("imperfection", {"imperfection": 0.00108}),
        ("fy", {"fy": 376e6}),
        ("fy", {"fy": 50}),
        ("E", {"E": 210}),
        ("E", {"E": 2.1e11}),
        ("axial_force", {"axial_force": 2e6}),
    ],
)
def test_suspicious_magnitudes_get_a_warning(field, changes):
    assert Cylinder(**B1).warnings == []
    assert any(warning.startswith(field) for warning in Cylinder(**B1 | changes).warnings)


def test_replace_keeps_what_was_given_and_lets_defaults_follow():
    tube = Cylinder(outer_diameter=1000, thickness=10, length=2000, fy=355, imperfection=1)
    assert tube.replace(thickness=20).radius == 490
    assert tube.replace(radius=400, quality="A").imperfection == pytest.approx(4000**0.5 / 40)
    with pytest.raises(AttributeError, match="replace"):
        tube.thickness = 3


def test_arrays_are_viewed_and_chunked_in_order():
    thickness = np.linspace(4, 8, 5)
    grid = Cylinder(**B1 | {"thickness": thickness, "fy": [[300], [400]]})
    assert np.shares_memory(grid.thickness, thickness)
    assert thickness.flags.writeable
    assert grid.shape == (2, 5)
    chunks = [part.imperfection * part.fy for _, part in grid.chunks(4)]
    assert np.array_equal(np.concatenate(chunks), (grid.imperfection * grid.fy).ravel())


def test_reference_loads_in_engineering_units():
    r, t, fy = 764.5, 5.13, 376
    stress = 200000 * t / r / math.sqrt(3 * (1 - 0.3**2))
    for load, elastic, yielding in (
        ("bending", math.pi * r**2 * t * stress / 1e6, 4 * r**2 * t * fy / 1e6),
        ("axial", 2 * math.pi * r * t * stress / 1e3, 2 * math.pi * r * t * fy / 1e3),
    ):
        tube = Cylinder(**B1, load=load)
        assert critical(tube.groups(), load) * tube.capacity_scale == pytest.approx(elastic)
        assert plastic(tube.groups(), load) * tube.capacity_scale == pytest.approx(yielding, 1e-5)


@given(st.floats(0.1, 10))
def test_groups_do_not_depend_on_size(k):
    def scaled(k):
        lengths = {"radius": 700, "thickness": 5, "length": 1800, "spacing": 200}
        lengths |= {"weld_position": 90, "end_length": 200, "end_thickness": 8}
        return Cylinder(
            **{name: k * value for name, value in lengths.items()},
            fy=355,
            axial_force=500 * k**2,
            stiffeners=5,
            stiffener=Section(50 * k, 25 * k, 3 * k),
            residual_stress=0.3,
        )

    assert scaled(k).groups() == pytest.approx(scaled(1).groups())


def test_groups_are_the_solvers_fields_and_its_defaults_when_unstiffened():
    from solver_jax.shell import Shell

    groups = Cylinder(**B1 | STIFFENED | {"stiffeners": 0}).groups()
    assert tuple(groups) == Shell._fields
    assert groups == Cylinder(**B1).groups()
    assert Shell(**groups) == Shell(*list(groups.values())[:4])


def test_the_registrys_defaults_are_the_solvers():
    from solver_jax.shell import Shell

    shared = {name: FIELDS[name].default for name in ("nu", "hardening")}
    shared |= {name: group.absent for name, group in GROUPS.items() if group.applies}
    assert shared.items() <= Shell._field_defaults.items()
    assert FIELDS["stiffener_hardening"].default == Shell._field_defaults["stringer_hardening"]


def test_the_loads_are_the_solvers():
    from solver_jax.shell import LoadName

    assert set(LOADS) <= set(typing.get_args(LoadName))
    assert pickle.loads(pickle.dumps(Cylinder(**B1).loading)) is LOADS["bending"]


SECTIONS = {"radius": 495, "outer_diameter": 1000, "inner_diameter": 980, "outer_radius": 500}


@pytest.mark.parametrize(
    "given",
    [
        *({name: size, "thickness": 10} for name, size in SECTIONS.items()),
        *({name: size, "d_over_t": 100} for name, size in SECTIONS.items()),
        {"thickness": 10, "d_over_t": 100},
    ],
)
def test_every_way_to_give_the_section(given):
    tube = Cylinder(**given, length=2000, fy=355)
    expected = SECTIONS | {"thickness": 10, "d_over_t": 100}
    assert {name: getattr(tube, name) for name in expected} == pytest.approx(expected)
    assert Cylinder(**tube.to_dict()) == tube


def test_replace_keeps_two_of_size_wall_and_their_ratio():
    tube = Cylinder(outer_diameter=1000, d_over_t=100, length=2000, fy=355)
    assert tube.replace(outer_diameter=2000).thickness == pytest.approx(20)
    assert tube.replace(thickness=20).outer_diameter == 1000
    assert tube.replace(thickness=20).replace(d_over_t=40).thickness == pytest.approx(25)
    assert tube.replace(thickness=20, d_over_t=40).outer_diameter == pytest.approx(800)
    assert tube.replace(thickness=20).replace(inner_diameter=980).radius == 500


def test_a_grade_steps_down_with_the_thickest_wall_and_names_its_source():
    tube = Cylinder(**B1 | {"fy": "S355"})
    assert (tube.fy, tube.to_dict()["fy_source"]) == (355, "S355, EN 10025-2, t ≤ 16 mm")
    assert tube.replace(thickness=[16, 17, 45]).fy.tolist() == [355, 345, 335]
    assert tube.replace(end_thickness=20, end_length=100).fy == 345
    assert "fy_source" not in tube.replace(fy=355).to_dict()


def test_stiffeners_take_the_step_of_their_own_plate():
    tube = Cylinder(**B1 | STIFFENED | {"fy": "S355", "stiffener": "flat:90x20"})
    assert (tube.fy, tube.stiffener_fy) == (355, 345)
    assert tube.replace(stiffener_fy="S275").stiffener_fy == 265
    assert tube.replace(stiffener_fy="S275", stiffener="hss:90x50x5").stiffener_fy == 275


def test_an_array_may_mix_grades_and_stresses():
    tubes = Cylinder(**B1 | {"fy": ["S960", "S235", "50ksi"], "thickness": [5, 60, 5]})
    assert tubes.fy == pytest.approx([960, 215, 344.738], rel=1e-5)
    assert [tubes.take(index).fy for index in range(3)] == tubes.fy.tolist()
    assert [bool(source) for source in tubes.to_dict()["fy_source"]] == [True, True, False]


def test_a_traced_cylinder_can_be_differentiated():
    import jax

    def depth(thickness):
        tube = Cylinder(outer_diameter=1500, thickness=thickness, length=1800, fy=355)
        return tube.groups()["delta_over_t"]

    expected = (depth(5.001) - depth(4.999)) / 0.002
    assert jax.jit(jax.grad(depth))(5.0) == pytest.approx(expected, rel=1e-4)


def test_section_properties():
    square_bar, box = Section(10, 10), Section.parse("HSS: 50 × 30 × 5")
    assert square_bar.torsion_constant == pytest.approx(0.1406e4, rel=2e-3)  # Saint-Venant
    assert (box.area, box.second_moment) == (700, (30 * 50**3 - 20 * 40**3) / 12)
    assert box.torsion_constant == pytest.approx(4 * (45 * 25) ** 2 * 5 / (2 * (45 + 25)))
    assert str(box) == "hss:50x30x5"
