"""The three kinds of workbook give the same reading."""

import zipfile

import openpyxl
import pytest
import xlwt
from tables import ROUTES, read

import ddflp_core as ddflp

ROWS = [["Product", "Q1", "Q2"], ["Axle", 1, 2], ["Bolt", 3, 4]]
OFFICE = "urn:oasis:names:tc:opendocument:xmlns"


def xlsx(path, change):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active.column_dimensions["B"].hidden = change == "column"
    book.active.row_dimensions[3].hidden = change == "row"
    if change == "merged":
        book.active.merge_cells("B2:C2")
    if change == "error":
        book.active["B2"] = "#DIV/0!"
    book.save(path)


def xls(path, change):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S", cell_overwrite_ok=True)
    for r, row in enumerate(ROWS):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    sheet.col(1).hidden, sheet.row(2).hidden = change == "column", change == "row"
    if change == "merged":
        sheet.write_merge(1, 1, 1, 2, 1)
    if change == "error":
        sheet.row(1).set_cell_error(1, "#DIV/0!")
    book.save(path)


def ods(path, change):
    def cell(value, more=""):
        kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
        text = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="{kind}" {more}>{text}</table:table-cell>'

    def shown(hidden):
        return ' table:visibility="collapse"' * hidden

    cells = [list(map(cell, row)) for row in ROWS]
    if change == "merged":
        cells[1][1:] = cell(1, 'table:number-columns-spanned="2"'), "<table:covered-table-cell/>"
    if change == "error":
        cells[1][1] = cell("#DIV/0!", 'office:string-value="" calcext:value-type="error"')
    body = f"<table:table-column/><table:table-column{shown(change == 'column')}/>"
    for r, row in enumerate(cells):
        body += (
            f"<table:table-row{shown(change == 'row' and r == 2)}>{''.join(row)}</table:table-row>"
        )
    body += '<table:table-row table:number-rows-repeated="1048000">'
    body += "<table:table-cell/></table:table-row>"
    spaces = " ".join(
        f'xmlns:{n}="{OFFICE}:{n}:1.0"' for n in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )


@pytest.fixture(params=[xlsx, xls, ods])
def demand(request, tmp_path):
    def written(change, **options):
        name = f"demand.{request.param.__name__}"
        request.param(tmp_path / name, change)
        keys = {"routes": "routes.csv", "demand": {"file": name, **options}}
        return read(tmp_path, keys, routes=ROUTES).demand.tolist()

    return written


def test_values(demand):
    assert demand("") == demand("row", hidden="read") == [[1, 3], [2, 4]]
    assert demand("column", hidden="skip") == [[2, 4]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("column", "cell B1: column B is hidden"),
        ("row", "cell A3: row 3 is hidden"),
        ("merged", "cells B2:C2: are merged"),
        ("error", "cell B2: the demand is the error #DIV/0!"),
    ],
)
def test_refusals(demand, change, message):
    with pytest.raises(ddflp.InputError, match=message):
        demand(change)


def test_a_stray_cell_far_away_is_refused_before_it_is_read(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "f.xlsx")
    with pytest.raises(ddflp.InputError, match="too large"):
        read(tmp_path, {"flows": "f.xlsx"})
