"""A tower as one shell. The cases share three compiled programs, so they run in one process."""

import json

import numpy as np
import pytest

import cylcap
from benchmarks.verification.tower_cases import strakes
from cylcap import InputError, tower
from solver_jax import Loads, SectionForces, Status, Tower, solve_tower
from solver_jax.planning import mesh, planner
from solver_jax.planning.screening import as_arrays
from solver_jax.planning.stresses import Stresses

pytestmark = [pytest.mark.solver, pytest.mark.xdist_group("towers")]

E = 210_000.0
STEEL = {"fy": 355, "E": E}
LOADS = STEEL | {"axial_force": 1000, "shear": 1000, "moment": 10_000}


def mast(walls=(12, 10, 10)):
    return strakes(1500, [3000, 2950, 2900, 2850], walls)


def factor(source, **options):
    return tower(source, solve=True, **options).solver_load_factor


@pytest.mark.parametrize(("radius", "length"), [(1500, 2600), (3000, 50_000)])
def test_a_uniform_tube_has_the_quarter_models_capacity(radius, length):
    """The long one flattens, and its top turns through 0.03 rad."""
    tube = cylcap.Cylinder(radius=radius, thickness=10, length=length, quality="B", **STEEL)
    halves = strakes(length / 2, [2 * radius + 10] * 3, [10, 10])
    result = tower(halves, solve=True, moment=cylcap.solve(tube).capacity, self_weight=0, **STEEL)
    assert result.solver_load_factor == pytest.approx(1, abs=0.005)
    assert result.solver_elevation == pytest.approx(length / 2, abs=100)


def test_the_top_sways_as_a_beam_column_does_with_a_flange_on_the_way():
    radius, wall, height, shear = 300.0, 20.0, 6000.0, 2e4
    stiffness = E * np.pi * radius**3 * wall
    force = 0.1 * np.pi**2 * stiffness / (2 * height) ** 2
    tube = Tower([0, 1000, height], radius, [0, 3, 0], [0, 1, 0], wall, E, 355, 0.3, 1e-3, 0)
    forces = SectionForces([0, height], force, shear, [shear * height, 0])
    path = solve_tower(tube, forces).shape
    load, sway = path.load_factor[2], path.sway[2]
    kl = height * np.sqrt(load * force / stiffness)
    bending = shear * height / force * (np.tan(kl) / kl - 1)
    shearing = load * shear * height / (E / 2.6 * np.pi * radius * wall)
    assert sway == pytest.approx(bending + shearing, rel=0.01)


def test_a_cantilever_buckles_at_eulers_load_and_under_greenhills_weight():
    column, stiffness = strakes(10_000, [210, 210], [10]), 1e-3 * E * np.pi * 100**3 * 10
    options = STEEL | {"solve": True, "analysis": "lba"}
    result = tower(column, axial_force=np.pi**2 * stiffness / 20_000**2, self_weight=0, **options)
    assert result.solver_load_factor == pytest.approx(1, abs=0.003)
    assert result.shell.failure_mode == "column"
    result = tower(column, **options)
    weight = 9.81e-3 * result.mass * result.solver_load_factor
    assert weight == pytest.approx(7.837 * stiffness / 10_000**2, rel=0.005)


def test_a_cone_buckles_at_its_classical_load():
    angle = np.radians(20)
    cone = strakes(8000, [10_005, 10_005 - 16_000 * np.tan(angle)], [5])
    classical = 2e-3 * np.pi * E * (5 * np.cos(angle)) ** 2 / np.sqrt(3 * 0.91)
    found = factor(cone, analysis="lba", axial_force=classical, self_weight=0, **STEEL)
    assert found == pytest.approx(1, abs=0.005)


def test_the_gradient_is_that_of_central_differences():
    result = tower(mast((13, 10, 11)), solve=True, gradient=True, **LOADS)
    central = (factor(mast((13, 10.2, 11)), **LOADS) - factor(mast((13, 9.8, 11)), **LOADS)) / 0.4
    assert result.solver_gradient[1] == pytest.approx(central, rel=0.02)
    assert result.strakes[1]["solver_gradient"] == result.solver_gradient.max()


def test_section_forces_give_what_the_same_loads_at_the_top_do():
    forces = {"z [m]": [0, 4.5], "N [kN]": [1000] * 2, "shear [kN]": [1000] * 2}
    forces["moment [kNm]"] = [14_500, 10_000]
    at_top = factor(mast(), self_weight=0, **LOADS)
    assert factor(mast(), loads=forces, **STEEL) == pytest.approx(at_top, rel=1e-6)


def test_the_weakest_case_governs():
    cases = {"case": ["calm", "gust"], "moment [kNm]": [4000, 8000]}
    found = tower(mast(), solve=True, loads=cases, self_weight=0, **STEEL).to_dict()
    calm, gust = (case["solver_load_factor"] for case in found["cases"])
    assert calm == pytest.approx(2 * gust, rel=1e-6)
    assert (found["solver_case"], found["solver_load_factor"]) == ("gust", gust)


def test_walls_for_a_load_factor_reach_it_and_none_can_be_thinner():
    plates = [8, 9, 10, 11, 12, 14]
    result = tower(mast(), optimize=True, load_factor=1.5, plates=plates, **LOADS)
    walls = [row["thickness"] for row in result.strakes]
    assert result.solver_load_factor == pytest.approx(factor(mast(walls), **LOADS))
    assert result.solver_load_factor >= 1.5
    for strake, wall in enumerate(walls):
        thinner = [*walls[:strake], plates[plates.index(wall) - 1], *walls[strake + 1 :]]
        assert factor(mast(thinner), **LOADS) < 1.5
    nearest = tower(mast(), optimize=True, load_factor=3, plates=plates, **LOADS)
    assert not nearest.feasible and "add thicker plates" in nearest.message


