"""The member's view in a real browser, and the state that every view shares."""

import re
from unittest import mock

import pytest
from on_page import (
    CAN,
    MAST,
    SHOWN,
    Held,
    assert_verdict,
    number,
    saved,
    settle,
    tower_state,
    visit,
)
from playwright.sync_api import expect
from stand_in_solver import FACTOR, solve_structures

import cylcap
from cylcap import Cylinder
from cylcap.web.keywords import KEYWORDS
from surrogate.cylinder.fields import FIELDS

MOMENT = {"moment": 62_000}


def check(changes=(), **options):
    return cylcap.check(Cylinder(**CAN | dict(changes)), **MOMENT | options)


def test_solve_adds_the_shells_factor_and_buckle_to_the_page_and_the_report(page):
    visit(page, CAN | MOMENT | {"shear": 900})
    page.click("#solve")
    expect(page.locator("#shell")).to_contain_text(f"(GMNIA): {FACTOR:.3f}, at")
    expect(page.locator("#shell")).to_contain_text("Imperfection: weld")
    assert page.is_visible("#shell canvas") and page.is_visible("#shell svg .ours")
    assert f"{FACTOR:.3f} times all the loads" in saved(page, "#report")


@pytest.mark.parametrize("view", ["member", "tower"])
def test_a_method_by_analysis_has_no_verdict_and_no_report_until_it_is_solved(page, view):
    given = {"moment": 900, "method": "lba-mna"}
    visit(page, CAN | given if view == "member" else tower_state(MAST, fy=355, **given))
    assert page.inner_text("#passes") == "No verdict yet" and page.is_disabled("#report")
    page.click("#solve")
    expect(page.locator("#verdict")).to_contain_text("LBA-MNA")
    with mock.patch("cylcap.verifying.solves.solve_structures", solve_structures):
        wanted = check(**given) if view == "member" else cylcap.tower(MAST, fy=355, **given)
    assert_verdict(page, wanted)
    assert number(page, "design-resistance") == pytest.approx(wanted.analysis.r_d, abs=SHOWN)
    assert "Verdict by LBA-MNA" in saved(page, "#report")
    page.fill("#moment" if view == "member" else "#tower-moment", "950")
    expect(page.locator("#passes")).to_have_text("No verdict yet")


@pytest.mark.parametrize("view", ["member", "tower"])
def test_a_formula_that_does_not_apply_is_not_held_against_a_method_that_does(page, view):
    given = {"moment": 900, "method": "lba-mna", "cutout_width": 500, "cutout_height": 1200}
    door = tower_state(MAST, fy=355, cutout_elevation=1500, **given)
    visit(page, CAN | given if view == "member" else door)
    page.click("#solve")
    expect(page.locator("#passes")).to_have_text("Passes")
    expect(page.locator("main")).not_to_contain_text("does not pass", ignore_case=True)


def test_loads_give_pythons_verdict_and_report(page):
    visit(page, CAN)
    assert page.inner_text("#passes") == "No verdict" and page.is_disabled("#report")
    loads = {"moment": "52 MN·m", "axial_force": "3200", "shear": "900", "torque": "1500"}
    for name, value in loads.items():
        page.fill(f"#{name}", value)
    wanted = check(**loads)
    assert saved(page, "#report") == cylcap.report(wanted)  # At once, before the answer is in.
    assert_verdict(page, wanted)
    assert number(page, "load-factor") == pytest.approx(wanted.load_factor, abs=SHOWN)
    for name, found in wanted.codes.items():
        assert page.inner_text(f"#utilisation-{name}") == f"{found.utilisation:.3f}"

    def load_is_inside_the_chosen_codes_line():
        return page.evaluate("""() => {
            const { cx, cy } = document.querySelector("#diagram svg .marker");
            const load = new DOMPoint(cx.baseVal.value, cy.baseVal.value);
            return document.querySelector("#diagram .passing").isPointInFill(load);
        }""")

    assert load_is_inside_the_chosen_codes_line()
    page.fill("#gamma_m", "2.5")
    assert_verdict(page, check(**loads, gamma_m=2.5))
    assert not load_is_inside_the_chosen_codes_line()
    page.select_option("#code", "dnv_c202")
    assert_verdict(page, check(**loads, code="dnv_c202"))

    page.fill("#shear", "75 000")
    assert_verdict(page, check(**loads | {"shear": 75_000}, code="dnv_c202"))
    expect(page.locator("#diagram")).to_contain_text("fails under the shear and the torque alone")
    page.fill("#thickness", "6")
    page.select_option("#code", "aisc_360")
    expect(page.locator("#summary.bad")).to_have_text("Does not apply")


