"""Where a table may end.

Rows and columns that touch a table are part of it. Beyond a gap, a line goes on with the table
if it plainly belongs, gives a second reading if it only may, and is otherwise left out.
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from ddflp_core.detect.draft import Draft
from ddflp_core.detect.headings import is_known, numbered, says
from ddflp_core.detect.totals import ends_in_total, is_total, mentions_total
from ddflp_core.tables.cells import NUMBER, WORD, Cell, is_word, text_of
from ddflp_core.tables.grid import Grid, Mask, runs
from ddflp_core.tables.names import key, nearly_same
from ddflp_core.tables.steps import names_in

SAMPLE = 50  # rows that show the shape of a list
MOST_NOTES = 2000  # rows of them, before the search for more data stops
MOST_SECTIONS = 3  # that are offered one by one; the rest come all together
PAGE_MARK = re.compile(r"(page|seite|página) \d+", re.I)


class Role(Enum):
    """What a row is to the list above it."""

    DATA = auto()
    PERHAPS_DATA = auto()
    TOTAL = auto()  # or anything else that leaves the list undisturbed, such as a page's heading
    NOTE = auto()  # or a label: data after it may belong to something else
    END = auto()  # another table's heading


def list_rows(draft: Draft, stop: int) -> list[Draft]:
    """A draft for each row above `stop` at which a list may end, the longest first."""
    grid, walk, drafts = draft.grid, Walk(draft), []
    rows, cuts = walk.run(stop)
    for count in len(rows), *cuts[:MOST_SECTIONS]:
        last = (rows[:count] or draft.heading_rows or [0])[-1]
        while (
            grid.filled[last + 1 : last + 2, walk.columns].any() and [last + 1] != rows[count:][:1]
        ):
            last += 1
        ending = replace(draft, rows=rows[:count], edge=(last, 0))
        if cuts:
            row = rows[min(count, cuts[-1])]
            doubt = f"row {grid.row_number(row) + 1} may or may not be part of the table"
            # Data is left out only on the planner's word, but unknown words may well be a note.
            is_free = count == len(rows) or row in walk.unknown_words
            ending = replace(ending, rivalry=doubt) if is_free else ending.doubted(doubt)
        drafts.append(ending)
    return drafts


class Walk:
    """Goes down a list's rows, and finds the role of each."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.grid = draft, draft.grid
        self.columns = slice(draft.columns[0], draft.columns[-1] + 1)
        self.kinds = draft.grid.kinds[:, self.columns]
        self.headings = [self.grid.rows[row][self.columns] for row in draft.heading_rows]
        self.rows: list[int] = []
        self.unknown_words: set[int] = set()  # rows that have nothing else
        self._names: set[str] = set()
        self._rows_named = 0

    def run(self, stop: int) -> tuple[list[int], list[int]]:
        """The rows that may be data, and each count of them after which the list may end."""
        last, after_note, cuts = (self.draft.heading_rows or [self.draft.top - 1])[-1], False, []
        for row in (np.flatnonzero(self.kinds[last + 1 : stop].any(axis=1)) + last + 1).tolist():
            cells = self.grid.rows[row][self.columns]
            touches = not after_note and (
                row <= last + self.grid.spacing or self.draft.stated.range
            )
            role = (
                self._touching(row, cells) if touches else self._apart(row, cells, row - last - 1)
            )
            if role == Role.END or row > (self.rows or [row])[-1] + MOST_NOTES:
                break
            if self.rows and (role == Role.PERHAPS_DATA or (role == Role.DATA and after_note)):
                cuts.append(len(self.rows))
            if role in (Role.DATA, Role.PERHAPS_DATA):
                self.rows.append(row)
            if role != Role.TOTAL or touches:
                last, after_note = row, role == Role.NOTE
        return self.rows, cuts

    def _touching(self, row: int, cells: list[Cell]) -> Role:
        """The role of a row that directly follows one of the list's."""
        knows = self.draft.clues.knows
        if cells in self.headings or self._is_total(row):
            return Role.TOTAL
        if len(cells) - cells.count(None) > 1:
            if self._is_heading(cells[0]) and self._is_heading(cells[1]):
                return Role.PERHAPS_DATA
            return Role.NOTE if _is_footer(cells[0]) else Role.DATA
        text = next(text_of(cell) for cell in cells if cell is not None)
        if PAGE_MARK.match(text):
            return Role.TOTAL
        is_sentence = (
            (":" in text or text.count(" ") > 2) and not knows(text) and self.draft.columns[1:]
        )
        is_last = np.count_nonzero(self.kinds[row + 1 : row + 2]) < 2 or self._is_total(row + 1)
        return Role.NOTE if is_sentence and is_last else Role.DATA

    def _is_total(self, row: int) -> bool:
        cells = self.grid.rows[row][self.columns][:2]
        return any(is_total(cell) and not self.draft.clues.knows(cell) for cell in cells)

    def _apart(self, row: int, cells: list[Cell], gap: int) -> Role:
        """The role of a row after `gap` empty rows, or after a note."""
        kinds, above = self.kinds[row], self.kinds[self.rows[-SAMPLE:]]
        if any(mentions_total(cell) and not self.draft.clues.knows(cell) for cell in cells[:2]):
            return Role.TOTAL
        if cells in self.headings or _is_footer(cells[0]):
            return Role.NOTE
        if np.count_nonzero(kinds) == 1:  # a label, unless a name may stand alone
            may_stand_alone = above.all(axis=0).sum() < 2 or self.draft.clues.products
            return Role.DATA if may_stand_alone and self._is_familiar(cells) else Role.NOTE
        if not self.rows:
            return Role.DATA
        is_numeric = (above == NUMBER).sum(axis=0) > (above == WORD).sum(axis=0)
        is_worded = (above == WORD).any(axis=0) & ~(above == NUMBER).any(axis=0)
        clashes, fits = (kinds[is_numeric] == WORD).sum(), NUMBER not in kinds[is_worded]
        has_headings = any(map(self._is_heading, cells)) and (clashes or NUMBER not in kinds)
        if clashes > 1 or has_headings:
            return Role.END
        if self._is_familiar(cells):
            follows_note = self.kinds[self.rows[-1] + 1 : row].any()
            return Role.DATA if fits or not follows_note else Role.NOTE
        if clashes:
            return Role.END
        return self._with_new_names(row, above, gap) if fits else Role.NOTE

    def _with_new_names(self, row: int, above: Mask, gap: int) -> Role:
        """The role of a row that has the list's kinds of cell, and none of its names."""
        draft, kinds, body = self.draft, self.kinds[row], self.draft.keep(self.rows[-SAMPLE:])
        closed = [
            names for names in (draft.clues.departments, draft.clues.products) if names.closed
        ]
        named = list(filter(body.has_names, draft.columns))
        is_after_total = len(kinds) == 2 and any(map(self._is_total, range(self.rows[-1] + 1, row)))
        if is_after_total or any(
            all(n in names for n in body.keys(c)) for names in closed for c in named
        ):
            return Role.NOTE
        if NUMBER not in above and kinds[0]:
            self.unknown_words.add(row)
            return Role.END if NUMBER in self.kinds[row + 1 : row + 2] else Role.PERHAPS_DATA
        section = range(row, row + len(runs(self.kinds[row : row + SAMPLE].any(axis=1))[0]))
        if (
            len(section) == 1
            and WORD not in kinds[1:]
            and ends_in_total(draft.keep([*self.rows, row]))
        ):
            return Role.TOTAL
        count, numbers = np.count_nonzero(kinds), np.count_nonzero(kinds == NUMBER)
        is_complete = kinds[1:][above.all(axis=0)[1:]].all()
        # One row with one number may as well be a footer, such as Plant,North,2027.
        is_plain = gap == 1 and (count > 2 or numbers > 1) and numbers * len(section) > 1
        if (
            is_plain
            and sum(not draft.is_unknown(c) or draft.rank(c, "x") for c in draft.columns) > 1
        ):
            return Role.DATA
        if numbers and is_complete and self._has_names_in(section, WORD not in above):
            return Role.DATA
        return Role.PERHAPS_DATA if sum([count > 2, numbers > 0, is_complete]) > 1 else Role.NOTE

    def _has_names_in(self, rows: range, are_numbers: bool) -> bool:
        """Whether the rows have names of the list, which may be its first columns' numbers."""
        if not are_numbers:
            return any(self._is_familiar(self.grid.rows[row][self.columns]) for row in rows)
        ends = self.draft.columns[:2]
        return not _names(self.grid, rows[:1], ends).isdisjoint(_names(self.grid, self.rows, ends))

    def _is_familiar(self, cells: list[Cell]) -> bool:
        """Whether a word is in an earlier row, is known, or is nearly a known product."""
        rows, self._rows_named = self.rows[self._rows_named :], len(self.rows)
        for cell in {cell for row in rows for cell in self.grid.rows[row][self.columns]}:
            self._names |= names_in(cell)
        clues, words = self.draft.clues, [text_of(cell) for cell in cells if is_word(cell)]
        if any(clues.knows(word) or names_in(word) & self._names for word in words):
            return True
        return any(nearly_same(*pair) for pair in itertools.product(words, clues.products.names))

    def _is_heading(self, cell: Cell) -> bool:
        is_known_word = isinstance(cell, str) and cell[0].isalpha() and is_known(cell)
        return is_known_word and not (self.draft.stated.range or self._is_familiar([cell]))


