"""Takes the manual's pictures: python take.py HALL.html TUTORIAL.html

The first is the page of the README's commands, and the second that of the tutorial's.
"""

import shutil
import sys
from pathlib import Path

import ezdxf
from ezdxf.addons.drawing.matplotlib import qsave
from playwright.sync_api import Page, sync_playwright

HERE = Path(__file__).resolve().parent
WIDTH = 1340


def take(page: Page, name: str, last: str, first: str = "h1") -> None:
    """Saves the page from the top of the element `first` to the bottom of `last`."""
    page.evaluate("scrollTo(0, 0)")
    start, end = page.locator(first).bounding_box(), page.locator(last).bounding_box()
    assert start
    assert end
    top = max(0, start["y"] - 12)
    clip = {"x": 0, "y": top, "width": WIDTH, "height": end["y"] + end["height"] + 4 - top}
    page.screenshot(path=HERE / name, clip=clip, full_page=True)


drawing = ezdxf.readfile(HERE.parents[1] / "examples/tutorial/hall.dxf")
qsave(drawing.modelspace(), HERE / "drawing.png", bg="#FFFFFF", dpi=110, size_inches=(10, 0))

hall, tutorial = (Path(name).resolve().as_uri() for name in sys.argv[1:])
with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": WIDTH, "height": 1000}, device_scale_factor=1.5)
    page.goto(hall)
    take(page, "page.png", "#floors")
    pack = page.locator('#proposal [data-name="Pack"]').bounding_box()
    assert pack
    page.mouse.move(pack["x"] + 5, pack["y"] + 5)
    page.mouse.down()
    page.mouse.move(pack["x"] + 300, pack["y"] + 45, steps=5)
    page.mouse.up()
    take(page, "edited.png", "#faults")
    page.goto(tutorial)
    take(page, "proposal.png", "#floors")
    take(page, "work_order.png", "#order", first='h2:text-is("Work order")')