def test_every_input_of_a_check_has_one_control(page):
    visit(page, CAN)
    keywords = {name for name, keyword in KEYWORDS["check"].items() if keyword.group != "page"}
    controls = page.eval_on_selector_all("input, select", "all => all.map(({ id }) => id)")
    assert keywords | FIELDS.keys() - {"load"} <= set(controls)
    assert len(controls) == len(set(controls))
    assert page.inner_text(".field:has(#fy)").split()[-3:] == ["=", "345", "MPa"]


def test_the_verdict_is_pending_until_its_own_answer_and_waits_for_no_chart(page):
    visit(page, CAN | MOMENT)
    Held(page, "check/diagram")
    checks = Held(page, "check")
    page.fill("#thickness", "23")
    older = checks.first()
    page.fill("#thickness", "10")
    assert page.inner_text("#passes") == "Checking…" and page.locator("#utilisation").count() == 0
    older.continue_()
    newer = checks.first()
    assert page.inner_text("#summary") == "Checking…"
    newer.continue_()
    expect(page.locator("#utilisation")).to_have_text(f"{check({'thickness': 10}).utilisation:.3f}")
    expect(page.locator("#diagram")).to_have_attribute("aria-busy", "true")


def test_a_download_is_dropped_when_the_inputs_change_under_it(page):
    visit(page, CAN | MOMENT)
    reports = Held(page, "check/report")
    page.click("#report")
    expect(page.locator("#report")).to_have_text("Preparing…")
    page.fill("#moment", "9")
    expect(page.get_by_text("The inputs changed, so nothing was saved.")).to_be_visible()
    reports.end()
    assert saved(page, "#report") == cylcap.report(check(moment=9))


def test_the_page_recovers_when_the_server_does(page):
    page.route("**/v1/info", lambda request: request.abort(), times=1)
    visit(page, CAN | MOMENT)
    page.route("**/v1/check", lambda request: request.abort(), times=1)
    page.fill("#moment", "100")
    expect(page.locator("#verdict")).to_contain_text("The server does not answer")
    expect(page.locator("#passes")).to_have_text("Passes")
    page.route("**/v1/check", lambda request: request.fulfill(status=500), times=1)
    page.fill("#moment", "200")
    page.click("#verdict >> text=Try again")
    assert_verdict(page, check(moment=200))


def test_the_address_holds_the_state_at_once_and_back_undoes(page):
    visit(page, CAN | MOMENT)
    page.fill("#thickness", "")
    page.type("#thickness", "21")
    page.reload()
    assert_verdict(page, check({"thickness": 21}))
    page.press("#examples", "ArrowDown")
    assert page.input_value("#thickness") == "21"
    page.click("#examples")
    page.click("text=Tubular column")
    page.click("#reset")
    page.click("#view-explore")
    for wall in ("10", "12.5", "21", "24"):
        page.go_back()
        expect(page.locator("#thickness")).to_have_value(wall)
    assert_verdict(page, check())
    page.go_forward()
    assert_verdict(page, check({"thickness": 21}))


def test_a_value_that_another_displaced_comes_back(page):
    stiffening = {"stiffeners": "7", "spacing": "700", "stiffener": "flat:100x12"}
    visit(page, CAN | MOMENT | {"quality": "C"})
    for name, text, others in (
        ("imperfection", "3", {}),
        ("radius", "1900", {"quality": "C", "outer_diameter": None}),
    ):
        page.fill(f"#{name}", text)
        assert_verdict(page, check({name: text, **others}))
        expect(page.locator("[data-level=unused]")).to_contain_text("Not used")
        page.fill(f"#{name}", "")
        assert_verdict(page, check({"quality": "C"}))

    page.check("#with-stiffeners")
    for name, text in stiffening.items():
        page.fill(f"#{name}", text)
    page.uncheck("#with-stiffeners")
    settle(page)
    assert page.locator("#section .stiffener").count() == 0
    page.check("#with-stiffeners")
    assert {name: page.input_value(f"#{name}") for name in stiffening} == stiffening
    expect(page.locator("#section .stiffener")).to_have_count(7)


