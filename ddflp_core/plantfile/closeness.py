"""A plant's closeness ratings, from a list in its file or from a table."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ddflp_core.detect.draft import Clues
from ddflp_core.detect.kinds import CLOSENESS
from ddflp_core.detect.ratings import letter_of
from ddflp_core.errors import InputError, suggest
from ddflp_core.model.closeness import USUAL_WEIGHTS, Rating
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.keys import PlantKeys, RatingKeys
from ddflp_core.tables.cells import Cell, is_blank, is_number, is_word, text_of
from ddflp_core.tables.loading import PinnedTable
from ddflp_core.tables.names import Names
from ddflp_core.tables.reading import Reading, is_inline

Letters = dict[tuple[str, str], str]  # by two departments' names, in alphabetical order
SECOND_LETTER = re.compile(r"\b([AEIOUX]\b|[aeioux]\)?$)")  # among the reasons, as in E/I


class Entry(NamedTuple):
    """What is typed for a pair of departments, and where."""

    one: str
    other: str
    cell: Cell
    place: str


def read_letters(given: Any, departments: Names, context: Context) -> Letters:
    """Each rated pair's letter. An open list of departments takes in their names."""
    if isinstance(given, list) and not is_inline(given):
        return _letters(list(_inline(given, departments, context)))
    stated = context.validate(Reading, given, "closeness")
    table = context.table(("closeness",), CLOSENESS, Clues(stated, departments))
    is_list = table.reading.form == "list"
    letters = _letters(list(_listed(table, departments)) if is_list else _chart(table, departments))
    found = list(letters.values())
    counts = ", ".join(f"{found.count(each)} {each}" for each in USUAL_WEIGHTS if each in found)
    names = dict.fromkeys(name for pair in letters for name in pair)
    context.tell(table, f"closeness of {len(letters)} pairs ({counts})", names)
    return letters


def ratings(
    letters: Letters, keys: PlantKeys, index: dict[str, int], context: Context
) -> tuple[Rating, ...]:
    """The ratings with their weights, between departments by index."""
    weights = dict(USUAL_WEIGHTS)
    for letter, weight in keys.closeness_weights.items():
        if letter.upper() not in weights:
            cause = f"unknown letter; {suggest(letter, weights)}"
            raise context.refuse(cause, "closeness_weights", letter)
        weights[letter.upper()] = weight
    if keys.closeness_weights and keys.closeness is None:
        raise context.refuse("needs `closeness`, the table of ratings", "closeness_weights")
    if list(weights.values()) != sorted(weights.values(), reverse=True):
        order = ", ".join(f"{letter} {weight:g}" for letter, weight in weights.items())
        warning = f"do not fall from A to X ({order}); only a negative weight keeps a pair apart"
        context.warn(context.place("closeness_weights"), warning)
    if keys.closeness is not None and not letters:
        raise context.refuse("rates no pair", "closeness")
    pairs = sorted((sorted(map(index.__getitem__, pair)), each) for pair, each in letters.items())
    return tuple(Rating(one, other, letter, weights[letter]) for (one, other), letter in pairs)


def _letters(entries: list[Entry]) -> Letters:
    """The letters of the entries. A pair may be rated twice, if both say the same."""
    firsts: dict[tuple[str, str], Entry] = {}
    for entry in entries:
        one, other = sorted(entry[:2])
        letter = letter_of(entry.cell)
        if letter not in USUAL_WEIGHTS or SECOND_LETTER.search(text_of(entry.cell), 1):
            cause = "is no closeness rating; write one of A, E, I, O, U and X, as in A or A/1,2"
            raise InputError(f"{entry.place}: {text_of(entry.cell)[:40]!r} {cause}")
        if one == other:
            cause = "is rated with itself; in a triangle, leave the cells up to the diagonal empty"
            raise InputError(f"{entry.place}: {one!r} {cause}")
        first = firsts.setdefault((one, other), entry)
        if letter != letter_of(first.cell):
            raise InputError(
                f"{entry.place}: {entry.one!r} and {entry.other!r} are rated {letter} here, but "
                f"{letter_of(first.cell)} in {first.place}; a pair has one rating"
            )
    return {pair: letter_of(entry.cell) for pair, entry in firsts.items()}


