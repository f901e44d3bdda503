"""Outputs named .xlsx, read back by calamine, which shares no code with the writer."""

import csv
import shutil
import zipfile
from pathlib import Path

import polars as pl
import pytest
import yaml
from halls import random_hall, written
from python_calamine import CalamineWorkbook

import ddflp_core
from ddflp_core.files import workbook
from ddflp_core.files.workbook import write_workbook

HALL = "examples/hall/plant.yaml"
NAMES = ["=1+1", "+A", "007", "1E5", "#A", "2027-01", "https://example.org/a", "TRUE", "'q"]


def rows_of(path):
    with Path(path).open("rb") as file:
        return CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()


def cost_of(path, plant):
    return ddflp_core.read_plan(path, ddflp_core.read(plant, quiet=True)).cost.total


def test_a_table_named_xlsx_is_a_workbook(ddflp):
    shutil.copytree(Path(__file__).parent / "cases/14-export-named-xlsx", ".", dirs_exist_ok=True)
    ddflp("solve", "plant.yaml", "--moves", 1000, "--out", "plan.json")
    ddflp("export", "plant.yaml", "plan.json", "--layouts", "layouts.xlsx")
    heading, *rows = rows_of("layouts.xlsx")
    assert heading == ["period", "duplicate", "location"]
    assert len(rows) == 3


@pytest.mark.parametrize(
    "command",
    [
        "export --layouts",
        "export --moves",
        "export --flows",
        "export --routing-cards",
        "compare --replications 2 --out",
    ],
)
def test_each_workbook_holds_what_its_csv_holds(ddflp, command):
    ddflp("solve", HALL, "--moves", 10**6, "--out", "plan.json")
    name, *options = command.split()
    for output in "table.csv", "table.XLSX":
        ddflp(name, HALL, "plan.json", *options, output)
    lines = list(csv.reader(Path("table.csv").read_text(encoding="utf-8-sig").splitlines()))
    rows = rows_of("table.XLSX")
    assert rows[0] == lines[0]
    assert len(rows) > 1
    texts = {"period", "product", "duplicate", "location", "from", "to", "name"}
    for row, line in zip(rows[1:], lines[1:], strict=True):
        for heading, cell, text in zip(lines[0], row, line, strict=True):
            is_text = heading in texts or not text
            assert cell == (text if is_text else pytest.approx(float(text), rel=1e-15))


def test_text_stays_text(tmp_path):
    texts = [
        *NAMES,
        "#REF!",
        " a ",
        "a\tb\nc\rd",
        "\x01\x1b",
        "_x0041_",
        "_x0041\x01",
        "<&>",
        "Ö🔧",
    ]
    texts.append("x" * 32_767)
    write_workbook(tmp_path / "t.xlsx", pl.DataFrame({"name": texts, "cost": 0.25}), "moves")
    assert rows_of(tmp_path / "t.xlsx")[1:] == [[text, 0.25] for text in texts]
    with zipfile.ZipFile(tmp_path / "t.xlsx") as archive:
        sheet = archive.read("xl/worksheets/sheet1.xml").decode()
    assert "<f>" not in sheet
    assert "hyperlink" not in sheet


def test_a_layout_with_odd_names_reads_back_at_the_plans_cost(ddflp):
    plant = {
        "floor": {"columns": 3, "rows": 3},
        "periods": ["2027-01", "=2+2"],
        "relocation_cost": 1,
        "departments": [{"name": name} for name in NAMES],
        "products": [
            {"name": "P", "route": NAMES, "demand": [50, 0]},
            {"name": "Q", "route": NAMES[::2] + NAMES[1::2], "demand": [0, 70]},
        ],
    }
    Path("plant.yaml").write_text(yaml.safe_dump(plant))
    ddflp("solve", "plant.yaml", "--moves", 10**5, "--out", "plan.json")
    ddflp("export", "plant.yaml", "plan.json", "--layouts", "layouts.xlsx")
    expected = [[period, name] for period in plant["periods"] for name in NAMES]
    assert [row[:2] for row in rows_of("layouts.xlsx")[1:]] == expected
    ddflp("evaluate", "plant.yaml", "--layout", "layouts.xlsx", "--out", "again.json")
    assert cost_of("again.json", "plant.yaml") == cost_of("plan.json", "plant.yaml")


def test_a_halls_layout_reads_back_at_the_plans_cost(ddflp):
    """Without duplicates, so that the flows cannot differ."""
    plant = random_hall(3)
    for department in plant["departments"]:
        department["duplicates"] = 1
    written(Path(), plant)
    ddflp("solve", "plant.yaml", "--moves", 10**6, "--out", "plan.json")
    ddflp("export", "plant.yaml", "plan.json", "--layouts", "layouts.xlsx")
    ddflp("evaluate", "plant.yaml", "--layout", "layouts.xlsx", "--out", "again.json")
    expected = pytest.approx(cost_of("plan.json", "plant.yaml"), rel=1e-12)
    assert cost_of("again.json", "plant.yaml") == expected


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (pl.int_range(1_048_576, eager=True), "1,048,576 rows, but a sheet holds 1,048,575"),
        (["x" * 32_768], "longer than the 32,767 characters"),
        (["🔧" * 16_384], "longer than the 32,767 characters"),
    ],
)
def test_what_a_sheet_cannot_hold_is_refused(tmp_path, column, message):
    with pytest.raises(ddflp_core.InputError, match=f"{message}.*name the file .csv"):
        write_workbook(tmp_path / "t.xlsx", pl.DataFrame({"name": column}), "flows")
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_old_workbook(tmp_path, monkeypatch):
    path = tmp_path / "t.xlsx"
    write_workbook(path, pl.DataFrame({"name": ["old"]}), "moves")
    save = workbook.Workbook.save

    def save_to_a_full_disk(self, file):
        save(self, file)
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(workbook.Workbook, "save", save_to_a_full_disk)
    with pytest.raises(OSError, match="No space"):
        write_workbook(path, pl.DataFrame({"name": ["new"]}), "moves")
    assert rows_of(path) == [["name"], ["old"]]
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (f"export {HALL} plan.json --moves out.xls", "name it .xlsx or .csv"),
        (f"compare {HALL} plan.json --out out.ods", "name it .xlsx or .csv"),
        (f"export {HALL} plan.json --dxf out.xlsx", "not a workbook"),
        (f"solve {HALL} --out out.xlsx", "not a workbook"),
        (f"evaluate {HALL} plan.json --out out.xlsx", "not a workbook"),
        (f"simulate {HALL} plan.json --out out.XLSX", "not a workbook"),
        (f"report {HALL} plan.json --out out.xls", "not a workbook"),
        ("generate --out out.xlsx", "not a workbook"),
    ],
)
def test_a_name_that_promises_another_format_is_refused_before_the_work(ddflp, command, message):
    """There is no plan.json, so any work would fail with another message."""
    assert message in ddflp(*command.split(), status=2)
    assert not list(Path().glob("out.*"))


def test_python_writes_no_plan_or_page_under_a_workbooks_name(ddflp):
    plant = ddflp_core.read(HALL, quiet=True)
    plan = ddflp_core.solve(plant, moves=1000)
    for write in ddflp_core.write_plan, ddflp_core.write_report:
        with pytest.raises(ddflp_core.InputError, match="not a workbook"):
            write("out.xlsx", plant, plan)
    assert not Path("out.xlsx").exists()
