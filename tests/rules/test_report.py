"""The calculation report: its formulas give its numbers, and it is safe and self-contained."""

import ast
import math
import re
from html.parser import HTMLParser

import numpy as np
import pytest
from pytest import approx
from random_walls import random_cases

import cylcap
from cylcap.codes.boundary import design_boundary, reference_rays
from cylcap.codes.catalogue import CODES
from cylcap.codes.loads import Loads
from cylcap.codes.result import CodeCheck
from cylcap.reporting.typesetting import formula, number
from cylcap.reporting.wording import utilisation_text
from cylcap.reporting.working.catalogue import CALCULATIONS
from cylcap.reporting.working.steps import values_of
from cylcap.reporting.working.symbols import SYMBOLS

CAN = cylcap.Cylinder(outer_diameter=5500, thickness=20, length=12000, fy=345, E=210e3)
LOADS = {"moment": 75e3, "axial_force": 4500, "shear": 1760, "torque": 5000}
FUNCTIONS = {name: getattr(math, name) for name in ("sqrt", "pi", "sin", "cos", "sinh", "cosh")}
IN_NEWTONS = {"kN": 1e3, "kN·m": 1e6}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)
        self.text = re.sub(r"\s+", " ", self.text.replace("\u202f", ""))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, data):
        self.text += data


def single_cases(count, **options):
    walls, loads = random_cases(count, **options)
    for i in range(count):
        wall = walls.with_each(lambda value, i=i: float(value[i]) if np.ndim(value) else value)
        yield wall, Loads(*(float(np.broadcast_to(load, count)[i]) for load in loads))


@pytest.mark.parametrize("name", CODES)
def test_every_printed_formula_gives_the_printed_value(name):
    cases = [
        *single_cases(200),
        *single_cases(60, seed=1, cones=True),
        *single_cases(100, seed=2, edges="BC2-BC2", clamped=False),
        *single_cases(150, seed=3, rings="outside"),
        *single_cases(40, seed=4, rings="inside", edges="BC1-BC2"),
    ]
    if CODES[name].takes_wind:
        cases += [
            *single_cases(100, seed=5, pressures=True, edges="BC2f-BC1r"),
            *single_cases(40, seed=6, pressures=True, cones=True),
            *single_cases(40, seed=7, pressures=True, rings="inside"),
            *single_cases(40, seed=8, pressures=True, edges="BC1-BC3"),
            *single_cases(20, seed=9, pressures=True, hoop_length=5e3, wind_forces=False),
        ]
    written = 0
    for wall, loads in cases:
        found = CodeCheck(CODES[name], wall, loads)
        if not found.applicable:
            continue
        values = values_of(wall, loads, found)
        known = {
            n: v * IN_NEWTONS.get(SYMBOLS[n].unit, 1) for n, v in values.items() if n in SYMBOLS
        }
        steps = [step for section in CALCULATIONS[name](wall, values) for step in section.steps]
        assert all(step.name in known for step in steps)
        for step in filter(lambda step: step.formula, steps):
            expected = 1 if step.implicit else known[step.name]
            assert eval(step.formula, FUNCTIONS | known) == approx(expected, rel=2e-4), step
        if found.governing:
            assert f"u_{found.governing}" in [step.name for step in steps]
            written += 1
    assert written > 30


@pytest.mark.parametrize(
    "text",
    ["r / (t * L)", "r / t * L", "r - (t - L)", "(r / t)**2", "r / (t / L)", "2 * (r + t) / L"],
)
def test_typesetting_keeps_the_meaning_of_a_formula(text):
    """Within a function a fraction stays on one line, which can be read back."""
    inline = formula(f"max({text}, 0)")
    plain = re.sub(r"</?\w+>", "", str(inline).replace("<sup>", "**"))
    plain = plain.replace("\u2009", "*").replace("×", "*").replace("−", "-")
    assert ast.dump(ast.parse(plain)) == ast.dump(ast.parse(f"max({text}, 0)"))


