"""What calamine leaves out of a workbook: errors, bare formulas, and merged or hidden cells."""

import io
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from ddflp_core.sheets.block import Formatting, Merge
from ddflp_core.sheets.cells import Fault, column_number
from ddflp_core.sheets.grid import check_cells

Markup = tuple[Formatting, dict[tuple[int, int], Fault]]
FILLED_CELL = re.compile(rb""" r=["']([A-Z]+)(\d+)["'][^>/]*>(?!</)""")
# Most long sheets have none of these, and then need no second reading.
SIGNS = re.compile(rb"""t=["']e["']|[<:]f[ >/]|hidden=["'][1t]|mergeCell|(ht|width)=["']0["']""")
TRUE = "1", "true"


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _ended(xml: bytes, *tags: str) -> Iterator[tuple[str, Element]]:
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if (tag := _local(element.tag)) in tags:
            yield tag, element
            element.clear()


def _sheet_xml(archive: ZipFile, name: str) -> bytes:
    def read(part: str) -> bytes:
        return archive.read(next(n for n in archive.namelist() if n.lower() == part.lower()))

    sheets = (_attributes(sheet) for _, sheet in _ended(read("xl/workbook.xml"), "sheet"))
    link = next(sheet["id"] for sheet in sheets if sheet["name"] == name)
    links = _ended(read("xl/_rels/workbook.xml.rels"), "Relationship")
    target = next(entry.attrib["Target"] for _, entry in links if entry.get("Id") == link)
    return read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))


def xlsx_markup(archive: ZipFile, name: str, path: Path) -> Markup:
    xml = _sheet_xml(archive, name)
    columns, last = set(), b"0"
    for match in FILLED_CELL.finditer(xml):
        column, last = match.groups()
        columns.add(column)
    width = max((column_number(column.decode()) + 1 for column in columns), default=0)
    check_cells(path, int(last) * width)
    return _xlsx_details(xml) if SIGNS.search(xml) else (Formatting(), {})


def _xlsx_details(xml: bytes) -> Markup:
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    formatting, faults, row = Formatting(), {}, -1
    for tag, element in _ended(xml, "row", "col", "mergeCell"):
        hidden = element.get("hidden") in TRUE or "0" in (element.get("ht"), element.get("width"))
        if tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            formatting.merges.append(Merge(top - 1, left - 1, bottom - 1, right - 1))
        elif tag == "col" and hidden:
            first, last = int(element.attrib["min"]), min(int(element.attrib["max"]), 2**14)
            formatting.hidden_columns.update(range(first - 1, last))
        elif tag == "row":
            row = int(element.get("r", row + 2)) - 1
            if hidden:
                formatting.hidden_rows.add(row)
            for index, cell in enumerate(element):
                if fault := _xlsx_fault(cell):
                    address = cell.get("r")
                    faults[row, coordinate_to_tuple(address)[1] - 1 if address else index] = fault
    return formatting, faults


def _xlsx_fault(cell: Element) -> Fault | None:
    parts = {_local(child.tag): child.text for child in cell}
    if cell.get("t") == "e":
        return Fault(parts.get("v") or "#VALUE!")
    if "f" in parts and not parts.get("v") and cell.get("t") not in ("str", "inlineStr"):
        return Fault(f"={parts['f'] or ''}")
    return None


def ods_markup(archive: ZipFile, path: Path) -> dict[str, Markup]:
    sheets: dict[str, Markup] = {}
    markup: Markup = Formatting(), {}
    row = column = width = cells = 0
    for tag, element in _ended(archive.read("content.xml"), "table", "table-row", "table-column"):
        own = _attributes(element)
        hidden = own.get("visibility", "visible") != "visible"
        if tag == "table":
            sheets[own["name"]] = markup
            markup = Formatting(), {}
            row = column = width = 0
        elif tag == "table-column":
            count = min(int(own.get("number-columns-repeated", 1)), 2**14)
            markup[0].hidden_columns.update(range(column, column + count * hidden))
            column += count
        else:
            count = int(own.get("number-rows-repeated", 1))
            if filled := _ods_row(element, row, markup):
                width = max(width, filled)
                cells += count * filled
                check_cells(path, max(cells, (row + count) * width))
                markup[0].hidden_rows.update(range(row, row + count * hidden))
            row += count
    return sheets


def _ods_row(element: Element, row: int, markup: Markup) -> int:
    """Adds the row's merges and faults, and returns how far it is filled."""
    column = filled = 0
    for cell in element:
        own = _attributes(cell)
        count = int(own.get("number-columns-repeated", 1))
        down, across = (int(own.get(f"number-{kind}-spanned", 1)) for kind in ("rows", "columns"))
        if down * across > 1:
            markup[0].merges.append(Merge(row, column, row + down - 1, column + across - 1))
        fault = None
        if own.get("value-type") == "error":
            fault = Fault("".join(cell.itertext()).strip() or "#VALUE!")
        elif "formula" in own and "value-type" not in own and not len(cell):
            fault = Fault("=" + own["formula"].partition("=")[2])
        if fault:
            markup[1].update({(row, column + k): fault for k in range(min(count, 2**14))})
        column += count
        if fault or "value-type" in own or len(cell):
            filled = column
    return filled
