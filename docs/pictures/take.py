"""Takes the manual's pictures from the tutorial's page: python take.py report.html"""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

WIDTH = 1340


def take(page: Page, name: str, last: str) -> None:
    box = page.locator(last).bounding_box()
    assert box
    clip = {"x": 0, "y": 0, "width": WIDTH, "height": box["y"] + box["height"] + 4}
    page.screenshot(path=Path(__file__).with_name(name), clip=clip)


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": WIDTH, "height": 1000}, device_scale_factor=1.5)
    page.goto(Path(sys.argv[1]).resolve().as_uri())
    take(page, "page.png", "#floors")
    pack = page.locator('#proposal [data-name="Pack"]').bounding_box()
    assert pack
    page.mouse.move(pack["x"] + 5, pack["y"] + 5)
    page.mouse.down()
    page.mouse.move(pack["x"] + 300, pack["y"] + 45, steps=5)
    page.mouse.up()
    take(page, "edited.png", "#faults")
