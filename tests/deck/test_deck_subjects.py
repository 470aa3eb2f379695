"""Each thing that the solver takes is written as it governed. The solver is a stand-in here."""

import numpy as np
import pytest
from test_deck_export import cards

import cylcap
import solver_jax
from benchmarks.verification.tower_cases import strakes
from cylcap.export.deck.subjects import modelled
from solver_jax import Mode, Status, TowerResult, Weakest, shapes

TUBE = cylcap.Cylinder(radius=300, thickness=5, length=400, fy=355)
FLAGS = ("export", "deck", "--radius", 300, "--thickness", 5, "--length", 400, "--fy", 355)
FACTOR = 2e-6


@pytest.fixture(autouse=True)
def solver(monkeypatch):
    """Any shape is an oval, which a class lets be half a wall deep. A held pressure governs."""

    def solve_imperfect(cases, analysis, **options):
        ((structure, loads, (form, depth, _)),) = cases
        if weaker := loads.pressures is not None and stand_in["governs"](loads.pressures):
            stand_in["pressures"] = loads.pressures
        factor = FACTOR / (1 + weaker) if stand_in["status"] == Status.CONVERGED else np.nan
        result = TowerResult(
            factor, stand_in["status"], stand_in.get("mode", Mode.PEAK), 0.0, 1, 1, 0.0
        )
        if form == "weld" or "i" not in analysis:
            return [Weakest(result, "weld", np.nan, structure)]
        form, depth = form.replace("worst", "eigenmode"), depth or np.min(structure.thickness) / 2
        if stand_in["status"] == Status.CONVERGED:
            shape = shapes.scaled(shapes.oval(structure), depth)
            structure = structure._replace(weld_depth=0 * structure.weld_depth, imperfection=shape)
        return [Weakest(result, form, depth, structure)]

    stand_in = {"status": Status.CONVERGED, "governs": lambda pressures: np.any(pressures.held)}
    monkeypatch.setattr(solver_jax, "solve_imperfect", solve_imperfect)
    return stand_in


def test_a_pressure_s_amplitude_is_its_capacity_in_mpa(cli, tmp_path):
    out = tmp_path / "a.inp"
    rings = "--rings", 2, "--ring", "flat:30x4"
    found = cli(*FLAGS, *rings, "--load", "external_pressure", "--out", out, "--json").json
    assert (found["imperfection_form"], found["governing_imperfection"]) == ("eigenmode", 2.5)
    assert (found["solver_capacity"], found["unit"]) == (pytest.approx(FACTOR * 2e5), "MPa")
    deck = dict(cards(out))
    assert [float(row[2]) for row in deck["*DLOAD, AMPLITUDE=PATH"]] == pytest.approx(
        [300 / 302.5] * len(deck["*DLOAD, AMPLITUDE=PATH"])
    )
    assert "*ELEMENT, TYPE=C3D20R, ELSET=RING2" in deck


def test_a_torque_takes_the_whole_circle_and_the_form_that_was_given(tmp_path):
    twisted = TUBE.replace(load="torsion", imperfection=3, imperfection_form="oval")
    path = cylcap.write_deck(twisted, tmp_path / "a.inp", mesh_density=0.3)
    assert dict(cards(path))["*CLOAD, AMPLITUDE=PATH"] == [["ROTATION", "3", "1000000"]]
    assert "oval, 3 mm deep" in path.read_text() and "BENDPLANE" not in path.read_text()


def test_a_weld_alone_under_pressure_earns_a_warning():
    model, _ = modelled(TUBE.replace(load="external_pressure", imperfection=2), "gmnia")
    assert [weld.depth for weld in model.structure.welds] == [2]
    assert "hardly weakens" in model.warnings[0]


def test_a_path_with_no_limit_point_earns_a_warning(solver):
    assert not modelled(TUBE.replace(load="torsion"), "gmnia").model.warnings
    solver["mode"] = Mode.KINK
    assert "at a kink" in modelled(TUBE.replace(load="torsion"), "gmnia").model.warnings[0]


