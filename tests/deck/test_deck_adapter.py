"""What the solver is given reaches the deck: its supports, its rings, its shape and every load."""

from dataclasses import replace

import numpy as np
import pytest
from test_deck_loads import even, needs_calculix, top_motion
from test_deck_mesh import bricks_of, integration_points

from cylcap import InputError
from cylcap.export.deck.adapter import Units, model_of
from cylcap.export.deck.keywords import deck_text
from solver_jax import Edge, Loads, Pressures, SectionForces, Shape, Shell, Structure
from solver_jax.planning.cylinders import member
from solver_jax.structure import FREE, supports_of
from surrogate.cylinder.sections import Section

E, R, WALL, LENGTH = 2e5, 100.0, 4.0, 1000.0
BC1R, BC2F = Edge(), Edge(1, 0, 0)
PUSHED = Loads(SectionForces([0], 1.0, 0, 0))


def tube(base=BC1R, middle=FREE, top=BC1R, pin_ended=False, **fields):
    supports = supports_of(base, Edge(*np.reshape(middle, (3, 1))), top, pin_ended)
    return Structure([0, LENGTH / 2, LENGTH], R, 0.0, supports, WALL, E, 355, 0.3, 0.001, **fields)


def test_each_support_keeps_its_kind():
    found = model_of(tube(Edge(1, 1, 0), Edge(1, 0, 1), FREE), PUSHED, "lba", 1).structure
    assert (found.base, found.flanges, found.top) == ("BC1f", {500: "BC2r"}, "BC3")
    assert (found.base_held, found.top_held) == ((1, 2, 3, 4, 5, 6), ())
    found = model_of(tube(top=BC2F, pin_ended=True), PUSHED, "lba", 1).structure
    assert (found.top, found.base_held, found.top_held) == ("BC2f", (1, 2, 3, 6), (1, 2))


def test_what_a_deck_cannot_state_is_refused():
    guyed = tube(middle=BC1R)
    guyed = guyed._replace(supports=guyed.supports._replace(sways=np.array([0, 0, 1])))
    ringed = member(Shell(50, 20, rings=1, ring_depth=5, ring_web=1), BC1R, BC1R)
    for field, structure, sections in (
        ("edges", guyed, ()),
        ("edges", tube(top=Edge(0, 1, 0)), ()),
        ("ring", ringed, ()),
        ("ring", ringed, [Section(5, 2)]),
    ):
        with pytest.raises(InputError) as refusal:
            model_of(structure, PUSHED, "lba", 1, sections)
        assert refusal.value.field == field


def test_section_forces_that_change_sign_are_carried_at_every_height():
    z = np.array([0, 400, LENGTH])
    forces = SectionForces(z, [9e3, 5e3, 4e3], [-50, 20, 60], [-2e6, 1e6, 3e6], [1e6, 4e5, -2e5])
    model = model_of(tube(), Loads(forces), "lba", 1)
    mesh = model.mesh(0.4)
    assert mesh.structure.full_circle
    places = np.vstack([mesh.coordinates, [0, 0, LENGTH]])
    loads = np.zeros((len(places), 6))
    for node, freedom, load in model.growing[0].rows(mesh, 1.0, False, "abaqus"):
        loads[-1 if isinstance(node, str) else node - 1, freedom - 1] += load
    for cut in mesh.elevations[1::6]:
        above = places[:, 2] > cut
        force, couple = loads[above].sum(0).reshape(2, 3)
        couple += np.cross(places[above] - (0, 0, cut), loads[above, :3]).sum(0)
        n, v, m, t = (np.interp(cut, z, x) for x in forces[1:])
        assert [*force, *couple] == pytest.approx([v, 0, -n, 0, m, t], rel=1e-6, abs=1e-3)


def test_each_load_and_the_shape_are_scaled_into_n_and_mm():
    helix = Shape(np.array([0, LENGTH]), np.array([3.0]), np.array([[[-0.5j], [0]]] * 2))
    structure = tube(unit_weight=6.0, preload=7.0, imperfection=helix)
    pressures = Pressures([0, 500, 500], [1, 1, 3], -2.0, 4.0, (0.1, 0.2, 0.3))
    loads = Loads(SectionForces([0], 0, 0, 5.0), pressures)
    model = model_of(structure, loads, "gmnia", 1.5, units=Units(2, 30, 10))
    (forces, weight, uniform, wind), (preload, held) = model.growing, model.held
    assert (model.control.expected, model.structure.steels[0].modulus) == (15, 30 * E)
    assert (forces.forces[2], preload.axial_force) == (5 * 3 * 2**3, 7 * 30 * 2**2)
    assert weight.unit_weight == pytest.approx(6 * 3 / 2)
    assert uniform.at([999, 1001]) == pytest.approx([3, 9])
    assert (held.at(0), wind.at(0), wind.harmonics) == (-60, 12, (0.1, -0.2, 0.3))
    assert model.structure.full_circle
    assert model.structure.deviation.spline().ev(700, 0.4) == pytest.approx(np.sin(1.2), abs=1e-3)


@pytest.mark.parametrize("side", [1, -1])
def test_rings_have_the_solver_s_steel_and_weigh_with_the_wall(side):
    fields = {"ring_depth": 10, "ring_width": 7.5, "ring_web": 0.75, "ring_flange": 1}
    shell = Shell(75, 12, rings=2, ring_side=side, **fields)
    structure = member(shell, BC1R, BC1R)._replace(unit_weight=1e-9)
    model = model_of(structure, PUSHED, "gna", 1, [Section.of("tee:40x30x3x4")] * 2, Units(4, E))
    mesh = model.mesh(0.4)
    volume = 2 * np.pi * 4**3 * np.sum((75 + structure.rings.offset) * structure.rings.area)
    found = 2 * integration_points(mesh, bricks_of(mesh, "RING"))[1].sum()
    assert found == pytest.approx(volume, rel=1e-3)
    assert "RING2, GRAV" in deck_text(model, mesh)


@needs_calculix
@pytest.mark.parametrize("edge", [BC1R, BC2F])
def test_a_pin_ended_member_turns_as_a_beam_under_a_load_on_its_span(edge, tmp_path):
    z, moment, load = np.linspace(0, LENGTH, 41), 2e4, 0.5
    forces = SectionForces(z, 0, load * (z - LENGTH / 2), moment + load * z * (LENGTH - z) / 2)
    model = model_of(tube(edge, top=edge, pin_ended=True), Loads(forces), "mna", 1)
    sway, *_, tilt, _ = top_motion(replace(model, grading=even(62.5, 0.4)), tmp_path)
    expected = (moment * LENGTH / 2 + load * LENGTH**3 / 24) / (E * np.pi * R**3 * WALL)
    assert (sway, tilt) == pytest.approx((0, expected), rel=0.02)
