"""Which of a list's columns are From and To."""

import re

from ddflp_core.files.plant.period_columns import (
    is_other,
)
from ddflp_core.sheets.cells import is_text, text_of
from ddflp_core.sheets.columns import Columns, Fits, doubt_range
from ddflp_core.sheets.headings import rank, words
from ddflp_core.sheets.names import key
from ddflp_core.sheets.periods import family

PAIRS = ("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"), ("start", "end")
MOMENT = re.compile(r"\d{1,2}:\d\d|\d{4}-\d\d-\d\d|\d{1,2}[./]\d{1,2}[./]\d{4}")


def find_ends(columns: Columns, what: str) -> tuple[int, int]:
    def is_place(column: int) -> bool:
        return not MOMENT.match(columns.table.text(columns.start, column))

    source, target = columns.find("from", is_place), columns.find("to", is_place)
    if source is not None and target is not None:
        return source, target
    plain = columns.free(
        lambda c: (
            not (is_other(columns.heading(c)) or rank(columns.heading(c), "volume"))
            or bool(rank(columns.heading(c), "department"))
        )
    )
    plain = list(filter(is_place, plain))
    possible = [column for column in plain if columns.has_names(column)]
    if source is not None:
        return source, columns.only("to", possible or plain)
    if target is not None:
        return columns.only("from", possible or plain), target
    possible = possible if len(possible) > 1 else columns.free()
    if len(possible) < 2:
        raise columns.table.refuse("a list needs a From column and a To column")
    by_custom = not columns.start and possible[:2] == [0, 1] and _ends_come_first(columns)
    either_way = what == "distance" and len(possible) == 2 and _is_one_way(columns, possible)
    if pair := _paired(columns, is_place) or (possible[:2] if by_custom or either_way else None):
        return columns.take("from", pair[0]), columns.take("to", pair[1])
    first, second = possible[:2]
    rest = [c for c in columns.free(columns.has_numbers) if c not in (first, second)]
    value = {"volume" if what == "flow" else what: rest[0]} if len(rest) == 1 else {}
    value = {} if columns.table.source.count_rows else value
    options = {"from": first, "to": second}, {"from": second, "to": first}
    cause = "the From and To headings were not recognised"
    raise columns.doubt(cause, [option | value for option in options])


def refuse_ends_that_never_meet(columns: Columns, ends: tuple[int, int]) -> None:
    """A heading that only hints at From or To yields to a column whose names fit better."""

    def names(column: int) -> set[str]:
        cells = set(columns.table.column(column, columns.start))
        return {key(text_of(cell)) for cell in cells if is_text(cell)}

    for field, column, other in ("from", *ends), ("to", *ends[::-1]):
        if field not in columns.table.source.columns and rank(columns.heading(column), field) < 2:
            theirs = names(other)
            rivals = [c for c in columns.free(columns.has_names) if names(c) & theirs]
            if rivals and not names(column) & theirs:
                columns.only(field, [*rivals, column])


def _ends_come_first(columns: Columns) -> bool:
    """Without a heading, that is the custom. Numbers must also meet in both columns."""
    if columns.has_names(0) and columns.has_names(1):
        return len(columns.free(columns.has_names)) == 2
    first, second = ({text_of(cell) for cell in columns.table.column(c)} for c in (0, 1))
    return bool(first & second) and columns.table.height != 3


def _is_one_way(columns: Columns, ends: list[int]) -> bool:
    one, other = (columns.table.column(column, columns.start) for column in ends)
    pairs = {(key(text_of(a)), key(text_of(b))) for a, b in zip(one, other, strict=True)}
    return not any((b, a) in pairs for a, b in pairs if a != b)


def _paired(columns: Columns, fits: Fits) -> list[int] | None:
    """Headings that say which comes first, such as Department 1 and Department 2."""
    tagged: dict[tuple[str, str], int] = {}
    for column in columns.free(fits):
        if match := re.fullmatch(r"(.*?) ?(\d|\b[a-z]+)", words(columns.heading(column))):
            tagged[match[1], match[2]] = column
    found = [
        [column, tagged[stem, second]]
        for (stem, tag), column in tagged.items()
        for first, second in PAIRS
        if tag == first and (stem, second) in tagged and not family(columns.heading(column))
    ]
    return found[0] if len(found) == 1 else None


def refuse_title_among_rows(
    columns: Columns, rows: list[int], ends: tuple[int, int], values: list[int]
) -> None:
    """Without a heading, Plant,North,2027 has the shape of a flow. Its names occur nowhere else."""
    table = columns.table
    if columns.start or table.source.range or len(rows) < 3:
        return
    for row, rest in (rows[0], rows[1:]), (rows[-1], rows[:-1]):
        apart = all(abs(table.row_numbers[row] - table.row_numbers[rest[k]]) > 1 for k in (0, -1))
        if not (apart or any(re.fullmatch(r"(19|20)\d\d", table.text(row, c)) for c in values)):
            continue
        others = {key(table.text(other, end)) for other in rest for end in ends}
        if not any(key(table.text(row, end)) in others for end in ends):
            number = table.row_numbers[row] + 1
            cause = f"row {number} may be a title or a note, since no other has its names"
            raise doubt_range(table, cause, [table.part(rest).extent, table.extent])