def test_us_units_apply_to_the_whole_page_and_change_no_input(page):
    visit(page, CAN | MOMENT)
    page.select_option("#units", "us")
    assert_verdict(page, check())
    assert float(page.input_value("#thickness")) == pytest.approx(24 / 25.4)
    page.fill("#axial_force", "9000")
    page.reload()
    wanted = check(axial_force="9000 kip")
    assert_verdict(page, wanted)
    assert check(axial_force=9000).passes and not wanted.passes
    assert saved(page, "#report") == cylcap.report(wanted, units="us")
    for view in ("member", "tower", "explore", "optimise"):
        page.click(f"#view-{view}")
        settle(page)
        assert not re.findall(r"\b(?:mm|kN|MPa|kg)\b", page.inner_text("#view"))
    page.click("#view-member")
    page.check("#with-rings")
    page.fill("#ring", "flat:8x1")
    assert_verdict(
        page, wanted := check({"rings": 2, "ring": "flat:8x1in"}, axial_force="9000 kip")
    )
    assert "flat%3A8x1in" in page.url
    page.select_option("#units", "metric")
    assert page.input_value("#thickness") == "24"
    assert_verdict(page, wanted)


def test_trouble_stands_under_the_field_that_was_typed_in_the_forms_words(page):
    visit(page, CAN | MOMENT)
    for name, text, level, said in (
        ("length", "12", "warning", "Length is very short"),
        ("fy", "50000", "warning", "Yield stress is too high"),
        ("outer_diameter", "5.5", "bad", "too thick"),
        ("outer_diameter", "", "bad", "Outer diameter"),
        ("gamma_m", "0.9", "bad", "Divides the resistance"),
        ("length", "<b id=made>x</b>", "bad", "<b id=made>x</b>"),
    ):
        page.fill(f"#{name}", text)
        settle(page)
        assert page.locator(f".field[data-level={level}]").count() == 1
        assert said in page.inner_text(f"#{name}-message")
        assert page.inner_text("#passes") != "Passes" and page.locator(".verdict.good").count() == 0
        assert not re.findall(r"\w_\w|--\w", page.inner_text("#view"))
        assert page.locator("#made").count() == 0
        page.fill(f"#{name}", str(CAN.get(name, "")))


def test_advice_on_flags_becomes_advice_on_the_page(page):
    visit(page, CAN)
    said = {
        'length: no column gives it; name it with --column "length=HEADER"': (
            "Length: no column gives it; set a column to Length under Columns"
        ),
        """'d_x' is not used. If it does not matter, pass --ignore "d_x\"""": (
            "'d_x' is not used. If it does not matter, set it to Ignore under Columns"
        ),
        'if it gives axial_force, pass --loads-column "axial_force=F_z [kN]"': (
            "If it gives Axial force, set 'F_z [kN]' to Axial force under Columns"
        ),
        "gamma_m: dnv_c202 needs d_over_t; give --mudline or check with cylcap solve": (
            "Partial factor γM: DNV-RP-C202 (2013) needs D/t; give Mudline at or check with the "
            "solver"
        ),
    }
    script = """async (messages) => {
        const { inWords } = await import("./static/core/wording.js");
        return messages.map((message) => inWords(message));
    }"""
    assert page.evaluate(script, list(said)) == list(said.values())


def test_a_links_misspelt_key_stops_the_verdict_until_the_form_corrects_it(page):
    visit(page, CAN | {"momnet": 62_000, "<b id=made>": 1, "shear": 10})
    assert page.inner_text("#passes") == "No verdict" and page.locator("#made").count() == 0
    page.get_by_label("Meaning of momnet").select_option("moment")
    page.click("text=Use as that")
    page.click("text=Remove")
    assert_verdict(page, check(shear=10))
