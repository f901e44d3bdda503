"""Units that a table states. No number is converted, so they must agree."""

import re

from ddflp_core.errors import listed
from ddflp_core.sheets.cells import text_of
from ddflp_core.sheets.columns import Columns
from ddflp_core.sheets.headings import fold, time_unit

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


def length_unit(text: str) -> str | None:
    """The unit that the text ends in, as in Width (ft) or Area, m²."""
    for unit, spellings in LENGTHS.items():
        if re.search(f"(?:^|[^a-z])(?:sq)?(?:{spellings})\\^?2?[)\\]]?$", fold(text).strip()):
            return unit
    return None


class StatedUnits:
    """Those of the plant file, and of the headings read so far."""

    def __init__(self, distance: str = "", time: str = "") -> None:
        self.length = length_unit(distance), f"the plant's units.distance, {distance}"
        self.time = time_unit(time), f"the plant's units.time, {time}"

    def check(self, columns: Columns) -> None:
        _refuse_mixed_rows(columns)
        for column in (own for field in OF_LENGTH for own in columns.used.get(field, ())):
            unit = length_unit(columns.heading(column))
            if unit and not self.length[0]:
                self.length = unit, f"{columns.label(column)} in {columns.table.file}"
            _agree(columns, column, unit, *self.length)
        for column in (own for field in OF_TIME for own in columns.used.get(field, ())):
            _agree(columns, column, time_unit(columns.heading(column)), *self.time)


def _agree(columns: Columns, column: int, unit: str | None, other: str | None, whose: str) -> None:
    if unit and other and unit != other:
        raise columns.table.refuse(
            f"{columns.label(column)} has another unit than {whose}; "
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
