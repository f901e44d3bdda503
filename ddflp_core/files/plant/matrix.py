"""Flows or distances between pairs, in whichever form a table gives them."""

import re
from collections.abc import Sequence

import numpy as np

from ddflp_core.errors import InputError
from ddflp_core.files.plant.charts import Matrix, has_names, read_chart, shared_labels
from ddflp_core.files.plant.pair_lists import could_be_list, is_headed_list, read_list
from ddflp_core.files.plant.square_doubts import square_hint
from ddflp_core.files.plant.squares import read_square, squares
from ddflp_core.model.arrays import Floats
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import is_number, is_text, text_of
from ddflp_core.sheets.finding import candidates, only
from ddflp_core.sheets.headings import is_footer, rank
from ddflp_core.sheets.names import Names

HINT = (
    "expected names along the top and down the side, a list headed from,to,volume, "
    "or a square of numbers"
)
RATING = re.compile(r"[AEIOUX][+-]?(/?\d+)?|XX")


def read_matrices(
    sheets: list[Block], names: Names, what: str, periods: Sequence[str] = ()
) -> list[Matrix]:
    """One for each period that the table holds. `what` is "flow" or "distance"."""
    try:
        return _read(sheets, names, what, periods)
    except InputError as error:
        if what == "flow":
            _refuse_ratings(sheets)
        source = sheets[0].source
        if source.range or source.columns or source.count_rows or "range: " in str(error):
            raise
        hints = filter(None, map(square_hint, sheets))
        raise InputError(f"{error}{next(hints, '')}") from None


def _read(sheets: list[Block], names: Names, what: str, periods: Sequence[str]) -> list[Matrix]:
    """The forms in the order of how plainly each declares itself."""
    source, kind = sheets[0].source, f"{what} table"
    lists = candidates(sheets, is_headed_list, names)
    charts = []
    if source.labels is not False and not (source.columns or source.count_rows):
        charts = candidates(sheets, lambda t: is_headed_list(t) or has_names(t), names, joins=False)
        charts = [chart for chart in charts if not any(_overlap(chart, own) for own in lists)]
    unheaded = [] if lists else _unheaded_lists(sheets, names)
    plain = lists + [chart for chart in charts if source.labels or _is_plain(chart, unheaded)]
    if plain:
        table = only(plain, sheets, kind, HINT)
        return read_list(table, names, what, periods) if lists else [read_chart(table, names, what)]
    lists = unheaded
    if source.labels is False:  # it can vouch for bare numbers, but not for ignoring headings
        lists = [own for own in lists if own.height != 3 or not all(map(is_number, own.rows[0]))]
    likely = [own for own in lists if not _is_legend(own)]
    bare = [] if source.columns or source.count_rows else sheets
    if found := [square for sheet in bare for square in squares(sheet, likely)]:
        lists = [own for own in likely if not any(_overlap(own, other) for other in found)]
        table = only(found + lists, sheets, kind, HINT)
        if source.labels is None and shared_labels(table) > 1 and has_names(table):
            return [read_chart(table, names, what)]
        if source.labels is None and not table.has_empty_diagonal and could_be_list(table):
            return read_list(table, names, what, periods)
        return [read_square(table, names, what)]
    table = only(likely or lists or charts, sheets, kind, HINT)
    return read_list(table, names, what, periods) if lists else [read_chart(table, names, what)]


def _unheaded_lists(sheets: list[Block], names: Names) -> list[Block]:
    """The lower rows of a square can look like a list, so a row of numbers is no title."""
    found = []
    for sheet in sheets:
        for table in candidates([sheet], could_be_list, names):
            if is_footer(table.at(0, 0)):
                continue
            row = sheet.row_numbers.index(table.row_numbers[0]) - 1
            across = [sheet.column_numbers.index(number) for number in table.column_numbers]
            above = [sheet.at(row, column) for column in across if row >= 0]
            if sum(map(is_number, above)) < 2 and not (
                above and None not in above and any(map(is_number, above))
            ):
                found.append(table)
    return found


def _is_legend(table: Block) -> bool:
    """Such as Shifts,2,a day: a name, its value and a unit."""
    names, values, units = (table.column(column, table.height > 1) for column in range(3))
    is_worded = all(map(is_text, names + units)) and not set(names) & set(units)
    return table.width == 3 and is_worded and all(map(is_number, values))


def _is_plain(chart: Block, lists: list[Block]) -> bool:
    """In the list A,B,5 over B,C,7 one name stands on both edges by chance."""
    return shared_labels(chart) > any(_overlap(chart, own) for own in lists)


def _overlap(one: Block, other: Block) -> bool:
    def meet(these: tuple[int, ...], those: tuple[int, ...]) -> bool:
        return these[0] <= those[-1] and those[0] <= these[-1]

    rows, columns = (
        meet(one.row_numbers, other.row_numbers),
        meet(one.column_numbers, other.column_numbers),
    )
    return one.file == other.file and rows and columns


def _refuse_ratings(sheets: list[Block]) -> None:
    for sheet in sheets:
        ends = [
            any(rank(cell, end) == 2 for cell in sheet.column(c)[:12] for end in ("from", "to"))
            for c in range(sheet.width)
        ]
        cells = [
            (r, c) for r, c in np.argwhere(sheet.filled[:200]).tolist() if r and c and not ends[c]
        ]
        rated = [at for at in cells if RATING.fullmatch(sheet.text(*at))]
        labels = {text_of(cell) for cell in sheet.column(0)[:200]} | set(
            map(text_of, sheet.rows[0])
        )
        letters = {sheet.text(*at)[0] for at in rated if sheet.text(*at) not in labels}
        numbers = sum(is_number(sheet.at(*at)) for at in cells)
        if letters - {"X"} and len(rated) > max(1, numbers, len(cells) // 5):
            raise InputError(
                f"{sheet.place(*rated[0])}: {sheet.text(*rated[0])!r} is a closeness rating, and "
                "letter ratings (A, E, I, O, U, X) are not supported; give each a number of loads"
            ) from None


def complete_distances(matrix: Matrix) -> tuple[Floats, bool]:
    """A distance that is given one way holds both ways. Also whether any was."""
    values, size = matrix.values.copy(), len(matrix.names)
    for half in np.triu_indices(size, 1), np.tril_indices(size, -1):
        if not np.nan_to_num(values[half]).any() and np.nan_to_num(values.T[half]).any():
            values[half] = np.nan
    np.fill_diagonal(values, np.nan_to_num(values.diagonal()))
    blank = np.isnan(values)
    for a, b in np.argwhere(blank & blank.T)[:1]:
        raise matrix.columns.table.refuse(
            f"no distance between {matrix.names[a]!r} and {matrix.names[b]!r}"
        )
    return np.where(blank, values.T, values), bool(blank.any())
