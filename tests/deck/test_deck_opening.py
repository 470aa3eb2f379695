"""A deck's bricks make way for an opening, and its loads keep their resultants."""

from dataclasses import replace

import numpy as np
import pytest
from test_deck_mesh import integration_points

from cylcap import Cylinder
from cylcap.export.deck.adapter import Units, model_of
from cylcap.export.deck.keywords import deck_text
from cylcap.export.deck.meshing.gauge import edge_gauge
from solver_jax import Shell
from solver_jax.planning.cylinders import under_unit_load
from surrogate.cylinder.cylinder import STEEL_DENSITY

TUBE = Cylinder(radius=500, thickness=10, length=1200, fy=355, imperfection=0)
ELLIPSE = TUBE.replace(cutout_width=200, cutout_height=600)
FRAMED = ELLIPSE.replace(cutout_corner_radius=60, cutout_frame="flat:70x15")


def model_for(cylinder, load="bending", whole=False):
    case = under_unit_load(Shell(**cylinder.groups()), load)
    model = model_of(*case, "gmnia", 1e-3, units=Units(10, 2e5))
    return replace(model, structure=replace(model.structure, full_circle=whole))


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("cylinder", [ELLIPSE, FRAMED])
def test_the_bricks_have_the_volume_of_the_steel(cylinder, whole):
    mesh = model_for(cylinder, whole=whole).mesh()
    volumes = integration_points(mesh, np.concatenate([x for _, x in mesh.parts.values()]))[1]
    change = 1e-9 * STEEL_DENSITY * volumes.sum() * (2 - whole) - TUBE.mass
    assert volumes.min() > 0 and change == pytest.approx(cylinder.mass - TUBE.mass, rel=0.02)
    assert len(np.unique(mesh.coordinates.round(4), axis=0)) == len(mesh.coordinates)


def test_the_wall_beside_it_carries_the_pressure_on_the_door():
    model = model_for(ELLIPSE, "external_pressure")
    mesh = model.mesh()
    bricks = np.concatenate([x for _, x in mesh.parts.values()])
    numbers, _, pressure = zip(*model.growing[1].rows(mesh, 1.0, False, "calculix"), strict=True)
    face = mesh.coordinates[bricks[np.array(numbers) - 1][:, [1, 2, 6, 5]] - 1]
    area = np.linalg.norm(np.cross(face[:, 2] - face[:, 0], face[:, 3] - face[:, 1]), axis=1) / 2
    assert area @ pressure == pytest.approx(2e5 * np.pi * 500 * 1200, rel=0.005)


def test_the_gauge_reads_the_edge_and_not_the_tilt_of_the_tube():
    model = model_for(FRAMED)
    gauge = edge_gauge(mesh := model.mesh())
    nodes = np.unique(gauge.nodes)
    tilted = np.cross([0, 0.02, 0], mesh.coordinates[nodes - 1])
    assert gauge.reading(tilted) < 0.01
    tilted[nodes == gauge.nodes[len(gauge.nodes) // 2, 1], 2] += 0.05 * 10
    assert gauge.reading(tilted) == pytest.approx(0.05 / 0.1, rel=0.03)
    assert "NSET=EDGE" in deck_text(model, mesh)
