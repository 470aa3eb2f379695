"""The mesh is the cylinder that was asked for: checked by integrating over its bricks."""

import itertools
import math

import numpy as np
import pytest

from cylcap import Cylinder
from cylcap.export.deck.cylinder import cylinder_model
from cylcap.export.deck.supports import supports

TUBE = Cylinder(radius=300, thickness=4, length=900, fy=355, imperfection=0)
STIFFENED = TUBE.replace(
    stiffeners=3, spacing=120, stiffener="hss:40x20x3", residual_stress=0, panel_imperfection=0
)

FACE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
SIDES = [(0, -1), (1, 0), (0, 1), (-1, 0)]
# The node order of C3D20R, in its natural coordinates.
BRICK = np.array(
    [
        (*xy, z)
        for corners, z in [(FACE, -1), (FACE, 1), (SIDES, -1), (SIDES, 1), (FACE, 0)]
        for xy in corners
    ]
)
POWERS = np.array([p for p in itertools.product(range(3), repeat=3) if p.count(2) < 2])


def shape_functions(points):
    def monomials(at):
        return np.prod(at[:, None] ** POWERS, axis=-1)

    return monomials(points) @ np.linalg.inv(monomials(BRICK))


def integration_points(mesh, bricks):
    """The position and the volume of each Gauss point."""
    gauss = np.array(list(itertools.product([-1, 1], repeat=3))) / math.sqrt(3)
    nodes = mesh.coordinates[bricks - 1]
    slopes = [(shape_functions(gauss + d) - shape_functions(gauss - d)) / 2 for d in np.eye(3)]
    volumes = np.linalg.det(np.einsum("agn,enx->egax", slopes, nodes))
    return shape_functions(gauss) @ nodes, volumes


def mesh_of(cylinder, analysis="gmnia", density=1.0):
    return cylinder_model(cylinder, analysis).mesh(density)


def bricks_of(mesh, prefix=""):
    return np.concatenate([own for name, (_, own) in mesh.parts.items() if name.startswith(prefix)])


def node_set(mesh, name):
    lines = "\n".join(supports(mesh, "calculix")).partition(f"*NSET, NSET={name}\n")[2]
    return np.array(lines.partition("*")[0].replace(",", " ").split(), int)


def radii(mesh, nodes):
    return np.hypot(*mesh.coordinates[nodes - 1, :2].T)


@pytest.mark.parametrize("analysis", ["gmnia", "lba"])
def test_wall_has_the_volume_and_second_moment_of_a_quarter_tube(analysis):
    mesh = mesh_of(TUBE, analysis)
    positions, volumes = integration_points(mesh, bricks_of(mesh, "STRAKE"))
    assert volumes.sum() == pytest.approx(math.pi * 300 * 4 * 450, rel=1e-4)
    second_moment = math.pi / 4 * (302**4 - 298**4)
    assert (volumes * positions[..., 0] ** 2).sum() == pytest.approx(second_moment * 225, rel=1e-4)


@pytest.mark.parametrize("side", ["outside", "inside"])
@pytest.mark.parametrize("section", ["hss:40x20x3", "flat:40x4"])
@pytest.mark.parametrize("count", [1, 2, 5])
def test_stringers_have_their_area_and_eccentricity_and_are_joined(side, section, count):
    cylinder = STIFFENED.replace(stiffeners=count, stiffener=section, stiffener_side=side)
    mesh = mesh_of(cylinder)
    positions, volumes = integration_points(mesh, bricks_of(mesh, "STRINGERS"))
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(count / 2 * cylinder.stiffener.area * 450, rel=2e-3)
    centroid = np.average(np.hypot(positions[..., 0], positions[..., 1]), weights=volumes)
    assert centroid == pytest.approx(322 if side == "outside" else 278, abs=0.05)
    foot = np.intersect1d(bricks_of(mesh, "STRINGERS"), bricks_of(mesh, "STRAKE"))
    np.testing.assert_allclose(radii(mesh, foot), 302 if side == "outside" else 298)
    assert foot.size >= 3 * bricks_of(mesh, "STRINGERS").shape[0] / 4


@pytest.mark.parametrize("side", ["outside", "inside"])
@pytest.mark.parametrize("count", [3, 4])
def test_a_tee_stands_on_its_web(side, count):
    cylinder = STIFFENED.replace(stiffeners=count, stiffener="tee:40x30x4x5", stiffener_side=side)
    mesh, section = mesh_of(cylinder), cylinder.stiffener
    positions, volumes = integration_points(mesh, bricks_of(mesh, "STRINGERS"))
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(count / 2 * section.area * 450, rel=2e-3)
    centroid = np.average(np.hypot(positions[..., 0], positions[..., 1]), weights=volumes)
    assert abs(centroid - 300) == pytest.approx(2 + section.centroid, abs=0.05)
    foot = np.intersect1d(bricks_of(mesh, "STRINGERS"), bricks_of(mesh, "STRAKE"))
    assert foot.size >= 3 * bricks_of(mesh, "STRINGERS").shape[0] / 10