def _is_footer(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[0].isalpha() and says(cell, "footer")


def _names(grid: Grid, rows: Iterable[int], columns: Sequence[int]) -> set[str]:
    return {key(grid.text(row, column)) for row in rows for column in columns}


def doubt_bare_ends(draft: Draft, ends: Sequence[int]) -> list[Draft]:
    """The drafts of a list without headings, whose first or last row may be Plant,North,2027."""
    grid, rows = draft.grid, list(draft.rows)
    if draft.heading_rows or draft.stated.range or len(rows) < 3:
        return [draft]
    for row, rest in (rows[0], rows[1:]), (rows[-1], rows[:-1]):
        has_year = any(re.fullmatch(r"(19|20)\d\d", grid.text(row, c)) for c in draft.columns)
        is_apart = min(abs(row - rest[0]), abs(row - rest[-1])) > grid.spacing
        if (has_year or is_apart) and _names(grid, [row], ends).isdisjoint(
            _names(grid, rest, ends)
        ):
            doubt = f"row {grid.row_number(row) + 1} may be a note, since no other has its names"
            return [draft.keep(rest).doubted(doubt), draft.doubted(doubt)]
    return [draft]


def list_columns(grid: Grid, top: int, bottom: int, left: int) -> Iterator[tuple[range, bool]]:
    """The columns that a list with a cell in column `left` may have, the fewest first.

    With each comes whether it takes in what looks like another table, which begins with names.
    """
    kinds = grid.kinds[top : bottom + 1]
    stripes = [stripe for stripe in runs(kinds.any(axis=0)) if stripe[-1] >= left]
    first, last, is_foreign = stripes[0][0], stripes[0][-1], False
    for stripe in stripes[1:]:
        cells = kinds[:, stripe]
        if np.count_nonzero(cells) == 1 and " " in grid.text(top + int(cells.argmax()), stripe[0]):
            continue  # a note
        word, number = numbered(grid.at(top, last)) or ("", 0)
        is_next_step = bool(word) and numbered(grid.at(top, stripe[0])) == (word, number + 1)
        has_names = last > first and WORD in cells[1:, 0] and not is_next_step
        if has_names or stripe[0] > last + 2 or not (cells[0].any() and cells[-1].any()):
            yield range(first, last + 1), is_foreign
        last, is_foreign = stripe[-1], is_foreign or (has_names and len(stripe) > 1)
    yield range(first, last + 1), is_foreign


def chart_lines(lines: Mapping[int, list[Cell]], opposite: list[Cell], spacer: float) -> list[int]:
    """Which rows, or columns, are a chart's. Each line begins with its label.

    Beyond a gap it goes on at a name that only the `opposite` edge has so far, and beyond up to
    `spacer` empty lines at any numbers with a label.
    """
    found: list[int] = []
    passed: list[int] = []  # lines beyond a gap, which count if one that touches them does
    names = {key(text_of(cell)) for cell in opposite} - {""}
    missing = set(names)
    for index, line in lines.items():
        label, words = key(text_of(line[0])), sum(map(is_word, line[1:]))
        gap = index - found[-1] - 1 if found else 0
        is_missing = label in missing and words < 3  # one on the diagonal, and one a note
        if all(cell is None for cell in line):
            passed = []
        elif not gap or is_missing or (gap <= spacer and label and any(line[1:]) and not words):
            found += [*passed, index]
            passed = []
            missing.discard(label)
        elif label in names or words or not label:
            break
        else:
            passed.append(index)
    return found
