"""The views of a table and of a tower in a real browser, against Python."""

import csv
from pathlib import Path

import numpy as np
import pytest
from on_page import (
    CAN,
    MAST,
    SHOWN,
    Held,
    assert_verdict,
    choose,
    coloured_pixels,
    number,
    saved,
    settle,
    tower_state,
    visit,
)
from playwright.sync_api import expect
from stand_in_solver import FACTOR

import cylcap
from cylcap import Cylinder

EXAMPLES = Path(__file__).parents[2] / "examples"
TOWER, CASES = EXAMPLES / "wind_tower.csv", EXAMPLES / "wind_tower_loads.csv"
LOADS = {"fy": "S355", "axial_force": 300, "shear": 400, "moment": 1500}


def cans(moments, header="Name,OD [m],Wall [mm],Length [m],Moment [MNm]"):
    rows = [f"{101 + n}A <b id=made>,4.3,24,24,{moment}" for n, moment in enumerate(moments)]
    return "\n".join([header, *rows])


def test_a_tables_verdicts_and_files_follow_the_form_and_the_file(page):
    visit(page, CAN | {"torque": 5000, "view": "table"})  # The member's inputs must fill nothing.
    choose(page, "#table-file", "cans.csv", cans([52, 70]) + "\nbad,4.3,-1,24,5")
    expect(page.locator("#table-fy")).to_have_attribute("aria-invalid", "true")
    assert "--" not in page.inner_text("#view")
    for grade, passed in (("S460", 2), ("S235", 1)):
        page.fill("#table-fy", grade)
        written = list(csv.DictReader(saved(page, "#table-csv").splitlines()))[:2]
        wanted = cylcap.check(Cylinder(**CAN | {"fy": grade}), moment=np.array([52e3, 70e3]))
        assert [float(row["utilisation"]) for row in written] == pytest.approx(wanted.utilisation)
        expect(page.locator("#passes")).to_have_text(f"{passed} of 3 pass")
        shown = [number(page, f"row-{line}") for line in (2, 3)]
        assert shown == pytest.approx(wanted.utilisation, abs=SHOWN)
    expect(page.locator("#remarks")).to_contain_text("Line 4: Thickness")
    expect(page.locator("#rows")).to_contain_text("101A <b id=made>")
    report = saved(page, "#report")
    assert all(f"{each:.3f}" in report for each in wanted.utilisation)
    assert "<b id=made>" not in report and page.locator("#made").count() == 0

    choose(page, "#table-file", "cans.csv", cans([1, 2, 3]))
    expect(page.locator("#passes")).to_have_text("3 of 3 pass")
    page.reload()
    expect(page.locator("#passes")).to_have_text("3 of 3 pass")
    page.evaluate("sessionStorage.clear()")
    page.reload()
    expect(page.locator("#verdict")).to_contain_text("Choose 'cans.csv' again")


def test_a_column_in_question_stands_beside_the_verdict_until_its_menu_settles_it(page):
    visit(page, {"view": "table", "table.fy": "S355", "table.shear": 10})
    choose(page, "#table-file", "cans.csv", cans([90] * 400, "Id,OD [m],t,Bay,Zugabe [MNm]"))
    page.select_option("#columns-4", "length")
    page.select_option("#columns-4-unit", "m")
    expect(page.locator("#verdict")).to_contain_text("'Zugabe [MNm]' may bear on strength")
    expect(page.locator("#columns-5[aria-invalid=true]")).to_be_in_viewport()
    assert page.locator(".good").count() == 0 and "--" not in page.inner_text("#view")
    page.select_option("#columns-5", "-")
    expect(page.locator("#passes")).to_have_text("400 of 400 pass")
    page.select_option("#columns-5", "moment")
    expect(page.locator("#passes")).to_have_text("0 of 400 pass")
    wanted = cylcap.check(Cylinder(**CAN), moment=90_000, shear=10)
    expect(page.locator("#utilisation")).to_have_text(f"{wanted.utilisation:.3f}")

    visit(page, tower_state(MAST, fy=355))
    choose(page, "#loads-file", "cases.csv", "Case,Shear [kN],Kippen [kNm]\nstorm,100,900")
    expect(page.locator("#verdict")).to_contain_text("'Kippen [kNm]' may bear on strength")
    assert page.inner_text("#passes") == "No verdict" and page.is_disabled("#loads-edit")
    page.select_option("#loads-columns-3", "moment")
    assert_verdict(page, cylcap.tower(MAST, fy=355, shear=100, moment=900))


def test_no_load_is_no_verdict(page):
    visit(page, tower_state(MAST, fy=355) | {"table.fy": 355})
    assert page.inner_text("#passes") == "No verdict"
    page.click("#view-table")
    choose(page, "#table-file", "cans.csv", "OD [m],Wall [mm],Length [m]\n4.3,24,24")
    settle(page)
    assert page.inner_text("#passes") == "No verdict" and page.locator(".good").count() == 0


