"""Pressure, wind, torsion, rings, edges and initial shapes, against statics and tables."""

import math
import shutil
from dataclasses import replace

import numpy as np
import pytest
from test_deck_mesh import bricks_of, integration_points

from cylcap import Cylinder, InputError
from cylcap.export.deck.calculix import Job, build_pivot_counter
from cylcap.export.deck.capacity import calculix_capacity
from cylcap.export.deck.control import ByForce
from cylcap.export.deck.cylinder import cylinder_model, quarter_of
from cylcap.export.deck.keywords import deck_text
from cylcap.export.deck.loads import EndForces, Pressure
from cylcap.export.deck.meshing.mesh import Grading
from cylcap.export.deck.model import Model
from cylcap.export.deck.structure import MIRROR, Deviation, Ring, Steel, Structure

E, NU, R = 200_000.0, 0.3, 100.0
STEEL = Steel(E, NU, 355, 0.001)
PLAIN = Cylinder(radius=300, thickness=4, length=400, fy=355)
TEE = ((-1, 1, 0, 10), (-5, 5, 10, 12))

needs_calculix = pytest.mark.skipif(
    not (shutil.which("ccx") and shutil.which("cc")), reason="needs ccx and a C compiler"
)


def tube(length, wall=1.0, **fields):
    return Structure(np.array([0.0, length]), np.full(2, R), np.array([wall]), (STEEL,), **fields)


def even(length, angle):
    return Grading(lambda z: length + 0 * z, angle, True)


def model_of(structure, *growing, analysis="gnia", expected=1.0, **fields):
    return Model(structure, analysis, ByForce(expected), growing, **fields)


def top_motion(model, folder):
    """Under the held loads and a unit factor on the growing ones, in one linear increment."""
    model = replace(model, analysis="mna", control=ByForce(1 / 0.35))
    (deck := folder / "a.inp").write_text(deck_text(model, model.mesh()))
    with Job(deck, build_pivot_counter(folder)) as job:
        return next(x.motion for x in job.increments() if x.time > model.holding_time)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("elevation", "centre"), [(80, 80), (200, 195)])
def test_a_ring_has_its_area_and_centroid_and_is_joined(side, elevation, centre):
    rings = (Ring(elevation, TEE, side, STEEL), Ring(30, ((-2, 2, 0, 7),), side, STEEL))
    mesh = model_of(tube(200, rings=rings, full_circle=True), Pressure(1)).mesh(0.5)
    positions, volumes = integration_points(mesh, ring := bricks_of(mesh, "RING1"))
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(2 * math.pi * (R + side * 8.5) * 40, rel=1e-4)
    assert np.average(positions[..., 2], weights=volumes) == pytest.approx(centre)
    foot = mesh.coordinates[np.intersect1d(ring, bricks_of(mesh, "STRAKE")) - 1]
    assert np.hypot(*foot.T[:2]) == pytest.approx(R + side / 2)
    assert np.ptp(foot[:, 2]) == pytest.approx(2)
    assert np.array_equal(np.unique(bricks_of(mesh)), np.arange(len(mesh.coordinates)) + 1)


@pytest.mark.parametrize("count", [3, 4])
def test_the_full_circle_is_twice_the_half_and_has_no_seam(count):
    stiffened = PLAIN.replace(end_thickness=6, end_length=80)
    half = quarter_of(stiffened.replace(stiffeners=count, spacing=90, stiffener="hss:40x20x3"), 2)
    meshes = [model_of(x, EndForces(1)).mesh(0.5) for x in (half, replace(half, full_circle=True))]
    halved, whole = (integration_points(mesh, bricks_of(mesh))[1] for mesh in meshes)
    assert whole.min() > 0 and whole.sum() == pytest.approx(2 * halved.sum())
    assert len(np.unique(meshes[1].coordinates.round(4), axis=0)) == len(meshes[1].coordinates)


@pytest.mark.parametrize(("span", "twist"), [(math.pi, 0.0), (2 * math.pi, 0.02)])
def test_the_wall_takes_the_initial_shape_and_keeps_its_thickness(span, twist):
    def shape(z, angle):
        return 2 * np.sin(math.pi * z / 200) * np.cos(5 * angle + twist * z)

    z, angle = np.linspace(0, 200, 21), np.linspace(0, span, 91)
    deviation = Deviation(z, angle, shape(z[:, None], angle))
    model = model_of(tube(200, deviation=deviation, full_circle=bool(twist)), Pressure(1))
    mesh = model.mesh()
    inner, outer = mesh.coordinates[bricks_of(mesh)[:, :2].T - 1]
    x, y, z = ((inner + outer) / 2).T
    assert np.hypot(x, y) - R == pytest.approx(shape(z, np.arctan2(y, x)), abs=2e-3)
    assert np.linalg.norm(outer - inner, axis=1) == pytest.approx(1)
    perfect = replace(model, analysis="gna").mesh().coordinates
    assert np.abs(np.hypot(*perfect.T[:2]) - R).max() == pytest.approx(0.5)


def test_wind_is_meshed_for_a_buckle_along_the_meridian_and_pressure_for_its_bay():
    uniform, wind = (model_of(tube(800), Pressure(1, 0, c)).mesh() for c in [(1,), (0, 0, 1)])
    assert 40 < np.diff(uniform.elevations[::2]).max() < 52
    assert np.diff(wind.elevations[::2]).max() < 1.25 * math.sqrt(R)