def test_a_member_has_all_its_loads_and_its_edges(cli, tmp_path):
    loads = {"moment": 30, "axial_force": 50, "shear": 10, "torque": 20}
    loads |= {"internal_pressure": 0.2, "wind_pressure": 0.01, "edges": "BC1f-BC3"}
    model, found = modelled(cylcap.check(TUBE, **loads), "gmnia")
    (forces, wind), (held,) = model.growing, model.held
    assert forces.forces[:, -1] == pytest.approx([50e3, 10e3, 30e6 - 200 * 10e3, 20e6])
    assert (held.at(0), wind.at(0)) == pytest.approx((-0.2, 0.01))
    assert (model.structure.base, model.structure.top) == ("BC1f", "BC3")
    assert (found["internal_pressure"], found["solver_load_factor"]) == ("held", FACTOR / 2)
    flags = [x for name, value in loads.items() for x in (f"--{name.replace('_', '-')}", value)]
    out = tmp_path / "a.inp"
    assert cli(*FLAGS, *flags, "--mesh-density", 0.3, "--out", out).status == 0
    own = cylcap.write_deck(cylcap.check(TUBE, **loads), tmp_path / "b.inp", mesh_density=0.3)
    assert cards(out) == cards(own)


@pytest.mark.parametrize(("part", "sign"), [("uniform", 1), ("uniform", -1), ("held", -1)])
def test_the_pressures_are_those_of_the_analysis_that_governed(part, sign, solver):
    solver["governs"] = lambda pressures: np.any(sign * getattr(pressures, part) > 0)
    member = cylcap.check(TUBE, moment=5, external_pressure=0.1, internal_pressure=0.3)
    model, _ = modelled(member, "gmnia")
    written = [sum(x.at(0) for x in own) for own in (model.growing[1:], model.held)]
    solved = solver["pressures"]
    assert written == pytest.approx([TUBE.E * np.mean(x) for x in (solved.uniform, solved.held)])


def test_a_tower_keeps_its_torque_and_takes_section_forces():
    forces = {"z [m]": [0, 3], "moment [kNm]": [100, -40], "torque [kNm]": [30, 30]}
    result = cylcap.tower(strakes(3000, [2000] * 2, [10]), fy=355, loads=forces)
    model, _ = modelled(result, "gmnia")
    assert model.growing[0].forces[2:] == pytest.approx(np.array([[1e8, -4e7], [3e7, 3e7]]))
    assert model.structure.full_circle and model.structure.deviation


def test_a_tank_has_its_rings_edges_pressure_and_wind(cli, tmp_path):
    table, out = tmp_path / "tank.csv", tmp_path / "tank.inp"
    table.write_text("L [m],OD [m],t [mm],ring\n1,2,8,flat:80x8\n1,2,6,\n1,2,6,angle:60x60x6\n")
    loads = "--external-pressure", 0.01, "--wind-pressure", 0.002, "--edges", "BC2f-BC3"
    options = "--fy", 355, "--mesh-density", 0.3, "--out", out, "--json"
    assert cli("export", "deck", table, *loads, *options).json["imperfection_form"] == "eigenmode"
    keywords = [keyword for keyword, _ in cards(out)]
    assert sum(x.startswith("*ELEMENT") and "RING" in x for x in keywords) == 2
    assert keywords.count("*DLOAD, AMPLITUDE=PATH") == 3  # weight, pressure and wind
    assert keywords.count("*EQUATION") == 2


def test_where_the_solver_fails_a_weld_earns_a_warning_and_a_mode_is_refused(solver):
    solver["status"] = Status.UNRESOLVED
    model, _ = modelled(TUBE.replace(rings=2, ring="flat:30x4", imperfection=2), "gmnia")
    assert "may not be the weakest" in model.warnings[0]
    assert model.control.expected == pytest.approx(355 * np.pi * 300**2 * 5 / 1e6)
    with pytest.raises(cylcap.InputError, match="no eigenmode"):
        modelled(TUBE.replace(load="torsion"), "gmnia")


@pytest.mark.parametrize(
    ("flags", "field"),
    [
        ("--edges BC1-BC3", "edges"),
        ("--torque 5 --load axial", "load"),
        ("--flanges 100", "flanges"),
        ("--torque 5 --axial-force 9 --buckling-length 9m", "buckling_length"),
        ("--moment 5 --stiffeners 3 --spacing 90 --stiffener flat:30x4", "stiffeners"),
    ],
)
def test_what_a_member_s_deck_cannot_hold_is_refused(flags, field, cli, tmp_path):
    out = tmp_path / "a.inp"
    assert f"{field}: " in cli(*FLAGS, *flags.split(), "--analysis", "lba", "--out", out).err
    assert not out.exists()
