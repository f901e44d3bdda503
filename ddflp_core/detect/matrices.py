"""Flows or distances between pairs, in whichever form a table gives them."""

import re

import numpy as np

from ddflp_core.detect.charts import find_charts, shared_names
from ddflp_core.detect.draft import Clues, Draft, Step
from ddflp_core.detect.pairs import could_be_list, is_headed_list
from ddflp_core.detect.squares import find_squares
from ddflp_core.detect.starts import ListForm
from ddflp_core.tables.cells import NUMBER, is_word
from ddflp_core.tables.grid import Grid

RATING = re.compile(r"[AEIOU][+-]?(/?\d+)?")


def labelled_matrices(steps: tuple[Step, ...], grid: Grid, clues: Clues) -> list[Draft]:
    """The lists headed From and To, and the charts with several words on both edges."""
    lists, charts = ListForm(is_headed_list, steps)(grid, clues), find_charts(grid, clues)
    plain = [c for c in charts if clues.stated.labels or sum(map(is_word, shared_names(c))) > 1]
    charts = [chart for chart in charts if any(map(chart.overlaps, plain))]
    return lists + [chart for chart in charts if not any(map(chart.overlaps, lists))]


def bare_matrices(steps: tuple[Step, ...], grid: Grid, clues: Clues) -> list[Draft]:
    """The squares, lists and charts that only their shape shows, and that no other outdoes."""
    drafts = ListForm(could_be_list, steps)(grid, clues)
    drafts += find_charts(grid, clues) + find_squares(grid, clues)
    counts = {draft: _count_numbers(draft) for draft in drafts}
    drafts.sort(key=counts.__getitem__, reverse=True)
    return [b for b in drafts if not any(_outdoes(a, b, counts[a] - counts[b]) for a in drafts)]


def _count_numbers(draft: Draft) -> int:
    """How many of the sheet's numbers the draft explains, as names, values or totals."""
    rows = slice(draft.top, max(draft.bottom, draft.edge[0]) + 1)
    columns = slice(draft.columns[0], max(draft.columns[-1], draft.edge[1]) + 1)
    return int(np.count_nonzero(draft.grid.kinds[rows, columns] == NUMBER))


def _outdoes(one: Draft, other: Draft, more: int) -> bool:
    """Whether a draft, which explains `more` numbers, leaves no room for another."""
    are_rivals = one.form == other.form and (one.overlaps(other) or one.form == "square")
    if are_rivals or not one.is_sure:
        return False
    if not (one.overlaps(other) or more < 0):
        return not other.is_sure
    if one.form == "square":
        diagonal = one.grid.values(one.rows, one.columns).diagonal()
        is_stated = one.stated.labels is False and not other.heading_rows
        is_plain = is_stated or not np.nan_to_num(diagonal).any()
        return more > 0 or (more == 0 and is_plain and other.form == "list")
    if other.form == "square" and other.is_sure:
        # Only a symmetric square has the same numbers along two edges, as a chart has.
        values = np.nan_to_num(other.grid.values(other.rows, other.columns))
        has_corners = one.heading(one.columns[0]) or one.first(one.columns[1])
        is_plain = bool(has_corners) or not np.array_equal(values, values.T)
        has_same_edges = len(shared_names(one)) > min(len(one.rows), len(one.columns) - 1) / 2
        return more >= 0 and one.form == "chart" and has_same_edges and is_plain
    return more > 0 or (more == 0 and not other.is_sure)


def closeness_ratings(grid: Grid) -> str:
    """A message if the grid holds letter ratings in place of flows, or else nothing."""
    cells = (np.argwhere(grid.filled[1:200, 1:200]) + 1).tolist()
    names = {grid.text(k, 0) for k in range(200)} | {grid.text(0, k) for k in range(200)}
    rated = [at for at in cells if RATING.fullmatch(grid.text(*at)) and grid.text(*at) not in names]
    if len(rated) <= max(1, sum(grid.kinds[r, c] == NUMBER for r, c in cells), len(cells) // 8):
        return ""
    cause = "is no number of loads; name a table of letter ratings under `closeness`, not `flows`"
    return f"{grid.place(*rated[0])}: {grid.text(*rated[0])!r} {cause}"
