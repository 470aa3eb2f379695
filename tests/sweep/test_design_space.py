import math
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import qmc
from sweep_spaces import VARY, make_space, space_text

import cylcap
from solver_jax.shell import Shell
from surrogate.cylinder import stiffened_defaults
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS, OPENING_FIELDS
from surrogate.cylinder.groups import OPENING, critical, plastic
from surrogate.cylinder.sections import Section
from surrogate.errors import FileFormatError, InputError
from surrogate.inference.domain import contains
from training.data.data_store import GROUPS
from training.space.design_space import load_space, parse_space
from training.space.quantities import QUANTITIES
from training.sweep.sampling import planned_rows

SHIPPED = Path(__file__).parents[2] / "artifacts" / "spaces"
FY = {"fy": "{ min = 300, max = 400 }"}
TUBE = {"radius": 750, "thickness": 5, "length": 2000}
STRINGERS = {"stiffeners": 3, "spacing": 250}


def draw(space, count=2000):
    return space.groups(np.random.default_rng(0).random((count, len(space.varied))))


def at_lowest(space):
    return {name: values[0] for name, values in space.corners().items()}


def test_each_field_is_taken_or_refused_by_name():
    assert set(Shell._fields) - set(GROUPS) == set(OPENING)
    refused = FIELDS.keys() - QUANTITIES.keys() - {"load"}
    sizes = {name for name in refused if FIELDS[name].instead_of}
    assert refused - sizes == {"buckling_length", "column_curve", *OPENING_FIELDS}
    for name in refused:
        with pytest.raises(InputError, match=f"^{name}: (no model|state the size)"):
            make_space(FY, TUBE | {name: 100})


@pytest.mark.parametrize(
    "fixed",
    [
        {"corrosion": 1, "imperfection_form": "oval"},
        {"rings": 2, "ring": "angle:60x40x6x8", "ring_side": "inside"},
        STRINGERS | {"stiffener": "flat:45x5", "stiffener_plateau": 500, "axial_force": 90},
    ],
)
def test_a_case_keeps_each_part_of_its_cylinder(fixed):
    (row, *_), cylinder = (
        planned_rows(make_space(FY, TUBE | fixed)),
        Cylinder(**TUBE, **fixed, fy=1),
    )
    expected = cylinder.replace(fy=row["fy_over_E"] * cylinder.E).groups()
    assert [row[name] for name in GROUPS] == pytest.approx([expected[name] for name in GROUPS])


@pytest.mark.parametrize(
    ("name", "attribute"), [("area_over_t2", "area"), ("I_over_t4", "second_moment")]
)
def test_a_stringer_of_either_shape_has_the_property_that_sizes_it(name, attribute):
    shapes = {"stiffener_shape": '{ choices = ["flat", "hss"] }'}
    fixed = {name: 30, "width_over_depth": 0.6, "wall_over_depth": 0.1, "fy": 355}
    space = make_space(shapes, TUBE | STRINGERS | fixed)
    groups = space.corners()
    sizes = [groups[f"stringer_{part}"] for part in ("depth", "width", "wall")]
    assert getattr(Section(*sizes), attribute) == pytest.approx([30, 30])
    assert sizes[1] / sizes[0] == pytest.approx([0.1, 0.6]) and sizes[2][0] == 0
    between = {name: np.mean(values) for name, values in groups.items()}
    assert contains(space.domain, groups, np).all() and not contains(space.domain, between, np)


@pytest.mark.parametrize(
    "fixed",
    [
        TUBE,
        {"outer_diameter": "1.505m", "thickness": "5mm", "length": "2m"},
        {"r_over_t": 150, "thickness": 5, "length_over_r": 2000 / 750},
        {"r_over_t": 150, "radius": 750, "length": 2000, "quality": "b"},
        {"r_over_t": 150, "outer_diameter": 1505, "length": 2000},
        {"r_over_t": 150, "omega": 2000 / math.sqrt(750 * 5)},
        {"r_over_t": 150, "Omega": 2000 / 750 / math.sqrt(150), "delta_over_t": 150**0.5 / 25},
    ],
)
def test_each_way_to_state_a_cylinder_gives_its_groups(fixed):
    assert at_lowest(make_space(FY, fixed)) == pytest.approx(Cylinder(**TUBE, fy=300).groups())


