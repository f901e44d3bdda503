"""From-to charts and distance tables, with names along the top and down the side."""

import itertools
import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ddflp_core.detect.draft import Clues, Draft, distinct, settle
from ddflp_core.detect.ends import chart_lines
from ddflp_core.detect.headings import FIELDS, PLAIN, is_attribute, is_known, rank, says, words
from ddflp_core.detect.starts import scan
from ddflp_core.detect.totals import is_total, mentions_total, summing_lines
from ddflp_core.errors import listed
from ddflp_core.model.arrays import Floats
from ddflp_core.model.limits import LIMITS
from ddflp_core.tables.cells import NUMBER, WORD, is_number, is_word, text_of
from ddflp_core.tables.grid import Grid, Patch
from ddflp_core.tables.names import key, nearly_same, squeezed

MOST_LINES = 2 * LIMITS["locations"]  # enough to tell a planner that a chart is too large
MEASURES = re.compile(r"\b(m2|m²|sq ?m|sq ?ft|kg|of total|max|min)\b", re.I)


@dataclass(frozen=True, eq=False)
class Line:
    """A chart's row or column. Its values run along the other edge."""

    index: int
    label: str
    values: Floats
    has_numbers: bool

    @property
    def name(self) -> str:
        return key(self.label)


def _edges(draft: Draft) -> tuple[list[Line], list[Line]]:
    """The rows and the columns."""
    left, *columns = draft.columns
    values, is_numeric = draft.grid.values(draft.rows, columns), draft.kinds[columns] == NUMBER
    side = map(Line, draft.rows, map(text_of, draft.cells(left)), values, is_numeric.any(axis=0))
    top = map(Line, columns, map(draft.heading, columns), values.T, is_numeric.any(axis=1))
    return list(side), list(top)


def _without(draft: Draft, rows: list[Line], columns: list[Line]) -> Draft:
    draft = draft.keep(sorted(set(draft.rows) - {line.index for line in rows}))
    return replace(draft, columns=sorted(set(draft.columns) - {line.index for line in columns}))


def _alone(edge: list[Line], other: list[Line], clues: Clues) -> list[Line]:
    """The lines whose names are neither on the other edge nor known."""
    opposite = {line.name for line in other if not is_total(line.label)} - {""}
    return [line for line in edge if line.name not in opposite and not clues.knows(line.label)]


def shared_names(draft: Draft) -> list[str]:
    """The names on both edges."""
    side, top = set(draft.keys(draft.columns[0])), map(draft.heading, draft.columns[1:])
    return [name for name in map(key, top) if name and name in side and not is_total(name)]


def find_charts(grid: Grid, clues: Clues) -> list[Draft]:
    """Every chart on the grid, however few names its two edges share."""
    if clues.stated.labels is False or clues.stated.columns or clues.stated.count_rows:
        return []

    def begin(top: int, patch: Patch) -> list[Draft]:
        rows, columns = patch
        left = columns[int(grid.filled[top : rows.stop, columns].any(axis=0).argmax())]
        labels = [cell for cell in grid.rows[top][left + 1 :] if cell is not None]
        if len(set(labels)) < 0.9 * len(labels) and not any(map(is_word, labels)):
            return []  # a row of values, which is quicker to see than to outline
        drafts = [_outline(grid, clues, top, left)]
        if len(shared_names(drafts[0])) < 2:
            # The names may stand beside a caption or a numbering, or further left below a gap.
            corners = [*range(max(left - 3, 0), left)] if top == rows[-1] else [left + 1]
            others = (_outline(grid, clues, top, corner) for corner in corners)
            least = 0 if top == rows[-1] else 1
            drafts = [draft for draft in others if len(shared_names(draft)) > least] + drafts
        outline = next(filter(_has_names, drafts), None)
        return _settled(outline) if outline else []

    return scan(grid, clues, begin)


