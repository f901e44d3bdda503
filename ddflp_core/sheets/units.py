"""Units that a table states. No number is converted, so they must agree."""

import re
from bisect import bisect_left

from ddflp_core.errors import listed
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import text_of
from ddflp_core.sheets.columns import Columns
from ddflp_core.sheets.headings import SPAN, fold, time_unit

LENGTHS = {
    "mm": "mm|millimet(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "m": "m|met(?:er|re)s?",
    "km": "km",
    "in": "in|inch|inches",
    "ft": "ft|foot|feet",
    "yd": "yd|yards?",
}
OF_LENGTH = "distance", "x", "y", "width", "depth", "min_side", "area"
OF_TIME = "process_time", "process_times", "setup_time", "setup_times"
CURRENCIES = {"eur": "eur|€", "usd": r"usd|\$", "gbp": "gbp|£", "chf": "chf"}
MONEY = "|".join(CURRENCIES.values())
SCALED = re.compile(
    rf"[(\[](?:[^)\]]*\W)?(?:k|[kmt] ?(?:{MONEY})|1?[,.']?000s?)(?!\w)"
    r"|\b(?:thousands?|millions?|tsd|mio)\b|(?:(?<!\d)/|\bper) ?1[,.]?0+\b"
)


def length_unit(text: str) -> str | None:
    """The unit that the text ends in, as in Width (ft) or Area, m²."""
    for unit, spellings in LENGTHS.items():
        if re.search(f"(?:^|[^a-z])(?:sq)?(?:{spellings})\\^?2?[)\\]]?$", fold(text).strip()):
            return unit
    return None


def currency(text: str) -> str | None:
    found = (
        "scaled " * _is_scaled(text) + name.upper()
        for name, signs in CURRENCIES.items()
        if re.search(f"(?<![a-z])[kmt]?(?:{signs})(?![a-z])", text.casefold())
    )
    return next(found, None)


class StatedUnits:
    """Those of the plant file, and of the headings read so far."""

    def __init__(self, distance: str = "", time: str = "", money: str = "") -> None:
        self.money = money
        self.length = length_unit(distance), f"the plant's units.distance, {distance}"
        self.time = time_unit(time), f"the plant's units.time, {time}"

    def check(self, columns: Columns, sheet: Block) -> None:
        _refuse_mixed_rows(columns)
        above = _units_above(columns, sheet)
        for column in _serving(columns, *OF_LENGTH):
            unit = length_unit(columns.heading(column)) or length_unit(above[column])
            if unit and not self.length[0]:
                self.length = unit, f"{columns.label(column)} in {columns.table.file}"
            _agree(columns, column, unit, *self.length)
        for column in _serving(columns, *OF_TIME):
            unit = time_unit(columns.heading(column)) or time_unit(above[column])
            _agree(columns, column, unit, *self.time)
        whose = f"the plant's units.currency, {self.money}"
        for column in _serving(columns, "relocation_cost"):
            heading = f"{columns.heading(column)} ({above[column]})"
            _agree(columns, column, currency(heading), currency(f"({self.money})"), whose)
        _doubt_scales(columns, bool(currency(self.money)))


def _serving(columns: Columns, *fields: str) -> list[int]:
    return [column for field in fields for column in columns.used.get(field, ())]


def _is_scaled(heading: str) -> bool:
    return bool(SCALED.search(heading.casefold()))


def _doubt_scales(columns: Columns, has_currency: bool) -> None:
    """Volumes in thousands are sound if the costs are too. A time per 100 pieces never is."""
    for column in _serving(columns, *OF_TIME):
        if _is_scaled(columns.heading(column)):
            cause = f"{columns.label(column)} is scaled, and nothing is converted"
            raise columns.table.refuse(f"{cause}; give process times per piece")
    others = _serving(columns, "volume", "periods", *([] if has_currency else ["relocation_cost"]))
    if scaled := [columns.label(c) for c in others if _is_scaled(columns.heading(c))]:
        columns.warnings.append(f"{scaled[0]} is scaled, but its numbers are taken as they stand")


def _units_above(columns: Columns, sheet: Block) -> list[str]:
    """By column: a bare unit over its heading, or that of a group or a title, as in Size (mm)."""
    table = columns.table
    top = bisect_left(sheet.row_numbers, table.row_numbers[0])
    across = [bisect_left(sheet.column_numbers, number) for number in table.column_numbers]
    is_joined = any(sheet.at(top, at) != table.at(0, column) for column, at in enumerate(across))
    row = top if is_joined else top - 1
    bare = f"(?:sq ?)?(?:{'|'.join(LENGTHS.values())})2?|{SPAN}|[kmt]?(?:{MONEY})"
    units, group = [], ""
    for at in across:
        text = fold(text_of(sheet.at(row, at))) if row >= 0 and columns.start else ""
        if text:
            match = re.search(rf"(?:[(\[]|\bin )({bare})[)\]]?$", text)
            group = match[1] if match else ""
        units.append(text if re.fullmatch(bare, text) else group)
    return units


def _agree(columns: Columns, column: int, unit: str | None, other: str | None, whose: str) -> None:
    if unit and other and unit != other:
        raise columns.table.refuse(
            f"{columns.label(column)} has another unit ({unit}) than {whose}; "
            "nothing is converted, so use one unit throughout"
        )


def _refuse_mixed_rows(columns: Columns) -> None:
    """Each product's demand may well have a unit of its own."""
    for column in [] if "unit" in columns.used else columns.headed("unit", columns.has_names):
        cells = set(columns.table.column(column, 1)) - {None, columns.table.at(0, column)}
        units = sorted({text_of(cell).casefold() for cell in cells})
        cause = f"{columns.label(column)} holds several units ({listed(units, 4)}), unconverted"
        if len(units) > 1 and columns.used.keys() & {"from", "process_time", "width", "x"}:
            raise columns.doubt(f"{cause}; use one unit, or go on regardless", [{"unit": None}])
        if len(units) > 1:
            columns.warnings.append(cause)
