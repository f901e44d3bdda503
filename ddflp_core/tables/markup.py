"""What calamine leaves out of a workbook: errors, bare formulas, and merged or hidden cells."""

import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from ddflp_core.tables.cells import BrokenCell, column_number
from ddflp_core.tables.grid import check_cells

FILLED_CELL = re.compile(rb""" r=["']([A-Z]+)(\d+)["'][^>/]*>(?!</)""")
# Most long sheets have none of these, and then need no second pass.
SIGNS = re.compile(rb"""t=["']e["']|[<:]f[ >/]|hidden=["'][1t]|mergeCell|(ht|width)=["']0["']""")
# The programs that compute the formulas of an .ods file, as they sign it.
COMPUTING = re.compile(rb"generator[^<>]*>[^<]*(office|gnumeric|calligra)", re.I)
TRUE = "1", "true"
MOST_COLUMNS = 2**14


@dataclass
class Markup:
    """Of one sheet. A merge is its rows and its columns."""

    merges: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    broken: dict[tuple[int, int], BrokenCell] = field(default_factory=dict)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _elements(xml: bytes, *tags: str) -> Iterator[tuple[str, Element]]:
    """Each element with one of the tags, as it ends. It is emptied afterwards."""
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if (tag := _local(element.tag)) in tags:
            yield tag, element
            element.clear()


def xlsx_markup(archive: ZipFile, name: str, path: Path) -> Markup:
    def read(part: str) -> bytes:
        return archive.read(next(n for n in archive.namelist() if n.lower() == part.lower()))

    book = read("xl/workbook.xml")
    sheets = (_attributes(sheet) for _, sheet in _elements(book, "sheet"))
    link = next(sheet["id"] for sheet in sheets if sheet["name"] == name)
    links = _elements(read("xl/_rels/workbook.xml.rels"), "Relationship")
    target = next(entry.attrib["Target"] for _, entry in links if entry.get("Id") == link)
    xml = read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))
    columns, last_row = set(), b"0"
    for match in FILLED_CELL.finditer(xml):
        column, last_row = match.groups()
        columns.add(column)
    width = max((column_number(column.decode()) + 1 for column in columns), default=0)
    check_cells(path, int(last_row) * width)
    # A program that computes no formula stores 0 for it, and asks the next one to recalculate.
    uncomputed = any(entry.get("fullCalcOnLoad") in TRUE for _, entry in _elements(book, "calcPr"))
    return _xlsx_details(xml, uncomputed) if SIGNS.search(xml) else Markup()


def _xlsx_details(xml: bytes, uncomputed: bool) -> Markup:
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    markup, row = Markup(), -1
    for tag, element in _elements(xml, "row", "col", "mergeCell"):
        hidden = element.get("hidden") in TRUE or "0" in (element.get("ht"), element.get("width"))
        if tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            markup.merges.append((range(top - 1, bottom), range(left - 1, right)))
        elif tag == "col" and hidden:
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            markup.hidden_columns.update(range(first - 1, min(last, MOST_COLUMNS)))
        elif tag == "row":
            row = int(element.get("r", row + 2)) - 1
            if hidden:
                markup.hidden_rows.add(row)
            for index, cell in enumerate(element):
                if broken := _broken_xlsx_cell(cell, uncomputed):
                    address = cell.get("r")
                    column = coordinate_to_tuple(address)[1] - 1 if address else index
                    markup.broken[row, column] = broken
    return markup


def _broken_xlsx_cell(cell: Element, uncomputed: bool) -> BrokenCell | None:
    parts = {_local(child.tag): child.text for child in cell}
    value = parts.get("v") or ""
    if cell.get("t") == "e":
        return BrokenCell(value or "#VALUE!")
    is_placeholder = uncomputed and "is" not in parts and value in ("", "0", "0.0")
    is_absent = not value and cell.get("t") not in ("str", "inlineStr")
    if "f" in parts and (is_placeholder or is_absent):
        return BrokenCell(f"={parts['f'] or ''}")
    return None


def ods_markup(archive: ZipFile, path: Path) -> dict[str, Markup]:
    """By sheet."""
    sheets, markup = {}, Markup()
    row = column = width = cells = 0
    content = archive.read("content.xml")
    is_computed = "meta.xml" in archive.namelist() and COMPUTING.search(archive.read("meta.xml"))
    for tag, element in _elements(content, "table", "table-row", "table-column"):
        attributes = _attributes(element)
        hidden = attributes.get("visibility", "visible") != "visible"
        if tag == "table":
            sheets[attributes["name"]], markup = markup, Markup()
            row = column = width = 0
        elif tag == "table-column":
            count = min(int(attributes.get("number-columns-repeated", 1)), MOST_COLUMNS)
            markup.hidden_columns.update(range(column, column + count) if hidden else ())
            column += count
        else:
            count = int(attributes.get("number-rows-repeated", 1))
            if filled := _add_ods_row(element, row, markup, not is_computed):
                width, cells = max(width, filled), cells + count * filled
                check_cells(path, max(cells, (row + count) * width))
                markup.hidden_rows.update(range(row, row + count) if hidden else ())
            row += count
    return sheets


def _add_ods_row(element: Element, row: int, markup: Markup, uncomputed: bool) -> int:
    """Add the row's merged and broken cells to the markup, and return how far it is filled."""
    column = filled = 0
    for cell in element:
        attributes = _attributes(cell)
        count = int(attributes.get("number-columns-repeated", 1))
        down = int(attributes.get("number-rows-spanned", 1))
        across = int(attributes.get("number-columns-spanned", 1))
        if down * across > 1:
            markup.merges.append((range(row, row + down), range(column, column + across)))
        broken, is_absent = None, "value-type" not in attributes and not len(cell)
        is_placeholder = uncomputed and attributes.get("value") in ("0", "0.0")
        if attributes.get("value-type") == "error":
            broken = BrokenCell("".join(cell.itertext()).strip() or "#VALUE!")
        elif "formula" in attributes and (is_absent or is_placeholder):
            broken = BrokenCell("=" + attributes["formula"].partition("=")[2])
        if broken:
            repeated = range(column, column + min(count, MOST_COLUMNS))
            markup.broken.update({(row, index): broken for index in repeated})
        column += count
        if broken or not is_absent:
            filled = column
    return filled