def test_numbers():
    assert [number(x) for x in (0.0, -0.25, 2750.0, 1.5e9, math.nan)] == [
        *("0", "−0.25", "2750", "1.500\u202f×\u202f10⁹", "–")
    ]
    assert [utilisation_text(u) for u in (0.9999, 1.0, 1.0001)] == ["1.000", "1.000", "1.001"]


@pytest.mark.parametrize("name", CODES)
def test_the_diagram_s_line_is_where_the_check_is_just_met(name):
    result = cylcap.check(CAN.replace(thickness=30), **LOADS)
    moment, force = reference_rays(result.wall, result.loads)
    scale = design_boundary(CODES[name], result.wall, result.loads, None, moment, force)
    on_line = LOADS | {"moment": scale * moment, "axial_force": scale * force}
    assert cylcap.check(result.cylinder, **on_line, code=name).utilisation == approx(1, rel=1e-5)


def test_the_report_is_self_contained_and_keeps_text_as_text(tmp_path):
    title = "<script>alert(1)</script> & {{ 7 * 7 }} T1"
    result = cylcap.check(CAN, **LOADS)
    html = cylcap.report(result, tmp_path / "can.html", title=title)
    assert (tmp_path / "can.html").read_text(encoding="utf-8") == html
    page = Page(html)
    assert not page.tags & {"script", "link", "img", "iframe"}
    assert all(link.startswith("#") for link in page.links) and "http" not in html
    for text in (title, "0.829", "Passes", "Design load", cylcap.__version__, "other programs"):
        assert text in page.text
    assert all(warning in page.text for warning in result.warnings)


def test_a_report_in_us_units_has_no_metric_one():
    stiffened = CAN.replace(stiffeners=5, spacing=400, stiffener="hss:101.6x50.8x6.35")
    page = Page(cylcap.report(cylcap.check(stiffened, **LOADS, code="dnv_c202"), units="us"))
    assert "55317 kip·ft" in page.text and "hss 4 × 2 × 0.25 in" in page.text
    assert not re.search(r"\b(mm|MPa|kN)\b", page.text.partition("Calculation report to")[2])


def test_a_code_that_does_not_apply_has_no_calculation():
    page = Page(cylcap.report(cylcap.check(CAN, **LOADS, code="aisc_360")))
    assert "this is not a pass: D/t is above" in page.text
    assert "Calculation to" not in page.text


def test_an_array_is_listed_and_its_worst_case_written_out():
    result = cylcap.check(CAN.replace(thickness=[[24], [16]]), moment=[40e3, 75e3])
    page = Page(cylcap.report(result))
    assert "3 of 4 cases pass" in page.text
    assert f"The utilisation is {result.utilisation[1, 1]:.3f}" in page.text


def test_the_report_of_a_table_names_its_bad_rows(cli, tmp_path):
    table, out = tmp_path / "cans.csv", tmp_path / "cans.html"
    table.write_text("name,thickness,moment\nA<i>1,24,75000\nB,20,75000\nC,-3,1\n")
    flags = ["--outer-diameter", 5500, "--length", 12000, "--fy", 345, "--report", out]
    assert cli("check", table, *flags).status == 1
    page = Page(out.read_text(encoding="utf-8"))
    for text in ("Does not pass", "2 of 3", "A<i>1 (line 2)", "Result for B", "must be a positive"):
        assert text in page.text


def test_the_report_of_a_table_says_which_column_gave_which_field(cli, tmp_path):
    table, out = tmp_path / "cans.csv", tmp_path / "cans.html"
    table.write_text("OD [m],wall,Biegemoment,grade\n5.5,24,75000,S355\n")
    flags = ["--length", "12m", "--column", "moment=Biegemoment", "--report", out]
    assert cli("check", table, *flags).status == 0
    text = Page(out.read_text(encoding="utf-8")).text
    assert "moment from 'Biegemoment'" in text and "fy=345 MPa (S355" in text


def test_a_report_replaces_no_other_kind_of_file(tmp_path):
    table = tmp_path / "cans.csv"
    table.write_text("mine")
    with pytest.raises(cylcap.InputError, match="must end in"):
        cylcap.report(cylcap.check(CAN, **LOADS), table)
    assert table.read_text() == "mine"