def test_an_end_with_two_names_takes_the_tighter_and_an_arc_stops_at_all_round():
    groups = draw(load_space(SHIPPED / "stiffened.toml"), 20_000)
    room = np.floor(2 * np.pi * groups["r_over_t"] / groups["spacing"])
    assert np.all(groups["stringers"] <= np.minimum(room, 48))
    assert groups["stringers"].max() == 48 and np.any(groups["stringers"] == room)


def test_gradients_are_asked_for_by_true_or_false():
    with pytest.raises(InputError, match="gradients"):
        parse_space('gradients = "yes"\n' + (SHIPPED / "demo.toml").read_text())


def test_ratios_mean_the_same_as_the_physical_fields():
    physical = {"weld_position": 250, "end_length": 400, "end_thickness": 7.5, "stiffeners": 4}
    physical |= {"spacing": 250, "stiffener": "hss:50x25x3", "stiffener_fy": 450}
    physical |= {"panel_imperfection": 1, "residual_stress": 0.2, "stiffener_side": "inside"}
    ratios = {"weld_fraction": 0.25, "end_fraction": 0.4, "end_thickness_over_t": 1.5, "arc": 57}
    ratios |= {"spacing_over_t": 50, "depth_over_t": 10, "stiffener_fy_over_fy": 1.5}
    ratios |= {"width_over_depth": 0.5, "wall_over_depth": 0.06, "panel_imperfection_over_t": 0.2}
    ratios |= {"residual_stress": 0.2, "stiffener_side": "inside"}
    expected = Cylinder(**TUBE, **physical, fy=300).groups()
    for fixed in (physical, ratios):
        assert at_lowest(make_space(FY, TUBE | fixed)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "reference"), [("axial_over_critical", critical), ("axial_over_squash", plastic)]
)
def test_an_axial_force_as_a_share_of_a_reference_load(name, reference):
    groups = make_space(VARY | {name: "{ min = -0.1, max = 0.3 }"}).corners()
    force = groups["axial_stress"] * 2 * np.pi * groups["r_over_t"]
    assert set((force / reference(groups, "axial")).round(12)) == {-0.1, 0.3}


def test_choices_of_words_and_numbers_are_drawn_evenly_and_independently():
    vary = {
        "quality": '{ choices = ["A", "B", "C"] }',
        "ends": '{ choices = ["clamped", "pinned"] }',
        "fy": '{ choices = [235, "0.355 GPa"] }',
    }
    groups = draw(make_space(vary, TUBE), 6000)
    drawn = np.column_stack([150**0.5 / groups["delta_over_t"], groups["pinned"]])
    drawn = np.column_stack([drawn, groups["fy_over_E"] * 2e5]).round(6)
    kinds, counts = np.unique(drawn, axis=0, return_counts=True)
    assert kinds.tolist() == [[q, p, fy] for q in (16, 25, 40) for p in (0, 1) for fy in (235, 355)]
    assert counts == pytest.approx(500, abs=80)


def test_a_range_of_counts_gives_its_ends_their_full_share():
    fixed = TUBE | {"fy": 300, "spacing": 200, "stiffener": "flat:45x3"}
    counts = draw(make_space({"stiffeners": "{ min = 2, max = 5 }"}, fixed))["stringers"]
    assert np.bincount(counts.astype(int))[2:] == pytest.approx([500] * 4, abs=70)


@pytest.mark.parametrize(
    ("scale", "middle"), [("linear", 32.5), ("sqrt", 20.25), ("cbrt", 15.625), ("log", 8)]
)
def test_scales(scale, middle):
    vary = {"omega": f'{{ min = 1, max = 64, scale = "{scale}" }}'}
    space = make_space(vary, {"r_over_t": 100, "fy": 300})
    assert space.groups(np.array([[0], [0.5], [1]]))["omega"] == pytest.approx([1, middle, 64])