@pytest.mark.parametrize("end_thickness", [3, 7])
def test_end_segments_are_flush_outside(end_thickness):
    mesh = mesh_of(TUBE.replace(end_thickness=end_thickness, end_length=150))
    rim = radii(mesh, node_set(mesh, "RIM"))
    assert (rim.min(), rim.max()) == pytest.approx((302 - end_thickness, 302))
    area = [math.pi / 2 * (302**2 - (302 - wall) ** 2) for wall in (4, end_thickness)]
    volume = integration_points(mesh, bricks_of(mesh, "STRAKE"))[1].sum()
    assert volume == pytest.approx(300 * area[0] + 150 * area[1], rel=1e-4)


def test_corrosion_is_taken_off_the_wall():
    mesh = mesh_of(TUBE.replace(corrosion=1))
    volume = integration_points(mesh, bricks_of(mesh))[1].sum()
    assert volume == pytest.approx(math.pi * 300 * 3 * 450, rel=1e-4)


def test_weld_is_inward_and_only_in_imperfect_analyses():
    welded = TUBE.replace(imperfection=3)
    for analysis, middle in [("gnia", 297), ("gna", 300), ("lba", 300), ("mna", 300)]:
        mesh = mesh_of(welded, analysis)
        circle = radii(mesh, node_set(mesh, "BASE"))
        assert (circle.min(), circle.max()) == pytest.approx((middle - 2, middle + 2))
        assert not mesh.coordinates[node_set(mesh, "BASE") - 1, 2].any()


def test_weld_off_midspan_adds_to_its_mirror_image():
    half_wave = 2.444 * math.sqrt(300 * 4)
    model = cylinder_model(TUBE.replace(imperfection=4, weld_position=half_wave / 2), "gnia")
    radius, slope = model.structure.meridian(np.array([0, half_wave / 2]))
    depth = (300 - radius) / 4
    np.testing.assert_allclose(depth, [2 * math.exp(-math.pi / 2) / (1 - math.exp(-math.pi)), 1])
    assert slope[0] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("position", [0, 1e-6, 20, 75, 400])
def test_weld_has_the_depth_that_was_given_and_the_slope_of_its_shape(position):
    fields = {"radius": 750, "thickness": 5, "length": 1800, "fy": 355, "imperfection": 2.5}
    meridian = cylinder_model(
        Cylinder(**fields, weld_position=position), "gmnia"
    ).structure.meridian
    heights = np.append(np.linspace(0, 900, 200), position)
    radius, slope = meridian(heights)
    differences = (meridian(heights + 1e-3)[0] - meridian(heights - 1e-3)[0]) / 2e-3
    np.testing.assert_allclose(slope, differences, atol=1e-8)
    assert 750 - radius[-1] == pytest.approx(2.5)


def test_wall_keeps_its_normal_thickness_through_a_deep_weld():
    mesh = mesh_of(TUBE.replace(imperfection=12), "gnia")
    inner, outer = mesh.coordinates[bricks_of(mesh)[:, :2].T - 1]
    through = outer - inner
    np.testing.assert_allclose(np.linalg.norm(through, axis=1), 4)
    assert np.abs(through[:, 2]).max() > 0.5


def test_pinned_end_holds_only_the_mid_surface():
    mesh = mesh_of(TUBE.replace(ends="pinned"), "gnia")
    np.testing.assert_allclose(radii(mesh, node_set(mesh, "RIM")), 300)


def test_random_cylinders_give_sound_meshes():
    random = np.random.default_rng(0)
    for _ in range(20):
        radius = 10 ** random.uniform(1.3, 2.7)
        length = math.sqrt(radius) * 10 ** random.uniform(0.7, 2)
        cylinder = Cylinder(
            radius=radius,
            thickness=1,
            length=length,
            fy=355,
            imperfection=random.uniform(0, 3),
            weld_position=random.uniform(0, 0.45) * length,
            end_length=random.uniform(0.01, 0.45) * length,
            end_thickness=random.uniform(0.7, 2),
            load=str(random.choice(["bending", "axial"])),
            stiffeners=int(random.integers(0, 7)),
            spacing=2 * math.pi * radius / 6,
            stiffener=str(random.choice(["hss:4x3x0.5", "flat:4x1"])),
            stiffener_side=str(random.choice(["inside", "outside"])),
            residual_stress=0,
            panel_imperfection=0,
        )
        mesh = mesh_of(cylinder, density=0.7)
        bricks = bricks_of(mesh)
        assert integration_points(mesh, bricks)[1].min() > 0
        assert np.array_equal(np.unique(bricks), np.arange(len(mesh.coordinates)) + 1)
        assert len(np.unique(mesh.coordinates.round(6), axis=0)) == len(mesh.coordinates)
        on_plane = np.flatnonzero(np.abs(mesh.coordinates[:, 1]) < 1e-9) + 1
        assert np.array_equal(
            node_set(mesh, "BENDPLANE"), np.setdiff1d(on_plane, node_set(mesh, "RIM"))
        )