def _inline(given: list[Any], departments: Names, context: Context) -> Iterator[Entry]:
    for index, item in enumerate(given):
        keys, place = (
            context.validate(RatingKeys, item, "closeness", index),
            context.place("closeness", index),
        )
        one, other = (departments.find(name, place) for name in (keys.one, keys.to))
        yield Entry(one, other, keys.rating, place)


def _listed(table: PinnedTable, departments: Names) -> Iterator[Entry]:
    column = table.required("rating")
    for row in table.rows:
        one, other = (table.find(departments, row, table.required(end)) for end in ("from", "to"))
        if not is_blank(cell := table.grid.at(row, column)):
            yield Entry(one, other, cell, table.grid.place(row, column))


def _chart(table: PinnedTable, departments: Names) -> list[Entry]:
    """The chart's entries, without marks on the diagonal and reasons that mirror a rating."""
    rows, columns = _edges(table, departments)
    entries = []
    for row, one in rows.items():
        for column, (source, cell) in enumerate(_cells(table, row)):
            if is_blank(cell) or not (column or column in columns):  # the row's name
                continue
            if column not in columns:
                raise table.refuse_cell(row, source, f"{text_of(cell)!r} is under no department")
            entries.append(Entry(one, columns[column], cell, table.grid.place(row, source)))
    diagonal = [entry for entry in entries if entry.one == entry.other]
    marks = [letter_of(entry.cell) for entry in diagonal]
    crossed_out = len(diagonal) == len(set(rows.values()) & set(columns.values())) and set(
        marks
    ) == {"X"}
    rated = {(entry.other, entry.one) for entry in entries if is_word(entry.cell)}
    return [
        entry
        for entry in entries
        if not (entry.one == entry.other and (crossed_out or _is_mark(entry)))
        and not (_is_reason(entry.cell) and entry[:2] in rated)
    ]


def _is_mark(entry: Entry) -> bool:
    """Whether a cell of the diagonal only fills it, as a star or the department's name does."""
    return not letter_of(entry.cell) or text_of(entry.cell).casefold() == entry.one.casefold()


def _is_reason(cell: Cell) -> bool:
    return is_number(cell) or not text_of(cell).strip("0123456789 ,;/")


def _cells(table: PinnedTable, row: int) -> Iterator[tuple[int, Cell]]:
    """The row's cells with their columns. In CSV, A/1,2 without quotation marks is still one."""
    has_reasons = False
    for column in table.columns:
        cell = table.grid.at(row, column)
        if not (has_reasons and table.grid.sheet.delimiter == "," and _is_piece(cell)):
            has_reasons = column > 0 and bool(letter_of(cell)) and text_of(cell)[-1].isdecimal()
            yield column, cell


def _is_piece(cell: Cell) -> bool:
    return text_of(cell).rstrip(")").isdecimal()


def _edges(table: PinnedTable, departments: Names) -> tuple[dict[int, str], dict[int, str]]:
    """The departments of the rows and of the columns."""
    grid, rows = table.grid, table.rows
    if not table.heading_rows and all(
        is_word(grid.at(row, k)) and not letter_of(grid.at(row, k)) for k, row in enumerate(rows)
    ):
        names = [table.find(departments, row, k) for k, row in enumerate(rows)]
        return dict(zip(rows, names, strict=True)), dict(enumerate(names))
    rows = [row for row in rows if grid.at(row, 0) is not None or any(map(is_word, grid.rows[row]))]
    names = table.names(departments, rows, [0])  # the rows left out hold only reasons
    by_row, by_number = dict(zip(rows, names, strict=True)), dict(enumerate(names, 1))
    if not table.heading_rows:
        return by_row, by_number
    headed = [column for column in table.columns[1:] if table.heading(column)]
    numbers = [table.heading(column).rstrip(".") for column in headed]
    if any(map(is_word, names)) and set(numbers) <= set(map(str, by_number)) - set(names):
        return by_row, {c: by_number[int(n)] for c, n in zip(headed, numbers, strict=True)}
    return by_row, dict(zip(headed, table.names(departments, [table.top], headed), strict=True))
