"""The page in a real browser, with its numbers checked against Python."""

import csv
import re
import shutil
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect, sync_playwright

import cylcap
from cylcap import Cylinder

TUBE = {"radius": 764.5, "thickness": 5.13, "length": 1829, "fy": 376, "imperfection": 1.08}
# The page shows four figures.
SHOWN = 6e-4


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser, url):
    """A page that may raise no error, and may ask nothing of another host."""
    faults = []
    with browser.new_context(base_url=url, viewport={"width": 1400, "height": 1000}) as context:
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda asked: url in asked.url or faults.append(asked.url))
        yield page
    assert faults == []


def settle(page):
    page.wait_for_selector("body[data-state=ready]")


def visit(page, fields):
    page.goto(f"/#{urlencode(fields)}")
    settle(page)


def number(page, id):
    return float(page.inner_text(f"#{id}").replace("\u202f", "").replace("−", "-"))


def assert_shows(page, fields, coverage=0.95):
    settle(page)
    wanted = cylcap.predict(Cylinder(**fields), coverage=coverage)
    for name in ("capacity", "lower", "upper"):
        assert number(page, name) == pytest.approx(getattr(wanted, name), rel=SHOWN)
    return wanted


def test_every_panel_shows_what_python_gives(page):
    visit(page, {})
    wanted, tube = assert_shows(page, TUBE), Cylinder(**TUBE)
    for name, ends in wanted.rrd.items():
        for end, value in ends.items():
            assert number(page, f"rrd-{name}-{end}") == pytest.approx(value, abs=SHOWN)
    for name, rule in cylcap.rules(tube).rules.items():
        if rule.applicable:
            assert number(page, f"rule-{name}") == pytest.approx(rule.capacity, rel=SHOWN)
        else:
            expect(page.locator("#rules details")).to_contain_text(rule.reason)
    thicker = cylcap.predict(tube.replace(thickness=5.13 * 1.0001)).capacity
    elasticity = 1e4 * (thicker / wanted.capacity - 1)
    assert number(page, "sensitivity-thickness") == pytest.approx(elasticity, abs=0.01)
    for drawn in ("#curve svg .marker", "#map svg .level", "#map svg .outside", "#section .wall"):
        expect(page.locator(drawn)).to_be_visible()
    expect(page.locator(".caveat")).to_contain_text("not a safety factor")
    expect(page.locator("#notices")).to_be_empty()


def test_fields_sliders_and_the_map_update_it_and_its_link_restores_it(page):
    visit(page, TUBE)
    page.fill("#thickness", "0.25in")
    page.fill("#outer_diameter", "1.8 m")
    page.select_option("#load", "axial")
    page.select_option("#quality", "C")
    page.select_option("#coverage", "0.9")
    page.fill("#fy-slider", "100")
    settle(page)
    fields = {"outer_diameter": 1800, "thickness": 6.35, "length": 1829, "quality": "C"}
    fields |= {"load": "axial", "fy": page.input_value("#fy")}
    assert fields["fy"] != "376"
    assert_shows(page, fields, 0.9)

    page.select_option("#map-y", "fy")
    settle(page)
    page.hover("#map .cells")
    pointed = page.inner_text(".readout")
    page.click("#map .cells")
    settle(page)
    fields |= {name: page.input_value(f"#{name}") for name in ("thickness", "fy")}
    moved = assert_shows(page, fields, 0.9)
    read = float(re.search(r": ([\d.]+)", pointed.replace("\u202f", ""))[1])
    assert read == pytest.approx(moved.capacity, rel=0.01)  # A click rounds to three figures.

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.click("#share")
    expect(page).to_have_url(page.evaluate("navigator.clipboard.readText()"))
    page.reload()
    assert_shows(page, fields, 0.9)
    assert page.input_value("#map-y") == "fy"
    page.click("#reset")
    assert_shows(page, TUBE)


