"""The three kinds of workbook give the same reading."""

import zipfile

import openpyxl
import pytest
import xlsxwriter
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
    if change == "formula":
        cells[1][1] = cell(0, 'table:formula="of:=3*4"')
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
        ("column", "column B is hidden"),
        ("row", "row 3 is hidden"),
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


@pytest.mark.parametrize(("stored", "loads"), [(None, None), ("", None), (600, 600)])
def test_a_formula_counts_only_with_a_value_that_was_computed(tmp_path, stored, loads):
    with xlsxwriter.Workbook(tmp_path / "f.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [None, "A", "B"])
        sheet.write_column(1, 0, ["A", "B"])
        sheet.write_formula("C2", "=30*20", value=0 if stored is None else stored)
    if loads:
        assert read(tmp_path, {"flows": "f.xlsx"}).charts.sum() == loads
    else:
        with pytest.raises(ddflp.InputError, match="cell C2: the flow is a formula"):
            read(tmp_path, {"flows": "f.xlsx"})


@pytest.mark.parametrize(("typed", "other"), [("4,5", 12125), ("4.5", 12125), ("4,5", 12)])
def test_a_number_among_typed_decimals_may_be_garbled(tmp_path, typed, other):
    book = openpyxl.Workbook()
    for row in [None, "A", "B"], ["A", None, typed], ["B", other, None]:
        book.active.append(row)
    book.save(tmp_path / "f.xlsx")
    if other < 1000:
        assert read(tmp_path, {"flows": "f.xlsx"}).charts.sum() == 16.5
    else:
        with pytest.raises(ddflp.InputError, match="B3 may have been typed with decimals"):
            read(tmp_path, {"flows": "f.xlsx"})


def test_a_date_out_of_range_in_an_unused_column_does_no_harm(tmp_path):
    book = openpyxl.Workbook()
    for row in ["From", "To", "Trips", "Checked on"], ["A", "B", 3, 20310415]:
        book.active.append(row)
    book.active["D2"].number_format = "yyyy-mm-dd"
    book.save(tmp_path / "f.xlsx")
    assert read(tmp_path, {"flows": "f.xlsx"}).charts.sum() == 3


@pytest.mark.parametrize("program", [None, "ODFPY/1.4.1", "LibreOffice/7.4", "MicrosoftOffice/16"])
def test_ods_formula_is_0_only_if_a_spreadsheet_program_saved_it(tmp_path, program):
    ods(tmp_path / "demand.ods", "formula")
    if program:
        with zipfile.ZipFile(tmp_path / "demand.ods", "a") as archive:
            generator = f'<meta:generator xmlns:meta="{OFFICE}:meta:1.0">{program}</meta:generator>'
            archive.writestr("meta.xml", f"<document-meta>{generator}</document-meta>")
    keys = {"routes": "routes.csv", "demand": "demand.ods"}
    if program and "Office" in program:
        assert read(tmp_path, keys, routes=ROUTES).demand.tolist() == [[0, 3], [2, 4]]
    else:
        with pytest.raises(ddflp.InputError, match="B2: the demand is a formula without a stored"):
            read(tmp_path, keys, routes=ROUTES)
