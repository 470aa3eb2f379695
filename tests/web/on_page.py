"""Reading the explorer's page in a browser, and holding back its requests."""

import json
from urllib.parse import urlencode

import pytest

import cylcap
from cylcap import Cylinder

# The page shows four figures.
SHOWN = 6e-4
CAN = {"outer_diameter": 4300, "thickness": 24, "length": 24000, "fy": "S355"}
MAST = {"Strake": [1, 2, 3], "Length [m]": [3] * 3, "OD [m]": [2] * 3, "Wall [mm]": [14, 12, 12]}


def settle(page):
    page.wait_for_selector("body[data-state=ready]")


def visit(page, state):
    page.goto("about:blank")
    page.goto(f"/#{urlencode(state)}")
    settle(page)


def tower_state(strakes, **options):
    rows = [list(strakes), *(list(map(str, row)) for row in zip(*strakes.values(), strict=True))]
    own = {"strakes": json.dumps(rows), **options}
    return {"view": "tower"} | {f"tower.{name}": value for name, value in own.items()}


def number(page, id):
    return float(page.inner_text(f"#{id}").replace("\u202f", "").replace("−", "-"))


def assert_shows(page, fields, coverage=0.95):
    settle(page)
    wanted = cylcap.predict(Cylinder(**fields), coverage=coverage)
    for name in ("capacity", "lower", "upper"):
        assert number(page, name) == pytest.approx(getattr(wanted, name), rel=SHOWN)
    return wanted


def assert_verdict(page, wanted):
    settle(page)
    assert page.inner_text("#passes") == ("Passes" if wanted.passes else "Fails")
    assert number(page, "utilisation") == pytest.approx(wanted.utilisation, abs=SHOWN)


def saved(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value.path().read_text(encoding="utf-8-sig")


def choose(page, picker, name, text):
    page.set_input_files(picker, {"name": name, "mimeType": "text/csv", "buffer": text.encode()})
    page.wait_for_selector(f".picker:has({picker}) .file-name")


def coloured_pixels(page):
    """Those of the buckle, and not of plain steel."""
    return page.evaluate("""() => {
        const canvas = document.querySelector("#buckle canvas:last-child");
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 60).length;
    }""")


class Held:
    """The requests to a route, which wait until they are let go."""

    def __init__(self, page, route):
        self._page, self._pattern, self.waiting = page, f"**/v1/{route}", []
        page.route(self._pattern, lambda request: self.waiting.append(request))

    def first(self):
        while not self.waiting:
            self._page.wait_for_timeout(20)
        return self.waiting.pop(0)

    def end(self):
        self._page.route(self._pattern, lambda request: request.continue_())
        while self.waiting:
            self.waiting.pop().continue_()
