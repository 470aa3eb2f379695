"""A whole tower's deck: its mesh, its loads, and a run of CalculiX."""

import shutil

import numpy as np
import pytest

from cylcap.export.deck import adapter
from cylcap.export.deck.capacity import calculix_capacity
from cylcap.export.deck.keywords import deck_text
from solver_jax import Loads, SectionForces, Tower

E = 210_000.0


def model_of(tower, forces, analysis):
    return adapter.model_of(tower.structure(), Loads(SectionForces([0], *forces)), analysis, 1.0)


def test_the_mesh_has_the_walls_the_weld_and_the_rings():
    heights, radii = [0, 2000, 4000, 6000], [1000, 1000, 900, 900]
    tower = Tower(heights, radii, [0, 4, 0, 0], [0, 0, 1, 0], [12, 8, 8], E, 355, 0.3, 0, 0)
    model = model_of(tower, (0, 0, 1e9), "gmnia")
    mesh = model.mesh()
    x, y, z = mesh.coordinates.T

    def faces(low, high):
        radius = np.hypot(x, y)[(z >= low) & (z <= high)]
        return [radius.min(), radius.max()]

    assert faces(-1, 500) == pytest.approx([994, 1006], abs=0.01)
    assert faces(1999, 2001) == pytest.approx([991, 1001], abs=0.01)
    assert faces(5000, 6001) == pytest.approx([896, 904], abs=0.01)
    text = deck_text(model, mesh)
    flange, rim, base, plane = (
        np.array(text.split(f"NSET={name}\n")[1].split("*")[0].replace(",", " ").split(), int)
        for name in ("FLANGE1", "RIM", "BASE", "BENDPLANE")
    )
    assert text.count("*RIGID BODY") == 2
    assert z[flange - 1] == pytest.approx(4000, abs=0.2)
    assert z[rim - 1] == pytest.approx(6000)
    assert not set(plane) & {*base, *flange, *rim}


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("ccx") and shutil.which("cc")), reason="needs ccx and cc")
@pytest.mark.parametrize("analysis", ["lba", "gna"])
def test_calculix_buckles_a_cantilever_at_eulers_load(analysis, tmp_path):
    tower = Tower([0, 3000, 6000], 100, 0, [0, 1, 0], 10, E, 355, 0.3, 0, 0)
    euler = np.pi**3 * E * 100**3 * 10 / 12_000**2
    found = calculix_capacity(model_of(tower, (euler, 0, 0), analysis), tmp_path, 0.25)
    assert (found.capacity, found.event) == (pytest.approx(1, abs=0.02), "bifurcation")


@pytest.mark.solver
@pytest.mark.xdist_group("towers")
def test_the_command_writes_the_case_that_governs(cli, tmp_path):
    table, cases, out = (tmp_path / name for name in ("mast.csv", "cases.csv", "mast.inp"))
    table.write_text("L [m],OD [m],t [mm]\n1.5,3,12\n1.5,3,10\n1.5,3,10\n")
    cases.write_text("case,moment [kNm],N [kN]\ncalm,2000,0\ngust,8000,100\n")
    found = cli("export", "deck", table, "--fy", 355, "--loads", cases, "--out", out, "--json").json
    assert found["case"] == "gust" and found["solver_load_factor"] > 1
    loads = out.read_text().partition("*CLOAD, AMPLITUDE=PATH\n")[2].splitlines()[:2]
    assert [float(line.split(",")[2]) for line in loads] == [-50e3, 4e9]


def test_what_a_towers_deck_cannot_hold_is_refused(cli, tmp_path):
    out = tmp_path / "a.inp"
    assert (
        "radius: is not an option"
        in cli("export", "deck", "t.csv", "--radius", 5, "--out", out).err
    )
