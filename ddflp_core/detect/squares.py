"""Squares of numbers without names.

Only its empty diagonal shows where such a square begins. Each placement that covers the numbers
and has an empty diagonal is a reading, unless another explains the blanks far better.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ddflp_core.detect.charts import MOST_LINES
from ddflp_core.detect.draft import Clues, Draft, distinct
from ddflp_core.detect.headings import says
from ddflp_core.detect.starts import MOST_PATCHES
from ddflp_core.detect.totals import square_totals
from ddflp_core.tables.cells import NUMBER, WORD
from ddflp_core.tables.grid import Grid, Mask, patches

ODDS = 100  # a placement is dropped if another is this many times as likely
IDLE_ODDS = 20  # against each department that has no flow at all
MOST_ROWS_ABOVE = 3  # of other numbers, such as the size
UNCLEAR = "it is unclear which of the numbers form the square"


class Cells:
    """What each cell of a grid is to a square, with room for one that ends in blanks."""

    def __init__(self, grid: Grid) -> None:
        kinds = np.pad(grid.kinds, (0, min(grid.height + grid.width, MOST_LINES)))
        self.grid, self.written, self.words = grid, kinds > 0, kinds == WORD
        for row, column in np.argwhere(self.words).tolist():
            self.words[row, column] = not says(grid.at(row, column), "diagonal_mark")
        self.numbers, self.values = kinds == NUMBER, np.zeros(kinds.shape)
        values = grid.values(range(grid.height), range(grid.width))
        self.values[self.numbers] = np.nan_to_num(values[grid.kinds == NUMBER], nan=1)
        # The entries that no word to their left explains, as Shifts explains a 2.
        self.loose = self.written & ~np.logical_or.accumulate(self.words, axis=1)


@dataclass(frozen=True, eq=False)
class Square:
    """A placement. A weak one is only offered."""

    cells: Cells
    rows: list[int]
    columns: list[int]
    is_weak: bool = False

    def of(self, mask: Mask) -> Mask:
        return mask[np.ix_(self.rows, self.columns)]

    @cached_property
    def entries(self) -> Mask:
        """Where something is written off the diagonal."""
        return self.of(self.cells.written) & ~np.eye(len(self.rows), dtype=bool)

    @cached_property
    def blanks(self) -> int:
        """The empty cells off the diagonal, but for a triangle that is all empty."""
        halves = int(np.triu(self.entries).any()) + int(np.tril(self.entries).any())
        return halves * math.comb(len(self.rows), 2) - int(self.entries.sum())

    @cached_property
    def is_marked(self) -> bool:
        """Whether the diagonal is all zeros and marks."""
        diagonal = self.rows, self.columns
        return bool(self.cells.written[diagonal].all() and not self.cells.values[diagonal].any())

    @property
    def has_empty_diagonal(self) -> bool:
        return self.is_marked or not self.cells.written[self.rows, self.columns].any()

    @property
    def places_itself(self) -> bool:
        is_complete = self.has_empty_diagonal and not self.blanks
        return len(self.rows) > 2 and (self.is_marked or is_complete)

    @property
    def is_numeric(self) -> bool:
        """Whether it holds numbers. One stray word among many is left for an error to name."""
        words = int((self.of(self.cells.words) & self.entries).sum())
        allowed = 1 if len(self.rows) > 2 and not self.blanks else 0
        return words <= allowed and bool(self.of(self.cells.numbers).any())

    @property
    def likelihood(self) -> float:
        """The log of the chance of just these blanks, at an unknown density of flows."""
        count, lgamma = self.entries.sum(), math.lgamma
        chance = lgamma(count + 1) + lgamma(self.blanks + 1) - lgamma(count + self.blanks + 2)
        idle = np.count_nonzero(~(self.entries | self.entries.T).any(axis=0))
        return chance - idle * math.log(IDLE_ODDS)


def find_squares(grid: Grid, clues: Clues) -> list[Draft]:
    """The squares that all numbers form or, failing that, those of each patch."""
    stated = clues.stated
    if stated.columns or stated.count_rows or max(grid.height, grid.width) > MOST_LINES:
        return []
    cells = Cells(grid)
    whole = Square(cells, list(range(grid.height)), list(range(grid.width)))
    if stated.range and grid.height == grid.width > 1 and whole.is_numeric:
        return _drafts(whole, clues)
    touching = np.convolve(cells.loose.any(axis=1), [1, 1, 1], "same")[:, None] > 0
    masks = cells.loose, cells.written & ~cells.words & touching
    squares = [square for mask in masks for square in _trimmed(cells, mask)]
    if all(square.is_weak for square in squares):
        squares = [*_in_patches(cells), *squares]
    return distinct(draft for square in squares for draft in _drafts(square, clues))


def _trimmed(cells: Cells, mask: Mask) -> list[Square]:
    """The squares of these entries, or of those below a size, lengths or column numbers."""
    rows, found, unexplained = np.flatnonzero(mask.any(axis=1)), [], []
    size = cells.values[mask][0] if len(rows) and mask[rows[0]].sum() == 1 else None
    for skipped, top in enumerate(rows[: MOST_ROWS_ABOVE + 1]):
        below = mask & (np.arange(len(mask)) >= top)[:, None]
        placements = (_placed(cells, entries) for entries in _without_totals(cells, below))
        for square in itertools.chain.from_iterable(placements):
            has_size = len(square.rows) == size and (skipped == 1 or square.places_itself)
            is_numbered = skipped == 1 and square.places_itself and _counts(square)
            if not skipped or has_size or is_numbered:
                found.append(square)
            elif square.places_itself:
                unexplained.append(replace(square, is_weak=True))
    return found + unexplained[:1] if all(square.is_weak for square in found) else found


def _without_totals(cells: Cells, mask: Mask) -> Iterator[Mask]:
    """The entries, and what remains of them without each line that may be one of totals."""
    yield mask
    rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    values = np.where(mask, cells.values, np.nan)[np.ix_(rows, columns)]
    for kept_rows, kept_columns in square_totals(values):
        rest, inside = np.zeros_like(mask), np.ix_(rows[kept_rows], columns[kept_columns])
        rest[inside] = mask[inside]
        yield rest


def _placed(cells: Cells, mask: Mask) -> list[Square]:
    """The likely placements of a square that has these entries and no other number."""
    others = cells.numbers & ~mask
    squares = [s for s in _covers(cells, mask) if s.is_numeric and not s.of(others).any()]
    width = cells.grid.sheet.written_width
    squares = [square for square in squares if square.columns[-1] < width] or squares
    if marked := [square for square in squares if square.is_marked and len(square.rows) > 2]:
        return marked[:1]
    all_lines = [*range(cells.grid.height)], [*range(cells.grid.width)]
    whole = [replace(s, is_weak=False) for s in squares if (s.rows, s.columns) == all_lines][:1]
    if whole and (mask[0].any() or mask[:, 0].any()):
        return whole  # the file is the square, and has no margin
    best = max((square.likelihood for square in squares), default=0)
    likely = [square for square in squares if square.likelihood > best - math.log(ODDS)]
    return whole + likely if all(square.blanks for square in likely) else likely


def _covers(cells: Cells, mask: Mask) -> Iterator[Square]:
    """The entries with their gaps closed, the whole grid, and a square for each empty diagonal."""
    rows, columns = mask.nonzero()
    closed = Square(cells, np.unique(rows).tolist(), np.unique(columns).tolist())
    top, bottom, left, right = rows.min(), rows.max(), columns.min(), columns.max()
    height, width = bottom - top + 1, right - left + 1
    if 1 < len(closed.rows) == len(closed.columns):
        is_solid = height * width == len(rows)  # and so may have flows on its diagonal
        has_both_halves = closed.entries[0, 1] and closed.entries[1, 0]
        if is_solid or closed.is_marked or (closed.places_itself and has_both_halves):
            yield closed
    spans = [(0, 0, cells.grid.height - 1)] if cells.grid.height == cells.grid.width else []
    crossed = set((columns - rows)[cells.values[mask] != 0].tolist())
    for offset in set(range(left - bottom - 1, right - top + 2)) - crossed:
        spans.append((offset, min(top, left - offset), max(bottom, right - offset)))
    has_zeros = (cells.numbers & (cells.values == 0))[mask].any()  # then no row of it is blank
    for offset, first, last in spans:
        lines = np.arange(first, last + 1)
        if min(first, first + offset) >= 0 and 1 < len(lines) <= MOST_LINES:
            margin = (top - first) + (left - first - offset)
            is_far = margin > 1 or abs(height - width) > max(1, height // 3)
            square = Square(cells, lines.tolist(), (lines + offset).tolist(), is_far)
            if square.has_empty_diagonal and not (has_zeros and len(closed.rows) < height):
                yield square


def _in_patches(cells: Cells) -> Iterator[Square]:
    """The squares that stand apart from other numbers, and are whole without them."""
    for rows, columns in itertools.islice(patches(cells.written), MOST_PATCHES):
        mask = np.zeros_like(cells.written)
        mask[np.ix_(rows, columns)] = True
        others = cells.numbers & cells.loose & ~mask
        is_crowded = others[rows].sum() + others[:, columns].sum() > 1  # they may be more of it
        for square in _trimmed(cells, mask & cells.written & ~cells.words):
            if square.places_itself or square.of(cells.written).all():
                is_small = len(square.rows) < 4 and not square.is_marked
                is_weak = square.is_weak or is_crowded or (is_small and others.any())
                yield replace(square, is_weak=is_weak)


def _counts(square: Square) -> bool:
    """Whether the row above the square numbers its columns, from 0 or from 1."""
    above = square.cells.values[square.rows[0] - 1, square.columns]
    return len(above) > 2 and above[0] in (0, 1) and bool((np.diff(above) == 1).all())


def _drafts(square: Square, clues: Clues) -> list[Draft]:
    """The square's drafts. A row just above it may name its departments."""
    cells, rows, columns = square.cells, square.rows, square.columns
    draft = Draft(cells.grid, (), rows, columns, clues=clues, form="square", rivalry=UNCLEAR)
    draft = draft.doubted(UNCLEAR) if square.is_weak else draft
    if clues.stated.labels is False:
        return [draft]
    if len(names := np.flatnonzero(cells.words[rows, : columns[0]].all(axis=0))):
        draft = draft.doubted("it has names to its left, but not above")
        return [replace(draft, columns=[int(names[-1]), *columns]), draft]
    named = replace(draft, heading_rows=[rows[0] - 1])
    if (cells.written & ~cells.numbers)[rows[0] - 1, columns].all():
        return [one.doubted("it has names above it, but not to its left") for one in (named, draft)]
    return [named if _counts(square) else draft]