@pytest.mark.parametrize(
    ("name", "thinnest", "longest"), [("bending", 1e3, 10), ("axial", 1500, 1)]
)
def test_the_shipped_unstiffened_domains(name, thinnest, longest):
    groups = load_space(SHIPPED / f"{name}.toml").corners()
    assert np.unique(groups["r_over_t"].round(9)).tolist() == [10, thinnest]
    shortest = np.isclose(groups["omega"], 5)
    assert shortest.mean() == 0.5
    assert (groups["omega"] / groups["r_over_t"])[~shortest] == pytest.approx(longest)


def test_the_shipped_stiffened_domain():
    groups = draw(load_space(SHIPPED / "stiffened.toml"))
    assert np.all(groups["stringers"] % 1 == 0)
    arc = np.degrees((groups["stringers"] - 1) * groups["spacing"] / groups["r_over_t"])
    assert 20 <= arc.min() < 21 and 330 < arc.max() < 360
    section = Section(*(groups[f"stringer_{x}"] for x in ("depth", "width", "wall", "flange")))
    assert 6 <= section.area.min() < 6.1 and 44 < section.area.max() <= 45
    shares = np.mean([section.wall == 0, section.flange > 0, section.is_hollow], axis=1)
    assert shares == pytest.approx([0.25, 0.25, 0.5], abs=0.03)
    assert groups["axial_stress"].min() < 0 < groups["axial_stress"].max()


def test_stiffened_cylinders_take_the_default_rules():
    fixed = TUBE | {"stiffeners": 3, "spacing": 250, "stiffener": "hss:50x25x3"}
    rule = stiffened_defaults.residual_stress(750, 5, 250)
    assert at_lowest(make_space(FY, fixed))["residual_stress"] == pytest.approx(rule)


def test_training_points_are_even_and_no_two_roles_share_a_case():
    vary = {"r_over_t": "{ min = 100, max = 200 }", "omega": "{ min = 10, max = 20 }"}
    tables = "[cases]\ncalibration = 256\ntest = 256\nadaptive = 0\n[rrd]\ngnia = 50\nmnia = 50"
    rows = planned_rows(make_space(vary, count=1024, tables=tables))
    points = np.column_stack([rows["r_over_t"] / 100 - 1, rows["omega"] / 10 - 1])
    assert len(np.unique(points, axis=0)) == len(rows) == 1124
    main = rows["analysis"] == b"gmnia"
    train, test = (points[main & (rows["role"] == role)][:256] for role in (b"train", b"test"))
    assert qmc.discrepancy(train) < qmc.discrepancy(test) / 10


