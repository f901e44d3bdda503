"""Units that a table states. No number is converted, so they must agree."""

import re

from ddflp_core.detect.headings import fold, pattern, rank, time_unit
from ddflp_core.tables.cells import text_of
from ddflp_core.tables.table import Table

LENGTHS = {
    "mm": "mm|millimet(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "m": "m|met(?:er|re)s?",
    "km": "km",
    "in": "in|inch|inches",
    "ft": "ft|foot|feet",
    "yd": "yd|yards?",
}
METRES = {"mm": 0.001, "cm": 0.01, "m": 1, "km": 1000, "in": 0.0254, "ft": 0.3048, "yd": 0.9144}
OF_LENGTH = "distance", "x", "y", "width", "depth", "min_side", "area", "clearance", "access"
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


def centimetre(unit: str) -> float:
    """A centimetre in that unit of distance. Where it is not known, it is taken as metres."""
    return METRES["cm"] / METRES[length_unit(unit) or "m"]


def currency(text: str) -> str | None:
    """The currency that the text names, with a word on its scale if it has one."""
    for name, signs in CURRENCIES.items():
        if re.search(f"(?<![a-z])[kmt]?(?:{signs})(?![a-z])", text.casefold()):
            return f"scaled {name.upper()}" if _is_scaled(text) else name.upper()
    return None


class StatedUnits:
    """The units of the plant file and of the headings read so far, each with where it stands."""

    def __init__(self, distance: str = "", time: str = "", money: str = "") -> None:
        self.length = length_unit(distance), f"the plant's units.distance, {distance}"
        self.time = time_unit(time), f"the plant's units.time, {time}"
        self.money = currency(f"({money})"), f"the plant's units.currency, {money}"

    def check(self, table: Table, is_distance_chart: bool) -> list[str]:
        """Refuse a heading in another unit, and return warnings of those that are scaled."""
        above = _units_beside(table)
        for column in table.serving(*OF_LENGTH) or table.columns[: 1 if is_distance_chart else 0]:
            unit = length_unit(table.heading(column)) or length_unit(above[column])
            if unit and not self.length[0]:
                self.length = unit, f"{table.label(column)} in {table.grid.sheet}"
            _agree(table, column, unit, *self.length)
        for column in table.serving(*OF_TIME):
            unit = time_unit(table.heading(column)) or time_unit(above[column])
            _agree(table, column, unit, *self.time)
            if _is_scaled(table.heading(column)):
                cause = f"{table.label(column)} is scaled, and nothing is converted"
                raise table.refuse(f"{cause}; give process times per piece")
        for column in table.serving("relocation_cost"):
            unit = currency(f"{table.heading(column)} ({above[column]})")
            _agree(table, column, unit, *self.money)
        # Volumes in thousands are sound if the costs are too.
        amounts = table.serving("volume", "periods")
        amounts += [] if self.money[0] else table.serving("relocation_cost")
        scaled = [table.label(column) for column in amounts if _is_scaled(table.heading(column))]
        return [
            f"{label} is scaled, but its numbers are taken as they stand" for label in scaled[:1]
        ]


def _is_scaled(heading: str) -> bool:
    return bool(SCALED.search(heading.casefold()))


def _units_beside(table: Table) -> list[str]:
    """By column: the unit over its heading, as in a title Size (mm), or in a Unit column."""
    grid = table.grid
    row = grid.row_number(table.top) + len(table.heading_rows) - 2 if table.heading_rows else -1
    lengths, spans = "|".join(LENGTHS.values()), pattern("time_unit").pattern
    bare = f"(?:sq ?)?(?:{lengths})2?|{spans}|[kmt]?(?:{MONEY})"
    units, group = [], ""
    for column in table.columns:
        if text := fold(grid.sheet.grid.text(row, grid.column_number(column))):
            match = re.search(rf"(?:[(\[]|\bin )({bare})[)\]]?$", text)
            group = match[1] if match else ""
        units.append(text if re.fullmatch(bare, text) else group)
    stated = {
        text_of(cell)
        for c in table.columns
        if rank(table.heading(c), "unit")
        for cell in table.cells(c)
    }
    is_single = len(stated) == 1 and "unit" not in table.fields
    return [unit or (min(stated) if is_single else "") for unit in units]


def _agree(table: Table, column: int, unit: str | None, other: str | None, whose: str) -> None:
    if unit and other and unit != other:
        raise table.refuse(
            f"{table.label(column)} has another unit ({unit}) than {whose}; "
            "nothing is converted, so use one unit throughout"
        )
