"""Closeness ratings: a chart of letters, whole or one triangle, or a list of pairs."""

import re

from ddflp_core.detect.draft import Clues, Draft, settle
from ddflp_core.detect.headings import says, words
from ddflp_core.detect.starts import scan
from ddflp_core.tables.cells import Cell, is_word, text_of
from ddflp_core.tables.grid import Grid, Patch
from ddflp_core.tables.names import key

# A letter with any reasons: A, a/1,2, E (3), X 4 or I/noise.
RATING = re.compile(r"([A-Z])(?: ?[/(:].*| ?[-,;]? ?\d[\d ,;./&+]*)?", re.I)
LETTERS = "AEIOUX"


def letter_of(cell: Cell) -> str:
    """The rating's capital letter, known or not, or nothing if the cell is no rating."""
    match = RATING.fullmatch(text_of(cell))
    return match[1].upper() if match else ""


def _are_ratings(cells: list[Cell], share: float) -> bool:
    """Whether more than that share of the words are ratings. Numbers may be reasons."""
    letters = [letter_of(cell) for cell in cells if any(map(str.isalpha, text_of(cell)))]
    known = sum(letter in LETTERS for letter in letters if letter)
    return known > 0 and sum(map(bool, letters)) > share * len(letters)


def headed_charts(grid: Grid, clues: Clues) -> list[Draft]:
    """The charts with names down the side, and with those or their numbers along the top."""
    return scan(grid, clues, lambda top, patch: _headed_chart(grid, clues, top, patch))


def _headed_chart(grid: Grid, clues: Clues, top: int, patch: Patch) -> list[Draft]:
    rows, columns = list(range(top + 1, patch[0].stop)), patch[1]
    numbers = [grid.text(row, columns[0]).rstrip(".") for row in rows[:2]]
    if numbers == ["1", "2"] and all(is_word(grid.at(r, columns[0] + 1)) for r in rows[:2]):
        has_names = not any(letter_of(grid.at(row, columns[0] + 1)) for row in rows[:2])
        columns = columns[has_names:]  # the rows are numbered too
    left, *others = columns
    heads = [key(text) for column in others if (text := grid.text(top, column))]
    is_numbered = bool(heads) and all(head.rstrip(".").isdecimal() for head in heads)
    body = {row: [grid.at(row, column) for column in others] for row in rows}
    while rows and not _are_ratings(body[rows[-1]], 0):  # such as a legend
        if key(grid.text(rows[-1], left)) in heads or (is_numbered and str(len(rows)) in heads):
            break
        rows.pop()
    names = {key(grid.text(row, left)) for row in rows}
    is_alike = 2 * len(names.intersection(heads)) > len(heads) or not grid.text(top, left)
    cells = [cell for row in rows for cell in body[row] if cell != grid.at(row, left)]
    if heads and (is_alike or is_numbered) and _are_ratings(cells, 1 / 2):
        return [Draft(grid, [top], rows, columns, clues=clues, form="chart")]
    return []


def bare_charts(grid: Grid, clues: Clues) -> list[Draft]:
    """The charts with no row of names on top: those are down the side, or on the diagonal."""

    def begin(top: int, patch: Patch) -> list[Draft]:
        rows, columns = range(top, patch[0].stop), patch[1]
        cells = [grid.at(row, column) for row in rows for column in columns[1:]]
        cells = [cell for cell in cells if cell not in _diagonal(grid, rows, columns)]
        if 0 <= len(columns) - len(rows) <= 1 and _are_ratings(cells, 2 / 3):
            return [Draft(grid, [], rows, columns, clues=clues, form="chart")]
        return []

    return scan(grid, clues, begin)


def _diagonal(grid: Grid, rows: range, columns: range) -> list[Cell]:
    cells = (grid.at(row, column) for row, column in zip(rows, columns, strict=False))
    return [cell for cell in cells if not letter_of(cell)]


def has_rated_pairs(draft: Draft) -> bool:
    """Whether it has a column of ratings, and two of names."""
    if draft.serving("rating"):
        return True
    rated = _rated_columns(draft)
    if not rated or (draft.heading_rows and letter_of(draft.heading(rated[-1]))):
        return False
    if draft.heading_rows and says(words(draft.heading(rated[-1])), "rating"):
        return len(draft.written) > 2
    ends = [
        c for c in range(draft.columns[0], rated[-1]) if draft.kinds[c].astype(bool).mean() > 3 / 4
    ]
    return len(ends) > 1 and (len(rated) == 1 or len(draft.written) == 3)


def _rated_columns(draft: Draft) -> list[int]:
    headed = draft.free(lambda column: says(words(draft.heading(column)), "rating"))
    by_cells = draft.free(lambda column: _are_ratings(draft.cells(column), 1 / 2))
    return [column for column in headed if column in by_cells] or by_cells or headed


def choose_pairs(draft: Draft) -> list[Draft]:
    """The drafts with the rating, and with the two ends as headed or else the first names."""
    if not draft.serving("rating"):
        draft = draft.take("rating", _rated_columns(draft)[-1])

    def end(field: str, draft: Draft) -> list[Draft]:
        named = draft.free(draft.has_names) or draft.free(draft.is_filled)
        return draft.choose(field, named[:1])

    return settle([draft], lambda each: end("from", each), lambda each: end("to", each))