def test_walls_that_pass_the_code_are_thickened_until_the_whole_shell_holds():
    """The code does not see the stresses at a sharp kink."""
    options = STEEL | {"moment": 2500, "optimize": True}
    necked = strakes(700, [2200, 1500, 1500], [10, 10])
    alone, held = tower(necked, solve=False, **options), tower(necked, **options)
    walls = [row["thickness"] for row in alone.strakes]
    assert factor(necked | {"t [mm]": walls}, moment=2500, **STEEL) < 1
    assert held.passes and held.solver_load_factor >= 1 and held.mass > alone.mass


def test_an_unresolved_tower_has_no_load_factor_and_fails_the_command(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(mesh, "SIZES", (8,))
    (table := tmp_path / "mast.csv").write_text("L [m],OD [m],t [mm]\n2,3,20\n2,3,20\n")
    status, out, _ = cli("tower", table, "--fy", 355, "--moment", 100, "--solve", "--json")
    found = json.loads(out)
    assert (status, found["passes"], found["solver_load_factor"]) == (1, True, None)
    assert found["solver_status"] == "unresolved"


def test_the_report_shows_the_load_factor_and_the_buckle():
    result = tower(mast(), solve=True, **LOADS)
    page = cylcap.tower_report(result)
    assert f"fails at {result.solver_load_factor:.3f} times" in page and "unrolled" in page
    shape = result.shell.shape
    height, angle = np.unravel_index(shape.buckle.argmin(), shape.buckle.shape)
    assert abs(shape.elevation[height] - result.solver_elevation) < 150 and angle == 0


def test_a_thin_wall_under_axial_force_starts_with_waves_all_round():
    def functions(moment):
        tube = Tower(*map(np.array, ([0, 5e3], [3.5e3] * 2, [0, 0], [0, 0], *[[x] for x in wall])))
        forces = SectionForces(*map(np.array, ([0], [1e6], [0], [moment])))
        stresses = Stresses(*as_arrays(tube.structure(), Loads(forces)))
        return planner.layouts(stresses, "gmnia")[0].plan.level.functions

    wall = (10, E, 355, 0.3, 0, 0)
    assert [functions(moment) for moment in (0, 1e6, 1e11)] == [1, 27, 14]


@pytest.mark.parametrize("fault", [{"thickness": -1}, {"radius": np.nan}, {"elevation": [5, 0]}])
def test_an_impossible_tower_gets_a_status(fault):
    tube = Tower([0, 5e3], 500, 0, 0, 10, E, 355, 0.3, 0, 0)._replace(**fault)
    result = solve_tower(tube, SectionForces([0], 1e6, 0, 0))
    assert result.status == Status.INVALID_INPUT and np.isnan(result.load_factor)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"analysis": "lba"}, "analysis: goes with --solve"),
        ({"gradient": True}, "gradient: goes with --solve"),
        ({"solve": True, "analysis": "linear"}, "analysis: must be one of"),
        ({"load_factor": 2}, "load_factor: goes with --optimize"),
        ({"optimize": True, "load_factor": 0}, "load_factor: must be a number above 0"),
        ({"optimize": True, "load_factor": 2, "solve": False}, "leave out --no-solve"),
    ],
)
def test_bad_options_are_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        tower(mast(), **LOADS, **options)


def test_walls_that_do_not_meet_are_not_solved():
    stepped = {"L [m]": [2, 2], "OD [m]": [3, 2.5], "t [mm]": [10, 10]}
    with pytest.raises(InputError, match="the diameter jumps"):
        tower(stepped, solve=True, order="base-up", **LOADS)


TUBE = strakes(3000, [3000] * 5, [12] * 4)
SQUASH_LOAD, PLASTIC_MOMENT = 2e-3 * np.pi * 1494 * 12 * 355, 4e-6 * 1494**2 * 12 * 355


@pytest.mark.parametrize("moment", [0, 4000])
def test_a_tower_in_tension_stops_at_the_plastic_limit(moment):
    result = tower(TUBE, solve=True, axial_force=-30_000, moment=moment, self_weight=0, **STEEL)
    found = result.solver_load_factor
    along = np.cos(np.pi / 2 * found * 30_000 / SQUASH_LOAD)
    assert found * moment / PLASTIC_MOMENT == pytest.approx(along, abs=1e-6)
    assert result.shell.failure_mode == "plastic_collapse"


def test_a_moment_that_reverses_is_not_taken_as_uniform():
    def under(elevations, moments):
        return factor(TUBE, loads={"z [m]": elevations, "moment [kNm]": moments}, **STEEL)

    through_zero = under([0, 6, 12], [18_000, 0, 18_000])
    assert under([0, 12], [18_000, -18_000]) == pytest.approx(through_zero, rel=0.01)
    assert through_zero > 1.2 * under([0, 12], [18_000, 18_000])


@pytest.mark.parametrize("radius", [400, 900])
def test_the_factor_runs_on_from_bending_into_pure_compression(radius):
    tube = cylcap.Cylinder(radius=radius, thickness=10, length=2000, imperfection=0.5, **STEEL)
    force = 2e-3 * np.pi * radius * 10 * 355
    # The moments add 0.2 % and 2 % to the stress.
    moments = np.array([0, 0.002, 0.02]) * force * radius / 2e3
    alone, *bent = cylcap.check(
        tube, axial_force=force, moment=moments, solve=True
    ).solver_load_factor
    assert bent == pytest.approx([alone, alone / 1.01], rel=0.01)