def _settled(outline: Draft) -> list[Draft]:
    """The chart's drafts, and those with columns beyond a wide gap, which may only receive."""
    grid, narrow = outline.grid, settle([outline], *STEPS)
    if outline.columns[-1] == grid.width - 1:
        return narrow
    wide = _outline(grid, outline.clues, outline.top, outline.columns[0], spacer=math.inf)
    drafts = narrow if wide.columns == outline.columns else narrow + settle([wide], *STEPS)
    if len(drafts := distinct(drafts)) <= len(narrow):
        return narrow
    doubt = f"the columns after {grid.letter(outline.columns[-1])} may be part of it"
    return [draft.doubted(doubt) for draft in drafts]


def _outline(grid: Grid, clues: Clues, top: int, left: int, spacer: float = 1) -> Draft:
    """The draft with all lines that a chart with this corner would have, its totals too."""
    below = range(top + 1, min(grid.height, top + MOST_LINES))
    beside = range(left + 1, min(grid.width, left + MOST_LINES))
    down, across = (math.inf, math.inf) if clues.stated.range else (grid.spacing - 1, spacer)

    def find_rows(columns: list[int]) -> list[int]:
        lines = {row: [grid.at(row, column) for column in (left, *columns)] for row in below}
        return chart_lines(lines, [grid.at(top, column) for column in columns], down)

    rows = find_rows(list(beside))
    lines = {column: [grid.at(row, column) for row in (top, *rows)] for column in beside}
    columns = chart_lines(lines, [grid.at(row, left) for row in below], across)
    rows = find_rows(columns)
    edge = max(rows, default=top), max(columns, default=left)
    return Draft(grid, [top], rows, [left, *columns], clues=clues, form="chart", edge=edge)


