"""A real server for the tests that need a socket, and one with a browser for the page's."""

import shutil
from functools import partial

import pytest
import stand_in_solver
from in_thread import running
from playwright.sync_api import expect, sync_playwright

from benchmarks.served import served
from cylcap.web.app import create_app
from cylcap.web.limits import Limits
from cylcap.web.workers import Workers


@pytest.fixture(scope="session")
def url():
    with served() as address:
        yield address


@pytest.fixture(scope="session")
def explorer(tmp_path_factory):
    """The address of a server whose solver is a stand-in."""
    perform = partial(stand_in_solver.for_the_page, tmp_path_factory.mktemp("solver"))
    with running(create_app(workers=Workers(Limits(), perform))) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )


@pytest.fixture
def page(browser, explorer):
    """A page that may raise no error, and may ask nothing of another host."""
    faults, size = [], {"width": 1280, "height": 800}
    with browser.new_context(base_url=explorer, viewport=size) as context:
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda asked: explorer in asked.url or faults.append(asked.url))
        yield page
    assert faults == []