def test_trouble_is_plain_to_see_and_users_text_stays_text(page):
    visit(page, TUBE | {"ends": "pinned"})
    outside = assert_shows(page, TUBE | {"ends": "pinned"})
    expect(page.locator("#notices .bad")).to_contain_text(outside.warnings[0])
    expect(page.locator("#ends")).to_be_visible()
    page.locator("#optimize").scroll_into_view_if_needed()
    expect(page.locator("#bar.bad").get_by_text("Outside the trained domain")).to_be_in_viewport()

    page.select_option("#ends", "clamped")
    page.fill("#imperfection", "0")
    expect(page.locator("#notices .doubt")).to_contain_text("imperfection")

    page.fill("#length", "<b id=made>x</b>")
    expect(page.locator("#notices .bad")).to_contain_text("<b id=made>x</b>")
    expect(page.locator("#length")).to_have_attribute("aria-invalid", "true")
    assert page.locator("#made, main output, main svg").count() == 0

    page.goto(f"/#{urlencode(TUBE | {'<b id=made>': 1})}")
    expect(page.locator("#notices .bad")).to_contain_text("<b id=made>: is not a field")
    assert page.locator("#made, main output").count() == 0


def test_downloads_hold_what_python_gives(page):
    visit(page, TUBE)
    for button, count in (("#download", 1), ("#download-map", 45 * 45)):
        with page.expect_download() as download:
            page.click(button)
        with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        row = rows[count // 2]
        wanted = cylcap.predict(Cylinder(**{name: row[name] for name in TUBE}))
        assert len(rows) == count and float(row["lower"]) == pytest.approx(wanted.lower)


def test_the_solver_checks_this_cylinder_and_no_other(page):
    fields = {"radius": 500, "thickness": 5, "length": 1000, "fy": 355, "load": "axial"}
    visit(page, fields)
    page.click("#solve")
    page.fill("#fy", "300")
    assert_shows(page, fields | {"fy": 300})
    expect(page.locator("#solve")).to_have_text("Check with the solver", timeout=900_000)
    expect(page.locator("#solution")).to_be_empty()
    page.fill("#fy", "355")
    wanted = cylcap.solve(Cylinder(**fields)).capacity
    assert number(page, "solver-capacity") == pytest.approx(wanted, rel=SHOWN)


def test_stiffeners_by_hand_and_by_the_optimiser(page):
    fields = {"radius": 1250, "thickness": 6, "length": 3000, "fy": 300}
    visit(page, fields)
    page.check("#stiffened")
    settle(page)
    chosen = {name: page.input_value(f"#{name}") for name in ("stiffeners", "spacing", "stiffener")}
    by_hand = assert_shows(page, fields | chosen)
    assert by_hand.in_domain and page.locator("#section .stiffener").count() == int(
        chosen["stiffeners"]
    )

    expect(page.locator("#curve")).to_contain_text("Without its stiffeners")
    page.fill("#amount", f"{by_hand.lower:.0f}")
    page.uncheck("#check")
    page.click("#optimize")
    expect(page.locator("#optimum .notice")).to_be_visible(timeout=600_000)
    expect(page.locator("#optimum")).to_contain_text("not checked")
    expect(page.locator("#optimum svg .ours")).to_be_visible()
    page.click("#adopt")
    settle(page)
    design = {name: page.input_value(f"#{name}") for name in chosen}
    optimum = assert_shows(page, fields | design)
    assert optimum.lower >= round(by_hand.lower)
    area = 2 * 3.14159 * 1250 * 6 + optimum.cylinder.stiffeners * optimum.cylinder.stiffener.area
    assert number(page, "optimum-mass") == pytest.approx(7850e-9 * area * 3000, rel=0.01)


def test_both_pages_fit_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    for path, ready in (("/", "#capacity"), ("/docs", "text=POST /v1/predict/batch")):
        page.goto(path)
        page.wait_for_selector(ready)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
