"""Take the manual's picture of the explorer: python -m benchmarks.results.explorer_image

It needs the dev extra, and Chromium on PATH.
"""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.served import served

IMAGE = Path(__file__).parents[2] / "docs" / "images" / "explorer.png"


def main() -> None:
    with served() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1280, "height": 975}, color_scheme="light")
        page.goto(f"{url}#view=tower")
        page.wait_for_selector("[data-state=ready] #elevation svg")
        page.screenshot(path=IMAGE)
        browser.close()
    print(IMAGE)


if __name__ == "__main__":
    main()
