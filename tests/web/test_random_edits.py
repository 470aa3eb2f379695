"""Random edits under random delays and failures: the page never differs from Python.

Python's answer is worked out from what the screen shows, and never from the page's own state.
"""

import csv
import os
import random
import re

import pytest
from on_page import CAN, MAST, SHOWN, Held, choose, tower_state, visit

import cylcap
from cylcap import Cylinder
from cylcap.web.keywords import KEYWORDS

STEPS = int(os.environ.get("CYLCAP_EDITS", "45"))
LOADS = {"moment": ["900", "9000", "70 000"], "shear": ["", "300", "2 MN"]}
CODES = {"code": ["en1993_1_6", "dnv_c202"], "gamma_m": ["", "1.4"]}
STEEL = {"fy": ["S235", "S460", "50 ksi", "x"], "quality": ["A", "C"]}
SIZES = {"thickness": ["19", "0.9", "1 in"], "radius": ["", "1900"], "imperfection": ["", "0.2"]}
TUBES = {"outer_diameter": [4300, 3000], "thickness": [24, 12], "length": [24_000, 6000]}

# In one go, so that the inputs and the verdict are those of one instant.
READ_SCREEN = """() => ({
    fields: [...document.querySelectorAll("#inputs .field:not([data-level=unused])")]
        .filter((field) => field.checkVisibility())
        .map((field) => [field.querySelector("input, select"), field.querySelector(".unit")])
        .map(([box, unit]) => [box.id, box.value, unit?.textContent ?? ""]),
    grid: [...document.querySelectorAll("#strakes tr")].map((row) => [...row.children].slice(0, -1)
        .map((cell) => cell.querySelector("input")?.value ?? cell.innerText.trim())),
    word: document.getElementById("passes").textContent,
    utilisation: document.getElementById("utilisation")?.textContent,
    summary: document.getElementById("summary").textContent,
})"""


def on_screen(screen):
    """The inputs as Python's keywords, each with the unit that stands beside it."""
    return {
        id.rpartition("-")[2]: float(text)
        if "coverage" in id
        else text.replace(" 000", "000") + unit
        for id, text, unit in screen["fields"]
        if text
    }


def of_member(screen, **fields):
    given = on_screen(screen)
    options = {name: given.pop(name) for name in given.keys() & KEYWORDS["check"].keys()}
    return cylcap.check(Cylinder(**given | fields), **options)


def of_tower(screen):
    headers, *rows = screen["grid"]
    named = [re.sub(r"\n(.+)", r" [\1]", header) for header in headers]
    return cylcap.tower(
        dict(zip(named, zip(*rows, strict=True), strict=True)), order="base-up", **on_screen(screen)
    )


VIEWS = {
    "member": (CAN | {"moment": 9000}, "", SIZES, of_member),
    "table": (
        {"view": "table", "table.fy": 355, "table.moment": 9000},
        "table-",
        {},
        lambda screen: of_member(screen, **TUBES),
    ),
    "tower": (
        tower_state(MAST, fy=355, moment=900),
        "tower-",
        {"#strakes-3-4": ["5", "0.5", "12 mm"], "#strakes-1-2": ["2", "6"]},
        of_tower,
    ),
}


def worst(result):
    utilisations = result.utilisation
    return max(utilisations) if hasattr(utilisations, "__len__") else utilisations


@pytest.mark.parametrize("view", VIEWS)
def test_no_verdict_or_download_differs_from_pythons_for_the_inputs_on_screen(page, view):
    state, prefix, own, python = VIEWS[view]
    edits = {
        n if "#" in n else f"#{prefix}{n}": v for n, v in (LOADS | CODES | STEEL | own).items()
    }
    edits["#units"] = ["metric", "us"]
    chance, downloads, seen = random.Random(29), [], {"verdicts": 0, "pending": 0, "files": 0}
    visit(page, state)
    if view == "table":
        rows = [TUBES, *zip(*TUBES.values(), strict=True)]
        choose(page, "#table-file", "t.csv", "\n".join(",".join(map(str, row)) for row in rows))
    held = Held(page, "**")
    page.on("download", lambda download: downloads.append(download))

    def look():
        screen = page.evaluate(READ_SCREEN)
        seen["pending"] += screen["word"] == "Checking…"
        if screen.get("utilisation") is None:
            assert not re.search(r"\d\.\d|^Pass", screen["summary"] + screen["word"])
            return screen
        wanted = python(screen)
        shown = float(screen["utilisation"].replace("\u202f", ""))
        assert shown == pytest.approx(worst(wanted), abs=2 * SHOWN, rel=SHOWN), screen
        assert (re.match("Passes|2 of 2", screen["word"]) is not None) == (worst(wanted) <= 1)
        seen["verdicts"] += 1
        return screen

    def let_one_go(failures):
        request = held.waiting.pop(chance.randrange(len(held.waiting)))
        if chance.random() < failures:
            request.fulfill(status=500)
        else:
            request.continue_()

    def let_all_go(until):
        while not page.evaluate(until):
            page.wait_for_timeout(10)
            if held.waiting:
                let_one_go(0)
                look()

    saving = "#table-csv" if view == "table" else "#report"
    for step in range(5 * STEPS):
        # The timing decides whether a file can be saved at a given step, so go on until one is.
        if step >= STEPS and seen["files"]:
            break
        control = chance.choice([*edits, "back"])
        if control != "back":
            is_menu = page.locator(f"select{control}").count()
            (page.select_option if is_menu else page.fill)(control, chance.choice(edits[control]))
        elif page.evaluate("navigation.currentEntry.index") > 1:
            page.go_back()
        look()
        if step % 7 == 6 and page.evaluate(
            f"(b => (b.click(), !b.disabled))(document.querySelector('{saving}'))"
        ):
            let_all_go("!document.body.innerText.includes('Preparing…')")
            page.wait_for_timeout(200)
        while held.waiting and chance.random() < 0.5:
            let_one_go(0.15)
            page.wait_for_timeout(chance.choice([0, 10, 60]))
            look()
        if chance.random() < 0.4:
            let_all_go("document.body.dataset.state === 'ready'")
        screen = look()
        while downloads:
            text, wanted = downloads.pop().path().read_text("utf-8-sig"), python(screen)
            if view == "table":
                found = [float(row["utilisation"]) for row in csv.DictReader(text.splitlines())]
                assert found == pytest.approx(wanted.utilisation, rel=1e-5)
            elif wanted.utilisation < 100:
                assert f"{wanted.utilisation:.3f}" in text
            seen["files"] += 1
    held.end()
    assert min(seen.values()) > 0, seen
