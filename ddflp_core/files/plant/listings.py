"""Tables with a row per department: its data, or where it stands."""

from dataclasses import dataclass, replace
from typing import Any

from ddflp_core.files.plant.hall import SIZE_KEYS
from ddflp_core.files.plant.step_times import setup_column
from ddflp_core.files.plant.steps import name_column
from ddflp_core.parsing.schema import INFINITE
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import is_blank
from ddflp_core.sheets.columns import Columns, has
from ddflp_core.sheets.finding import candidates, only, records
from ddflp_core.sheets.headings import is_known, words
from ddflp_core.sheets.names import Names
from ddflp_core.sheets.totals import without_totals

NUMBERS = (
    "duplicates",
    "machines",
    "process_time",
    "relocation_cost",
    "capacity",
    "setup_time",
    "variability",
)
DEPARTMENT_FIELDS = "department", "name", *NUMBERS, "fixed", *SIZE_KEYS


@dataclass(frozen=True)
class Entry:
    """A department's keys as the plant file would give them, and the cell of each."""

    keys: dict[str, Any]
    cells: dict[str, str]
    sums_the_rest: bool = False


def department_column(columns: Columns, departments: Names) -> int:
    if columns.used.get("name"):
        return columns.used["name"][0]
    for field in "department", "name":
        if (column := name_column(columns, field, departments)) is not None:
            return column
    possible = columns.free(lambda c: columns.has_names(c) and not is_known(columns.heading(c)))
    known = [
        column for column in possible if columns.table.text(columns.start, column) in departments
    ]
    return columns.only("department", known or possible)


def read_departments(sheets: list[Block], sized: bool) -> tuple[Columns, list[Entry]]:
    """Sizes are read only for a hall."""
    sizes = SIZE_KEYS if sized else ()

    def is_named(table: Block) -> bool:
        return table.height > 1 and has(table, "department", "name")

    found = candidates(
        sheets, lambda table: is_named(table) and has(table, *NUMBERS, "fixed", *sizes)
    )
    found = found or candidates(
        sheets, lambda table: table.height > 1 and has(table, *NUMBERS, *sizes)
    )
    found = found or candidates(sheets, is_named)
    hint = "expected a Department column; name another by `columns: {department: HEADING}`"
    table = only(found, sheets, "table of departments", hint)
    columns = Columns(table)
    name = department_column(columns, Names("department"))
    plain = [field for field in (*NUMBERS, "fixed", *sizes) if field != "setup_time"]
    fields = {field: column for field in plain if (column := columns.find(field)) is not None}
    time = fields.get("process_time")
    if (setup := setup_column(columns, name if time is None else time)) is not None:
        fields["setup_time"] = setup
    if (
        time is not None
        and "process_time" not in table.source.columns
        and words(table.at(0, time)) in ("hours", "hrs")
    ):
        cause = f"{columns.label(time)} could be a process time, or the time available"
        raise columns.doubt(cause, [{"process_time": time}, {"process_time": None}])
    rows = records(table)
    numeric = [column for column in range(table.width) if columns.has_numbers(column)]
    entries = [_entry(table, row, name, fields) for row in rows]
    if len(rows) > 2 and without_totals(table, rows, {rows[-1]}, numeric) != rows:
        entries[-1] = replace(entries[-1], sums_the_rest=True)
    return columns, entries


def _entry(table: Block, row: int, name: int, fields: dict[str, int]) -> Entry:
    keys: dict[str, Any] = {"name": table.name(row, name, "department")}
    for field, column in fields.items():
        if is_blank(table.at(row, column)):
            continue
        if field == "fixed":
            keys[field] = [own.strip() for own in table.name(row, column, field).split(";")]
        elif (text := table.text(row, column).lower()) in INFINITE or field == "turns":
            keys[field] = text
        else:
            keys[field] = table.number(row, column, field)
    return Entry(keys, {k: table.place(row, c) for k, c in (fields | {"name": name}).items()})
