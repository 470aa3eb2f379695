"""The views that explore and optimise one cylinder, in a real browser, against Python."""

import csv
import re

import pytest
from on_page import SHOWN, Held, assert_shows, coloured_pixels, number, saved, settle, visit
from playwright.sync_api import expect

import cylcap
from cylcap import Cylinder

TUBE = {"radius": 764.5, "thickness": 5.13, "length": 1829, "fy": 376, "imperfection": 1.08}
STRUT = {"outer_diameter": 610, "thickness": 12.5, "length": 9000, "fy": 355, "load": "axial"}
EXPLORE = {"view": "explore"}


def test_every_panel_shows_what_python_gives(page):
    visit(page, EXPLORE | TUBE)
    wanted, tube = assert_shows(page, TUBE), Cylinder(**TUBE)
    for name, ends in wanted.rrd.items():
        for end, value in ends.items():
            assert number(page, f"rrd-{name}-{end}") == pytest.approx(value, abs=SHOWN)
    rules = cylcap.rules(tube).rules
    for name, rule in rules.items():
        if rule.applicable:
            assert number(page, f"rule-{name}") == pytest.approx(rule.capacity, rel=SHOWN)
    others = sum(not rule.applicable for rule in rules.values())
    expect(page.locator("#rules details tbody tr")).to_have_count(others)
    thicker = cylcap.predict(tube.replace(thickness=5.13 * 1.0001)).capacity
    elasticity = 1e4 * (thicker / wanted.capacity - 1)
    assert number(page, "sensitivity-thickness") == pytest.approx(elasticity, abs=0.01)
    for drawn in ("#curve svg .marker", "#map svg .level", "#map svg .outside", "#section .wall"):
        expect(page.locator(drawn)).to_be_visible()
    for name, value in wanted.references.items():
        assert number(page, name) == pytest.approx(value, rel=5e-3)
    for shown in (str(wanted.tests), wanted.failure_description[1:], "not a design resistance"):
        expect(page.locator("main")).to_contain_text(shown)
    [row] = csv.DictReader(saved(page, "#download").splitlines())
    assert float(row["lower"]) == pytest.approx(wanted.lower)

    page.fill("#imperfection", "0")
    expect(page.locator("#capacity-body .notice.warning")).to_be_visible()
    page.click("text=More inputs")
    page.select_option("#ends", "pinned")
    expect(page.locator("#summary.bad")).to_contain_text("outside the domain")


def test_sliders_and_the_map_move_to_the_capacity_that_was_shown(page):
    fields = {"outer_diameter": 3000, "thickness": 16, "length": 6000, "fy": "S355"}
    visit(page, EXPLORE | fields)
    expect(page.locator("#sensitivities")).to_contain_text("Thickness: the grade steps down here")
    offered = page.locator("#map-y option").all_inner_texts()
    assert "Axial force" in offered and "Buckling length" not in offered
    page.select_option("#coverage", "0.9")
    page.fill("#fy-slider", "100")
    page.select_option("#map-y", "axial_force")
    settle(page)
    assert page.input_value("#fy") != "S355"
    for point, move in (
        (lambda: page.hover("#map .cells"), lambda: page.click("#map .cells")),
        (lambda: page.press("#map-keys", "ArrowUp"), lambda: page.keyboard.press("Enter")),
    ):
        point()
        read = float(re.search(r": ([\d.]+)", page.inner_text(".readout").replace("\u202f", ""))[1])
        move()
        fields |= {n: page.input_value(f"#{n}") for n in ("thickness", "fy", "axial_force")}
        assert read == pytest.approx(assert_shows(page, fields, 0.9).capacity, rel=SHOWN)
    expect(page.locator("#map-keys")).to_be_focused()


def test_the_maps_csv_is_never_that_of_an_old_or_failed_map(page):
    visit(page, EXPLORE | TUBE)
    maps = Held(page, "map")
    page.fill("#fy", "300")
    expect(page.locator("#download-map")).to_be_disabled()
    maps.first().fulfill(status=500)
    expect(page.locator("#map")).to_contain_text("status 500")
    assert page.is_disabled("#download-map") and page.is_visible("#capacity")
    maps.end()
    page.click("#map >> text=Try again")
    rows = list(csv.DictReader(saved(page, "#download-map").splitlines()))
    row = rows[len(rows) // 2]
    wanted = cylcap.predict(Cylinder(**{name: row[name] for name in TUBE}))
    assert len(rows) == 45 * 45 and float(row["fy"]) == 300
    assert float(row["lower"]) == pytest.approx(wanted.lower)


def test_a_solve_has_the_column_curve_and_belongs_to_its_inputs(page):
    visit(page, EXPLORE | STRUT)
    wanted = assert_shows(page, STRUT)
    expect(page.locator("#column")).to_contain_text(f"leaves {wanted.column['reduction']:.3f}")
    solves = Held(page, "solve")
    page.click("#solve")
    page.fill("#fy", "300")
    expect(page.locator("#solve-status")).to_contain_text("as they were when it started")
    solves.end()
    expect(page.locator("#solve-status")).to_contain_text("The last result is old")
    expect(page.locator("#solution")).to_be_empty()
    page.go_back()
    assert number(page, "solver-capacity") == pytest.approx(wanted.capacity, rel=SHOWN)
    assert coloured_pixels(page) > 500
    before = page.locator("#buckle").screenshot()
    page.press("#buckle", "ArrowLeft")
    page.locator("#buckle").blur()
    assert page.locator("#buckle").screenshot() != before


def test_a_load_that_no_model_knows_can_be_solved(page):
    visit(page, EXPLORE | STRUT | {"load": "torsion"})
    expect(page.locator("#capacity-body")).to_contain_text("model ships for torsion")
    page.click("#solve")
    assert number(page, "solver-capacity") > 0 and coloured_pixels(page) > 200
    expect(page.locator("#solution")).not_to_contain_text("interval")


def test_a_shallower_weld_is_named_when_it_governs(page):
    short = {"radius": 7500, "thickness": 6, "length": 1800, "fy": 355, "load": "axial"}
    visit(page, EXPLORE | short | {"quality": "C"})
    depth = assert_shows(page, short | {"quality": "C"}).governing_imperfection
    assert number(page, "governing-weld") == pytest.approx(depth, rel=5e-3)
    expect(page.locator("#shallower")).to_be_visible()


def test_an_optimum_belongs_to_its_inputs_and_is_adopted_whole(page):
    tube = {"thickness": 6, "d_over_t": 500, "length": 4500, "fy": 300}
    visit(page, {"view": "optimise"} | tube)
    page.fill("#optimize-moment", "10000")
    page.fill("#optimize-catalogue", "hss:50x30x3, hss:80x40x3")
    page.check("#optimize-vary_thickness")
    page.uncheck("#optimize-check")
    page.click("#optimize")
    expect(page.locator("#optimum")).to_contain_text("not checked", timeout=600_000)
    capacity = number(page, "optimum-capacity")
    for change in (
        lambda: page.fill("#optimize-moment", "11000"),
        lambda: page.select_option("#coverage", "0.9"),
    ):
        page.locator("#coverage").evaluate("menu => menu.closest('details').open = true")
        change()
        expect(page.locator("#optimize-status")).to_contain_text("The last result is old")
        assert page.is_hidden("#adopt") and page.inner_text("#optimum") == ""
        page.go_back()
    page.click("#adopt")
    settle(page)
    assert page.input_value("#thickness") != "6" and capacity > 10_000
    assert number(page, "capacity") == pytest.approx(capacity, rel=SHOWN)