def test_a_tower_is_edited_optimised_downloaded_uploaded_and_passes(page, tmp_path):
    visit(page, tower_state(MAST, **LOADS))
    page.click("#strakes-add")
    page.fill("#strakes-4-4", "x")
    expect(page.locator("#strakes-4-4")).to_have_attribute("aria-invalid", "true")
    page.fill("#strakes-4-4", "3")
    strakes = {"L [m]": [3] * 4, "OD [m]": [2] * 4, "t [mm]": [14, 12, 12, 3]}
    assert_verdict(page, given := cylcap.tower(strakes, **LOADS))
    assert not given.passes and page.locator("#elevation .strake.fails").count() == 1

    page.uncheck("#tower-solve")
    page.fill("#tower-plates", "6, 8, 10, 12")
    page.click("#optimize")
    wanted = cylcap.tower(strakes, **LOADS, optimize=True, solve=False, plates=[6, 8, 10, 12])
    expect(page.locator("#new-utilisation")).to_have_text(f"{wanted.utilisation:.3f}")
    lines = [line.split("\t")[1:3] for line in page.locator("#walls tbody tr").all_inner_texts()]
    assert [[float(cell) for cell in line] for line in lines[::-1]] == [
        [row["original_thickness"], row["thickness"]] for row in wanted.strakes
    ]
    (file := tmp_path / "walls.csv").write_text(saved(page, "#walls-csv"))
    loads = {name: value for name, value in LOADS.items() if name != "fy"}
    assert cylcap.tower(file, **loads).utilisation == wanted.utilisation
    page.click("#adopt")
    assert_verdict(page, wanted)
    expect(page.locator("#walls-csv")).to_be_hidden()
    page.go_back()
    page.fill("#tower-fy", "")
    page.set_input_files("#strakes-file", file)
    expect(page.locator("#passes")).to_have_text("Passes")
    assert_verdict(page, wanted)


def test_a_towers_files_name_the_governing_case_and_can_be_edited_or_removed(page):
    visit(page, tower_state(MAST, moment=40_000, flanges="20m, 44m"))
    page.set_input_files("#strakes-file", TOWER)
    page.set_input_files("#loads-file", CASES)
    wanted = cylcap.tower(TOWER, loads=CASES, flanges="20m,44m")
    expect(page.locator("#verdict")).to_contain_text(f"in load case {wanted.governing_case}")
    assert page.is_hidden("#tower-moment")
    assert ("outside its trained domain" in page.inner_text("#remarks")) != wanted.in_domain
    for edit in ("#strakes-edit", "#loads-edit"):
        page.click(edit)
        assert_verdict(page, wanted)
    assert page.input_value("#loads-2-1") == "Yaw error"
    page.click("#strakes-add")
    expect(page.locator("#elevation .strake")).to_have_count(len(wanted.strakes) + 1)
    page.go_back()
    page.go_back()
    page.click("#loads-file-remove")
    assert_verdict(page, cylcap.tower(TOWER, moment=40_000, flanges="20m,44m"))


def test_the_tank_among_the_examples_is_the_manuals(page):
    visit(page, tower_state(MAST, **LOADS))
    page.click("#examples")
    page.click("text=Tank with a wind girder")
    assert_verdict(page, cylcap.tower(EXAMPLES / "tank.csv", loads=EXAMPLES / "tank_loads.csv"))
    expect(page.locator("#elevation line.flange")).to_have_count(1)


def test_a_towers_solve_is_named_can_be_stopped_and_never_wipes_the_check(page):
    visit(page, tower_state(MAST, **LOADS, analysis="gnia"))
    wanted = cylcap.tower(MAST, **LOADS)
    page.click("#solve")
    expect(page.locator("#solve-status progress")).to_be_visible()
    expect(page.get_by_role("timer")).not_to_have_text("0:00")
    expect(page.locator("#solve-status")).to_contain_text("Halfway there")
    page.click("#solve:text('Stop')")
    expect(page.locator("#solve-status")).to_be_empty()
    page.select_option("#tower-analysis", "mna")
    page.click("#solve")
    expect(page.locator("#solve-status")).to_contain_text("does not take these")
    assert_verdict(page, wanted)

    page.select_option("#tower-analysis", "lba")
    page.click("#solve")
    named = f"Elastic critical factor of the perfect shell (LBA): {FACTOR}"
    expect(page.locator("#shell")).to_contain_text(named)
    assert coloured_pixels(page) > 500 and page.is_visible("#shell .colour-key")
    towers = Held(page, "tower")
    assert f"{wanted.utilisation:.3f}" in saved(page, "#report") and not towers.waiting
    page.fill("#tower-shear", "500")
    expect(page.locator("#shell")).to_be_hidden()
    expect(page.locator("#solve-status")).to_contain_text("The last result is old")


def test_every_view_fits_a_phone_and_is_reached_by_keyboard(page):
    page.set_viewport_size({"width": 360, "height": 740})
    visit(page, {"table.fy": 355})
    for view in ("table", "member", "explore", "optimise", "tower"):
        page.press(f"#view-{view}", "Enter")
        if view == "table":
            choose(page, "#table-file", "cans.csv", cans([52, 70]))
        settle(page)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        unnamed = """all => all.filter((each) => !each.labels.length && !each.ariaLabel).length"""
        assert page.eval_on_selector_all("input, select", unnamed) == 0
    utilisation = page.locator("#sections tbody b").first.bounding_box()
    assert utilisation["x"] + utilisation["width"] < 360
    page.goto("/docs")
    page.click("nav >> text=POST /v1/tower")
    expect(page.locator("#POST-v1-tower h2")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