def test_what_the_description_cannot_hold_is_refused():
    def write(*growing, **fields):
        model = model_of(tube(100), *growing, **fields)
        return deck_text(model, model.mesh(0.3))

    all_round = Deviation(np.arange(4.0), np.arange(6.0), np.zeros((4, 6)))
    for field, attempt in {
        "torque": lambda: write(EndForces(torque=1)),
        "loads": lambda: write(EndForces(1), held=(EndForces(1),)),
        "edges": lambda: tube(100, top=MIRROR),
        "deviation": lambda: tube(100, deviation=all_round),
        "rings": lambda: tube(100, rings=(Ring(120, TEE, 1, STEEL),)),
    }.items():
        with pytest.raises(InputError) as refusal:
            attempt()
        assert refusal.value.field == field
    quarter = cylinder_model(PLAIN, "gna")
    with pytest.raises(InputError, match="BC1 top"):
        replace(quarter, structure=replace(quarter.structure, top="BC2f"))


@needs_calculix
@pytest.mark.parametrize(("base", "top"), [("BC1r", "BC1f"), ("BC2r", "BC3"), ("BC1f", "BC2f")])
def test_a_cantilever_under_mixed_end_forces_moves_as_a_beam(base, top, tmp_path):
    length, loads = 1000, EndForces(1e3, 10, 1e4, 1e5)
    structure = tube(length, 4, base=base, top=top, full_circle=True)
    motion = top_motion(model_of(structure, loads, grading=even(125, 0.4)), tmp_path)
    area, G = 2 * math.pi * R * 4, E / (2 + 2 * NU)
    bending = E * area * R**2 / 2
    sway = (10 * length / 3 + 1e4 / 2) * length**2 / bending + 10 * length / (G * area / 2)
    tilt, twist = (10 * length / 2 + 1e4) * length / bending, 1e5 * length / (G * area * R**2)
    expected = [sway, 0, -1e3 * length / (E * area), 0, tilt, twist]
    assert motion == pytest.approx(expected, rel=0.02, abs=1e-7)


@needs_calculix
def test_held_liquid_and_growing_wind_move_a_stepped_tank_as_statics_says(tmp_path):
    walls, liquid = np.array([1.5, 1.0]), Pressure([-0.2, 0], [0, 2000])
    tank = Structure(np.array([0, 1000, 2000.0]), np.full(3, R), walls, (STEEL,) * 2, top="BC2f")
    wind = Pressure(1e-3, 0, (0.0, 1.0, 0.5))
    model = model_of(tank, wind, Pressure(0.02), held=(liquid,), grading=even(100, 0.3))
    sway, _, rise, *_ = top_motion(model, tmp_path)
    # Poisson's contraction under the mean hoop stress.
    assert rise == pytest.approx(-NU * R * 1000 / E * (0.13 / 1.5 + 0.03 / 1.0), rel=0.02)
    lever, wall = np.linspace(0.5, 1999.5, 2000), np.repeat(walls[::-1], 1000)
    flexibility = (lever**3 / (2 * R**2) + (2 + 2 * NU) * lever) / (E * math.pi * R * wall)
    assert sway == pytest.approx(-math.pi * R * 1e-3 * flexibility.sum(), rel=0.02)


@needs_calculix
@pytest.mark.parametrize("side", [1, -1])
def test_a_ring_buckles_as_a_curved_beam(side, tmp_path):
    """Half of a flat ring, on a strip of wall. A dead pressure buckles it at 4 E I / r³."""
    ring = Ring(0, ((-0.5, 0.5, 0, 2),), side, STEEL)
    strip = tube(2, base=MIRROR, top="BC3", top_held=(1,), rings=(ring,))
    inertia, centroid = 2 / 12 + 2 * 0.5**2 + 0.5 * 8 / 12 + 1.0**2, R + side * 0.5
    pressure = 4 * E * inertia / (centroid**2 * R * 2)
    model = model_of(strip, Pressure(pressure), analysis="lba", grading=even(1, 0.2))
    assert calculix_capacity(model, tmp_path).capacity == pytest.approx(1, rel=0.02)


@pytest.mark.slow
@needs_calculix
@pytest.mark.parametrize(
    ("length", "base", "top", "analysis", "factor", "stable"),
    [
        (150, MIRROR, "BC2f", "lba", 35.64, False),
        (150, MIRROR, "BC2f", "gnia", 34.30, True),
        (300, "BC1f", "BC3", "lba", 20.77, False),
    ],
)
def test_external_pressure_meets_its_table(length, base, top, analysis, factor, stable, tmp_path):
    """p r³ / D at L/r = 3, after Schweizerhof and Ramm (1984): dead in LBA, and else following."""
    z, angle = np.linspace(0, length, 9), np.linspace(0, math.pi, 61)
    mode = Deviation(z, angle, 1e-3 * np.outer(np.cos(math.pi * z / 300), np.cos(5 * angle)))
    held = (1, 5) * (base == MIRROR)
    structure = tube(length, base=base, top=top, top_held=held, deviation=mode)
    unit = E / (12 * (1 - NU**2)) / R**3
    options = {"analysis": analysis, "expected": factor, "grading": even(30, 0.1)}
    found = calculix_capacity(model_of(structure, Pressure(unit), **options), tmp_path)
    assert (found.capacity, found.stable) == (pytest.approx(factor, rel=0.02), stable)


@pytest.mark.slow
@needs_calculix
def test_torsion_buckles_a_short_tube_at_its_classical_stress(tmp_path):
    """τ = 1.084 E (t/r) / √ω when clamped, at r/t = 200 and ω = 5 (an independent eigenvalue)."""
    structure = tube(5 * math.sqrt(R * 0.5), 0.5, full_circle=True)
    torque = 1.084 * E / 200 / math.sqrt(5) * 2 * math.pi * R**2 * 0.5
    model = model_of(structure, EndForces(torque=torque), analysis="lba")
    assert calculix_capacity(model, tmp_path).capacity == pytest.approx(1, rel=0.02)