def test_a_half_finished_sweep_has_every_held_out_and_companion_case():
    rows = planned_rows(load_space(SHIPPED / "bending.toml"))
    assert set(rows["role"][:50]) == {b"train", b"calibration", b"test"}
    late = rows[len(rows) * 2 // 3 :]
    assert (set(late["role"]), set(late["analysis"])) == ({b"train"}, {b"gmnia"})


def test_only_the_seed_and_the_meaning_decide_the_cases():
    space = make_space()
    reordered = make_space(dict(reversed(VARY.items())), {"fy": "355 MPa"}, "# a comment")
    assert (space.differences(reordered), space.fingerprint) == ([], reordered.fingerprint)
    assert planned_rows(space).tobytes() == planned_rows(reordered).tobytes()
    other = make_space(seed=1)
    assert space.differences(other) == ["seed"]
    assert not set(planned_rows(space)["omega"]) & set(planned_rows(other)["omega"])


def varying(**entries):
    return space_text(VARY | entries)


def widening(entry):
    return space_text(tables=f"[[widen]]\ncount = 9\n[widen.vary]\n{entry}")


def fixing(**entries):
    return space_text(FY, TUBE | entries)


@pytest.mark.parametrize(
    ("text", "field", "words"),
    [
        (space_text(cuont=3), "cuont", "did you mean count?"),
        (space_text(fy=355), "fy", "[vary] or [fixed]"),
        (space_text(count=0), "count", "whole number"),
        (space_text(count=1.5), "count", "whole number"),
        (space_text(seed=-1), "seed", "whole number"),
        (space_text(seed=True), "seed", "whole number"),
        (space_text(load="shear"), "load", "bending, axial"),
        (space_text(analysis="fem"), "analysis", "gmnia"),
        (space_text(name="../up"), "name", "folder"),
        (space_text(training=3), "training", "table"),
        (space_text({}), "vary", "missing"),
        (space_text(fixed={}), "fy", "fy_over_E"),
        (space_text(tables="[cases]\ntest = 64"), "count", "must be over"),
        (space_text(tables="[cases]\ntests = 4"), "tests", "did you mean test?"),
        (space_text(tables="[rrd]\ngnia = 4", analysis="lba"), "rrd", "gmnia"),
        (space_text().replace("count = 64", ""), "count", "missing"),
        (varying(thicknes="{ min = 1, max = 2 }"), "thicknes", "did you mean thickness?"),
        (varying(diameter="{ min = 1, max = 2 }"), "diameter", "ambiguous"),
        (varying(fy="{ min = 1, max = 2 }"), "fy", "both [vary] and [fixed]"),
        (varying(Omega="{ min = 1, max = 2 }"), "Omega", "not both"),
        (varying(nu="[0.2, 0.3]"), "nu", "min = "),
        (varying(nu="{ min = 0.2 }"), "nu", "no max"),
        (varying(nu="{ min = 0.2, max = 0.3, scal = 1 }"), "scal", "did you mean scale?"),
        (varying(nu="{ min = 0.2, max = 0.3, scale = [] }"), "nu", "linear"),
        (varying(nu="{ min = 0.3, max = 0.2 }"), "nu", "under max"),
        (varying(nu="{ min = -0.1, max = 0.2 }"), "nu", "non-negative"),
        (varying(nu="{ min = nan, max = 0.2 }"), "nu", "finite"),
        (varying(nu="{ min = 0.1, max = 0.7 }"), "nu", "under 0.5"),
        (varying(nu='{ min = 0, max = 0.3, scale = "log" }'), "nu", "cannot reach 0"),
        (varying(nu="{ choices = [] }"), "nu", "two or more"),
        (varying(ends='{ min = "clamped", max = "pinned" }'), "ends", "choices"),
        (varying(omega="{ min = 5, max = { fy = 3 } }"), "omega", "Omega"),
        (varying(omega="{ min = 80, max = { Omega = 1 } }"), "omega", "min is over max"),
        (varying(r_over_t="{ min = 0.5, max = 9 }"), "thickness", "too thick"),
        (varying(axial_force="{ min = 1, max = 9 }"), "thickness", "axial_force needs a size"),
        (varying(weld_fraction="{ min = 0, max = 2 }"), "weld_fraction", "half the length"),
        (varying(axial_share="{ min = 0, max = 0.5 }"), "axial_share", "axial_over_squash"),
        (varying(axial_share="{ choices = [0, 1] }"), "axial_share", "needs a min"),
        (
            space_text(VARY | {"axial_share": "{ min = 0, max = 1 }"}, analysis="gnia"),
            "axial_share",
            "GMNIA",
        ),
        (space_text(tables="[[widen]]\ncount = 9"), "widen", "[widen.vary]"),
        (widening("delta_over_t = { min = 1, max = 3 }"), "widen", "must hold"),
        (widening("delta_over_t = { min = 0.1, max = 2 }"), "widen", "next to nothing"),
        (fixing(outer_diameter=1500), "outer_diameter", "not both"),
        (fixing(r_over_t=150), "r_over_t", "exactly two"),
        (fixing(thickness=800), "thickness", "too thick"),
        (fixing(thickness="5 kN"), "thickness", "not a unit of length"),
        (fixing(thickness=[4, 5]), "thickness", "[vary]"),
        (fixing(load="axial"), "load", "above the first table"),
        (space_text(FY, TUBE, "[rrd]\ncurves = 9"), "curves", "r_over_t"),
        (varying(edges='{ choices = ["BC1", "BC2"] }'), "edges", "[fixed]"),
        (fixing(edges="BC4"), "edges", "BASE-TOP"),
        (fixing(edges="BC2", axial_force=9), "axial_force", "[loads]"),
        (fixing(rings=2, ring_shape="tee", ring_depth=50), "ring_width", "missing"),
        (fixing(rings=2, ring_shape="zed"), "ring_shape", "flat, hss"),
        (fixing(**STRINGERS, stiffener="tee:50x3x4"), "stiffener", "thinner than"),
        (fixing(**STRINGERS, stiffener="flat:45x5", edges="BC2"), "stiffeners", "all round"),
        (space_text(load="mixed"), "loads", "missing"),
        (space_text(tables="[loads]\nmoment = 1"), "loads", "mixed"),
        (space_text(load="mixed", tables="[loads]\nshear = 1"), "shear", "[loads]"),
        (space_text(load="mixed", tables="[loads]\nmoment = 90"), "moment", "0 to 1"),
        (
            space_text(load="mixed", tables="[loads]\ntension = 1\ncompression = 1"),
            "compression",
            "their sum",
        ),
        (fixing(arc=60), "spacing", "arc needs it"),
        (fixing(stiffeners=2.5), "stiffeners", "whole"),
        (fixing(stiffeners=3, spacing=200, J_over_t4=90), "width_over_depth", "missing"),
        (fixing(stiffeners=3, spacing=200, stiffener_depth=50), "stiffener_width", "missing"),
        (fixing(stiffeners=90, spacing=200, stiffener="flat:45x3"), "stiffeners", "circumference"),
        (fixing(stiffener="flat:45x3", depth_over_t=9), "depth_over_t", "not both"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_bad_space_is_refused_by_name(text, field, words):
    with pytest.raises(InputError) as refusal:
        parse_space(text)
    assert refusal.value.field == field
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"count = ", "not valid TOML"),
        (b"\x89HDF\xff", "not UTF-8"),
        (b"format = 4\nnew_key = 1", "upgrade cylcap"),
    ],
)
def test_a_file_that_is_no_space_of_ours_is_refused(tmp_path, content, words):
    (tmp_path / "space.toml").write_bytes(content)
    with pytest.raises(FileFormatError, match=words):
        load_space(tmp_path / "space.toml")


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(" =", "\u00a0=").encode("utf-8-sig"),
        lambda text: text.replace("64", '"64"').encode(),
    ],
)
def test_a_space_means_the_same_however_an_editor_saved_it(tmp_path, saved):
    (tmp_path / "space.toml").write_bytes(saved(space_text()))
    assert load_space(tmp_path / "space.toml").fingerprint == make_space().fingerprint


def test_a_load_s_share_may_be_text_as_any_other_number_may():
    space = make_space(load="mixed", tables='[loads]\nmoment = "1"\ntorque = "25 %"')
    assert space.loads == {"moment": 1, "torque": 0.25}


def test_a_force_as_a_share_of_the_capacity_in_compression_and_of_yield_in_tension():
    fixed = TUBE | {"fy": 355, "imperfection": 2}
    groups = make_space({"axial_share": "{ min = -0.3, max = 1 }"}, fixed).corners()
    axial = cylcap.predict(Cylinder(**fixed, load="axial")).capacity
    expected = [-0.3 * 355, 1e3 * axial / (2 * np.pi * 750 * 5)]
    assert 2e5 * groups["axial_stress"] == pytest.approx(expected)


def test_the_manual_has_a_valid_example_and_every_name():
    page = (SHIPPED.parents[1] / "docs" / "guides/sweeps.md").read_text(encoding="utf-8")
    space = parse_space(page.split("```toml")[1].split("```")[0])
    assert space.cases == (2100, 300, 300, 300, 60)
    assert [name for name in QUANTITIES if f"`{name}`" not in page] == []
