"""Where tables may begin: below the titles of each patch of cells, under one heading row or two."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ddflp_core.detect.draft import Clues, Draft, Step, distinct, settle
from ddflp_core.detect.ends import list_columns, list_rows
from ddflp_core.detect.headings import FIELDS, is_known, rank
from ddflp_core.errors import InputError
from ddflp_core.tables.cells import NUMBER, WORD, BrokenCell, is_number, is_word, text_of
from ddflp_core.tables.grid import Grid, Patch, patches
from ddflp_core.tables.names import key
from ddflp_core.tables.table import UNIT

MOST_TITLE_ROWS = 12
MOST_PATCHES = 200  # in which a table is looked for, on one sheet
PREVIEW = 60  # rows by which a table is recognised


def scan(grid: Grid, clues: Clues, begin: Callable[[int, Patch], list[Draft]]) -> list[Draft]:
    """The drafts that `begin` gives for the first row of each patch in which a table begins."""
    found: list[Draft] = []
    taken = np.zeros_like(grid.filled)
    free = (patch for patch in patches(grid.filled) if not taken[patch[0][0], patch[1][0]])
    for rows, columns in itertools.islice(free, MOST_PATCHES):
        if len(columns) == 1 and grid.filled[: rows.start][-1:, columns.stop :].any():
            rows = range(rows.start - 1, rows.stop)  # names under an empty corner
        tops = (r for r in rows[:MOST_TITLE_ROWS] if not _is_setting(grid, clues, r, columns[0]))
        if drafts := next(filter(None, (begin(top, (rows, columns)) for top in tops)), []):
            top, bottom = drafts[0].top, max(draft.bottom for draft in drafts)
            right = max(draft.columns[-1] for draft in drafts)
            # A table of its own may begin where the heading stands again.
            inside = [
                row
                for row in range(top, bottom + 1)
                if row == top or grid.rows[row] != grid.rows[top]
            ]
            taken[inside, drafts[0].columns[0] : right + 1] = True
            found += drafts
    return found


@dataclass(frozen=True)
class ListForm:
    """A kind of list: the test that recognises its first rows, and the steps that settle it."""

    recognise: Callable[[Draft], object]
    steps: tuple[Step, ...]

    def __call__(self, grid: Grid, clues: Clues) -> list[Draft]:
        return scan(grid, clues, lambda top, patch: self._begin(grid, clues, top, patch))

    def _begin(self, grid: Grid, clues: Clues, top: int, patch: Patch) -> list[Draft]:
        """The drafts of a list whose first row is `top`. A wider one must be sure to count."""
        found: list[Draft] = []
        for columns, is_foreign in _widths(grid, clues, top, patch):
            sure = [draft for draft in found if draft.is_sure]
            if is_foreign and sure and all(draft.heading_rows for draft in found):
                break
            drafts = self._settled(Draft(grid, (), [top], columns, clues=clues))
            if any(draft.is_sure for draft in drafts):
                found = _as_rivals(sure, drafts, is_foreign)
            elif not (sure or (is_foreign and found)):
                found = distinct(found + drafts)
        later = [row for draft in found[:1] for row in draft.rows if row > patch[0][-1]]
        if grid.filled[later, patch[1].stop :].any():  # rows below a gap are longer
            return self._begin(grid, clues, top, (range(top, later[-1] + 1), patch[1])) or found
        return found

    def _settled(self, start: Draft) -> list[Draft]:
        for draft in _headings(start):
            preview = list_rows(draft, draft.top + PREVIEW)[0]
            if preview.written and self.recognise(preview):
                return distinct(
                    settle(list_rows(draft, draft.grid.height), _check_top, *self.steps)
                )
        return []


def _widths(grid: Grid, clues: Clues, top: int, patch: Patch) -> Iterator[tuple[range, bool]]:
    bottom, columns = patch[0][-1], patch[1]
    if clues.stated.range:
        written = np.flatnonzero(grid.filled[top:].any(axis=0)).tolist()
        return iter([(range(written[0], written[-1] + 1), False)])
    below = grid.filled[top + 1 : top + PREVIEW, columns.start :]
    is_row = below[:, : len(columns)].any(axis=1) & (below.sum(axis=1) > 1)
    if bottom == top and is_row.any():  # one row shows too little
        bottom += 1 + int(is_row.argmax())
    return list_columns(grid, top, bottom, columns[0])


def _as_rivals(narrow: list[Draft], wide: list[Draft], is_foreign: bool) -> list[Draft]:
    """The narrow drafts, and the wide ones too if those use further columns."""
    wide = distinct(narrow + wide)[len(narrow) :]
    if not (narrow and wide):
        return narrow + wide
    doubt = f"the columns after {narrow[0].grid.letter(narrow[0].columns[-1])} may be part of it"
    narrow = narrow if is_foreign else [draft.doubted(doubt) for draft in narrow]
    return [replace(draft, rivalry=doubt) for draft in wide] + narrow


def _headings(start: Draft) -> Iterator[Draft]:
    """The draft under each heading that it may have, with the columns that the planner names."""
    top, stated = start.top, start.stated
    filled = start.grid.filled[top : top + PREVIEW, start.columns].any(axis=1)
    rows = [top + index for index in np.flatnonzero(filled).tolist()]
    is_title = int(start.grid.filled[top, start.columns].sum()) < min(2, len(start.columns))
    counts = [] if is_title else [1, 0]
    if stated.heading_rows is not None:
        counts = [stated.heading_rows]
    elif len(rows) > 2 and _has_two_heading_rows(start, rows[1], is_title):
        counts.insert(0, 2)
    for count in counts:
        draft = replace(start, heading_rows=rows[:count], rows=[] if count else [top])
        with suppress(InputError):  # the planner is told why, if no other heading serves
            yield replace(draft, fields=draft.resolve(stated.columns))


def _is_setting(grid: Grid, clues: Clues, row: int, left: int) -> bool:
    """Whether the row is a title such as Plant:,North or Year,2027."""
    cells = [text_of(cell) for cell in grid.rows[row][left:] if cell is not None]
    if len(cells) != 2 or clues.knows(cells[0]) or rank(cells[0], "product"):
        return False
    below = grid.filled[row + 1 : row + PREVIEW, left:]
    is_narrower = below[below.any(axis=1)][:1, 1:].sum() > 1  # a heading's corner may be empty
    has_colon = cells[0].endswith(":") and not cells[1].endswith(":")
    return has_colon or (is_word(cells[0]) and is_number(cells[1]) and is_narrower)


def _check_top(draft: Draft) -> list[Draft]:
    """A broken heading could have named any field, and a title with numbers may be a faulty row."""
    grid, top = draft.grid, draft.top
    for row, column in itertools.product(draft.heading_rows, draft.columns):
        if isinstance(cell := grid.at(row, column), BrokenCell):
            return draft.fail(f"the heading in {grid.address(row, column)} {cell.cause}")
    if (
        draft.heading_rows
        or not top
        or draft.stated.range
        or any(map(draft.clues.knows, grid.rows[top]))
    ):
        return [draft]
    above, first = grid.kinds[top - 1 : top + 1, draft.written]
    if NUMBER in above and np.count_nonzero(above == first) >= max(2, len(first) - 1):
        return [draft.doubted(f"row {grid.row_number(top)} may be part of the table")]
    return [draft]


def _has_two_heading_rows(start: Draft, second: int, is_title: bool) -> bool:
    """Whether the second row adds to the first: units, a translation, or a group's members."""
    grid, top = start.grid, start.top
    upper = {column: grid.text(top, column) for column in start.columns}
    lower = {c: text for c in upper if (text := grid.text(second, c)) not in ("", upper[c])}
    if not lower or WORD not in grid.kinds[top : second + 1, start.columns]:
        return False
    below = grid.kinds[second + 1 : top + PREVIEW].T
    over_numbers = {c for c in lower if NUMBER in below[c][below[c] > 0][:1]}
    units = {column for column in lower if UNIT.fullmatch(lower[column])}
    worded = {c for c in over_numbers - units if is_word(upper[c]) and is_word(lower[c])}
    wrapped = {column for column in worded if is_known(f"{upper[column]} {lower[column]}")}
    if all(upper[column] and not is_number(text) for column, text in lower.items()):
        same = (any(rank(upper[c], f) and rank(lower[c], f) for f in FIELDS) for c in lower)
        are_units = set(lower) == units or (set(lower) == over_numbers and min(upper) not in lower)
        if not is_title and (are_units or (over_numbers and all(same))):
            return True
    spanned: set[int] = set()  # by an upper cell to their left
    for column in lower:
        if not upper[column] and (upper.get(column - 1) or column - 1 in spanned):
            spanned.add(column)
    unexplained = [c for c in lower.keys() - wrapped - units if upper[c] and c + 1 not in spanned]
    has_single = any(bool(upper[c]) != (c in lower) for c in upper.keys() - spanned)
    return not unexplained and bool(wrapped or (spanned and has_single and not is_title))


def is_wide_enough(draft: Draft) -> bool:
    """Whether the heading has as many cells as the rows below it, which a title has not.

    One that is known may lack a cell.
    """
    counts = np.count_nonzero(draft.kinds[draft.columns, :3], axis=0)
    is_plain = not all(map(draft.is_unknown, draft.columns))
    return sum(map(bool, map(draft.heading, draft.columns))) + is_plain >= min(counts, default=0)


def is_named_by_heading(draft: Draft) -> bool:
    """Whether the planner names a column by a heading that the draft has, and not by its letter."""
    names = {key(name) for names in draft.stated.columns.values() for name in names}
    letters = {key(draft.grid.letter(column)) for column in draft.serving(*draft.fields)}
    return bool(names - letters)