def _has_names(draft: Draft) -> bool:
    """Whether the first row and column are names around a body of numbers."""
    if not draft.rows or len(draft.columns) < 2 or not draft.first(draft.columns[0]):
        return False
    first, shared = list(draft.kinds[draft.columns[1:], 0]), shared_names(draft)
    most_words = max(2, len(first) // 2) if shared or NUMBER in first else 1
    if first.count(WORD) > most_words:
        return False  # the next row is the heading
    side, top = ([line.name for line in edge] for edge in _edges(_drop_notes(draft)[0]))
    if not (side and top and (shared or len(top) > 1)) or not (top[0] or shared):
        return False
    if draft.stated.labels or (any(map(is_word, top)) and any(map(is_word, side))):
        return True
    return _is_numbered(draft, *([*filter(is_number, names)] for names in (side, top)))


def _is_numbered(draft: Draft, side: list[str], top: list[str]) -> bool:
    """Whether a first row and column of numbers may be names."""
    corner, counts = draft.heading(draft.columns[0]), top == [str(k + 1) for k in range(len(top))]
    if len(top) < 2 or not side or len(set(top)) < len(top) or len(set(side)) < len(side):
        return False
    if is_word(corner):  # unless it is a mark on the diagonal
        return corner != draft.first(draft.columns[1]) and not set(side).isdisjoint(top)
    if corner:  # a spreadsheet shows the copy of an empty corner as 0
        values = draft.grid.values(draft.rows, draft.columns[1:])
        is_asymmetric = side == top and len(top) > 3 and not np.array_equal(values, values.T)
        return corner == "0" and counts and is_asymmetric
    return set(side) == set(top) or (counts and len(set(side) - set(top)) < 2)


def _drop_notes(draft: Draft) -> list[Draft]:
    """Leave out lines on one edge alone that have no numbers, or are named as totals or facts."""

    def notes(edge: list[Line], other: list[Line]) -> list[Line]:
        alone, across = _alone(edge, other, draft.clues), _alone(other, edge, draft.clues)
        is_square = len(alone) == 1 or all(is_total(n.label) or not n.has_numbers for n in across)
        plain = [line for line in alone if mentions_total(line.label) or not line.has_numbers]
        facts = [line for line in alone if is_square and _is_fact(line.label)]
        # What follows a fact may be another, which `_doubt_figures` asks about.
        last = max((line.index for line in alone if line not in plain + facts), default=-1)
        return plain + [line for line in facts if line.index > last or line is edge[0]]

    side, top = _edges(draft)
    return [_without(draft, notes(side, top), notes(top, side))]


def _is_fact(label: str) -> bool:
    """Whether the label is such as Area m2, No. or %, and not Paint area or Stock room."""
    rest = MEASURES.sub("", label).strip(" ()[]")
    is_place = key(rest) in ("stock", "scrap", "inventory")
    return len(rest.split()) < 2 and is_attribute(rest) and not is_place


def _drop_totals(draft: Draft) -> list[Draft]:
    """Leave out a first or last line that sums the others, in whatever language it is named."""
    side, top = _edges(draft)
    in_rows, in_columns = _summing(side), _summing(top)
    totals = {name for name in in_rows | in_columns if in_rows.get(name) or in_columns.get(name)}
    columns = {line.name: line.index for line in top}
    diagonal = {n.name: draft.grid.at(n.index, columns[n.name]) for n in side if n.name in columns}
    for name in totals & diagonal.keys():
        # Among three departments with equal flows, each sums the others.
        is_usual = list(diagonal.values()).count(diagonal[name]) > 1
        is_chance = is_usual and (max(len(side), len(top)) < 4 or diagonal[name] is not None)
        if is_chance or name not in in_rows or name not in in_columns:
            totals.remove(name)
    totals = {name for name in totals if not draft.clues.knows(name)}
    return [_without(draft, *([n for n in edge if n.name in totals] for edge in (side, top)))]


def _summing(edge: list[Line]) -> dict[str, bool]:
    sums = summing_lines(np.array([line.values for line in edge]))
    return {edge[index].name: is_plain for index, is_plain in sums.items()}


def _doubt_figures(draft: Draft) -> list[Draft]:
    """Lines on one edge alone are departments that only send or receive, or other figures."""
    side, top = _edges(draft)
    if draft.stated.labels or not shared_names(draft):
        return [draft]
    rows, columns = _figures(side, top, draft.clues), _figures(top, side, draft.clues)
    labels = listed(repr(line.label) for line in rows + columns)
    doubted = draft.doubted(f"{labels} may be departments, or other figures beside the chart")
    if labels:
        return [_without(doubted, rows, columns), doubted]
    senders, receivers = _alone(side, top, draft.clues), _alone(top, side, draft.clues)
    if bool(senders) == bool(receivers):
        return [draft]
    labels = listed(repr(line.label) for line in senders + receivers)
    advice = "if it is none, leave it out by `range`"
    return [draft.warned(f"{labels}: on one edge only, but read as a department; {advice}")]


def _figures(edge: list[Line], other: list[Line], clues: Clues) -> list[Line]:
    """The lines on this edge alone that are unlike departments, and all that follow one such."""
    alone = _alone(edge, other, clues)
    inner = [line for line in edge if line not in alone]
    is_numbered = not any(is_word(line.label) for line in inner)
    unlike = [n for n in alone if _is_fact(n.label) or (is_numbered and is_word(n.label))]
    if not _alone(other, edge, clues):  # the square is whole without them
        unlike += [line for line in alone if _is_unlike(line, inner)]
    first = min((line.index for line in unlike if line.index > inner[-1].index), default=math.inf)
    return [line for line in alone if line in unlike or line.index > first]


def _is_unlike(line: Line, departments: list[Line]) -> bool:
    """Whether the line's label or numbers are of another kind than the departments'."""
    values, flows = np.nan_to_num(line.values), np.nan_to_num([n.values for n in departments])
    if len(line.label) > 2 and any(rank(line.label, field) == PLAIN for field in FIELDS):
        return True
    has_one_half = not (np.tril(flows, -1).any() and np.triu(flows, 1).any())
    is_triangle = has_one_half and np.mean(flows > 0) > 0.2  # whose last column is full
    is_next = is_triangle or max(len(n.label) for n in (*departments, line)) < 3  # as D after C
    is_full_or_lone = len(values) > 2 and (values.all() or (values[0] and not values[1:].any()))
    is_figure = line.index > departments[-1].index and is_full_or_lone and not is_next
    return bool(is_figure or ((values % 1).any() and not (flows % 1).any()))


def _doubt_names(draft: Draft) -> list[Draft]:
    """Names on one edge only may be misspelt or shortened, or the table may be no chart."""
    side, top = _edges(draft)
    beside, above = _alone(side, top, Clues(draft.stated)), _alone(top, side, Clues(draft.stated))
    if draft.stated.labels or draft.clues.departments.closed or not above:
        return [draft]
    is_paired = [*map(side.index, beside)] == [*map(top.index, above)] and len(side) == len(top)
    if is_paired and not np.nansum([line.values[k] for k, line in enumerate(side)]):
        doubt = f"{beside[0].label!r} is not among the columns, but {above[0].label!r} is"
        draft = draft.doubted(f"{doubt}; spell them alike, or say whether they are one or two")
        return [replace(draft, form="square", heading_rows=()), draft]
    slips = itertools.starmap(_slip, itertools.product(beside[:100], above[:100]))
    doubt = next(filter(None, slips), "")
    is_usual = _corner_ends(draft) or not draft.heading(draft.columns[0])
    is_usual = is_usual and not any(is_known(line.label) for line in above)
    if not is_usual and len(shared_names(draft)) <= _has_words(draft):
        doubt = "hardly a name stands both along the top and down the side"
    return [draft.doubted(doubt) if doubt else draft]


def _has_words(draft: Draft) -> bool:
    """Whether the body has a word other than a mark for the diagonal."""
    body = (cell for column in draft.columns[1:] for cell in draft.cells(column))
    return any(is_word(cell) and not says(cell, "diagonal_mark") for cell in body)


def _slip(row: Line, column: Line) -> str:
    """A doubt, if one name is the other misspelt. Picking and Packing are two."""
    one, other = sorted(squeezed(row.label)), sorted(squeezed(column.label))
    if not nearly_same(row.label, column.label) or (len(one) == len(other) and one != other):
        return ""
    return f"{row.label!r} is not among the columns, but {column.label!r} is; spell them alike"


def _corner_ends(draft: Draft) -> list[str]:
    corner = words(draft.heading(draft.columns[0])).split()
    return [end for word in corner for end in ("from", "to") if rank(word, end)]


def _choose_origins(draft: Draft) -> list[Draft]:
    """Rows are origins, unless the corner or a caption says that the columns are."""
    grid, left, ends = draft.grid, draft.columns[0], _corner_ends(draft)
    corner, values = draft.heading(left).casefold(), grid.values(draft.rows, draft.columns[1:])
    is_one_way = not (np.tril(values, -1).any() and np.triu(values, 1).any())
    is_mirrored = np.array_equal(values, values.T) or (draft.clues.are_distances and is_one_way)
    if draft.form != "chart" or draft.stated.origins or is_mirrored:
        return [draft]
    above = any(rank(grid.at(draft.top - 1, c), "from") == PLAIN for c in draft.columns[1:])
    beside = any(rank(grid.at(row, left - 1), "to") == PLAIN for row in draft.rows)
    has_backslash = ends == ["to", "from"] and re.search(r"\w ?\\", corner)
    is_captioned = (above or beside) and ends[:1] != ["from"]
    if has_backslash or is_captioned or re.search(r"to\W*↓|from\W*→", corner):
        return [replace(draft, options={"origins": "columns"})]
    says_rows = re.search(r"to\W*→|from\W*↓", corner) or rank(grid.at(draft.top + 1, left), "from")
    if ends[:1] == ["to"] and not says_rows:
        doubt = f"the corner {draft.heading(left)!r} leaves open where the flows begin"
        return [draft.doubted(doubt, origins=origins) for origins in ("rows", "columns")]
    return [draft]


STEPS = _drop_notes, _drop_totals, _doubt_figures, _doubt_names, _choose_origins
