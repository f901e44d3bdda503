import csv
import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --user-data-dir=browser --dump-dom"
)
PLANT = """
floor: {columns: 3, rows: 1}
period_length: 100
periods: ["</script>", "=2+2"]
relocation_cost: 0
departments:
  - {name: "<b>A&B</b>", process_time: 1}
  - {name: "=1+1", process_time: 3}
  - {name: C, process_time: 1}
products:
  - {name: "@P", route: ["<b>A&B</b>", "=1+1", C], demand: [20, 0]}
  - {name: Q, route: ["=1+1", "<b>A&B</b>", C], demand: [0, 20]}
"""
# Chromium's window has a least width, so a frame stands in for the phone.
PHONE = """<iframe width=360 height=700 srcdoc="{}"></iframe><script>onload = () => {{
  const page = frames[0].document;
  const shown = () => page.querySelector(".period:not([hidden]) h3").textContent;
  const first = shown();
  page.getElementById("on").click();
  document.body.textContent = JSON.stringify({{
    periods: [first, shown()], bold: page.querySelectorAll("b").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    names: [...page.querySelectorAll(".name")].map((name) => name.textContent),
    bottleneck: page.querySelector("strong").textContent,
  }});
}}</script>"""


@pytest.fixture
def page(ddflp):
    Path("plant.yaml").write_text(PLANT)
    ddflp("solve", "plant.yaml", "--out", "plan.json")
    ddflp("simulate", "plant.yaml", "plan.json", "--engine", "native", "--out", "runs.parquet")
    ddflp("report", "plant.yaml", "plan.json", "runs.parquet", "--out", "report.html")
    return Path("report.html").read_text()


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_the_page_on_a_phone(page):
    (phone := Path("phone.html")).write_text(PHONE.format(html.escape(page)))
    flags = FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0)
    dom = subprocess.check_output(
        [BROWSER, *flags, phone.resolve().as_uri()], text=True, timeout=120
    )
    seen = json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.S)[1]))
    assert seen["periods"] == ["</script>", "=2+2"]
    assert set(seen["names"]) == {"<b>A&B</b>", "=1+1", "C"}
    assert (seen["bold"], seen["overflow"]) == (0, 0)
    assert seen["bottleneck"] in ("=1+1", "Transporters")


def test_the_page_refers_to_nothing_outside(page):
    assert re.findall(r'(?:src|href)="(?!data:)|https?:|@import', page) == []


def test_exported_names_are_not_formulas(page, ddflp):
    ddflp("export", "plant.yaml", "plan.json", "--moves", "moves.csv", "--flows", "flows.csv")
    for name in "moves.csv", "flows.csv":
        rows = csv.reader(Path(name).read_text(encoding="utf-8-sig").splitlines())
        cells = {cell for row in rows for cell in row}
        assert "'=1+1" in cells
        assert not any(cell.startswith(("=", "@")) for cell in cells)
