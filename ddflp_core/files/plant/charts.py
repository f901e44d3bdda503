"""From-to charts and distance tables with names above and to the left."""

import re
from dataclasses import dataclass

import numpy as np

from ddflp_core.errors import InputError, listed, located
from ddflp_core.model.arrays import Floats
from ddflp_core.model.limits import check_limit
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import is_blank, is_number, is_text, text_of
from ddflp_core.sheets.columns import Columns
from ddflp_core.sheets.headings import is_aside, is_known, is_total, mentions_total, rank, words
from ddflp_core.sheets.names import Names, key, nearly_same, squeezed
from ddflp_core.sheets.totals import is_sum, numbers

Edge = dict[str, int]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Values are NaN where the cell is blank."""

    columns: Columns
    form: str
    names: list[str]
    values: Floats
    period: str = ""


def _labels(table: Block) -> tuple[list[str], list[str]]:
    top = [key(text_of(cell)) for cell in table.rows[0][1:] if not is_total(cell)]
    side = [key(text_of(cell)) for cell in table.column(0, 1) if not is_total(cell)]
    return top, side


def shared_labels(table: Block) -> int:
    top, side = _labels(table)
    return len(set(top) & set(side) - {""})


def has_names(table: Block) -> bool:
    if table.height < 2 or table.width < 2:
        return False
    top, side = _labels(table)
    below = table.rows[1][1:]
    if sum(map(is_text, below)) > max(2, len(below) // 2) or not side or not side[0]:
        return False
    if len([label for label in top if label]) < 2 and not shared_labels(table):
        return False
    if sum(map(is_text, below)) > 1 and not any(map(is_number, below)) and not shared_labels(table):
        return False  # the next row is the heading
    if table.source.labels or (any(map(is_text, top)) and any(map(is_text, side))):
        return bool(top[0])
    return _numbered(table, top, side)


def _numbered(table: Block, top: list[str], side: list[str]) -> bool:
    """Whether a first row and column of numbers are names, not values."""
    corner, size = table.at(0, 0), len(top)
    if "" in top or "" in side or len(set(top)) < size or len(set(side)) < len(side):
        return False
    diagonal = [table.at(i, i) for i in range(1, min(table.height, table.width))]
    if corner is not None:
        shared = shared_labels(table) if is_text(corner) and corner not in diagonal else 0
        if 0 < 2 * shared <= size == len(side) and table.has_empty_diagonal:
            raise _names_or_values(table)  # so few may be shared by chance
        return shared > 0
    if len(set(top) ^ set(side)) > 2 or not (set(top) == set(side) or top[0] == "1"):
        return False
    mirrored = all(table.at(i, j) == table.at(j, i) for i in range(size + 1) for j in range(i))
    if mirrored and all(cell is None for cell in diagonal[:-1] or diagonal):  # but a total
        raise _names_or_values(table)
    return True


def _names_or_values(table: Block) -> InputError:
    return InputError(
        f"{table.place(0, 1)}: the first row and column could be names or values; "
        "state `labels: true` or `labels: false` beside the file in the plant file"
    )


def blank_square(table: Block, size: int) -> Floats:
    with located(table.file):
        check_limit("locations", size)
    return np.full((size, size), np.nan)


def cell_value(table: Block, row: int, column: int, diagonal: bool, what: str) -> float:
    cell = table.at(row, column)
    skipped = is_blank(cell) or (diagonal and is_text(cell))
    return np.nan if skipped else table.number(row, column, what)


def read_chart(table: Block, names: Names, what: str) -> Matrix:
    account = Columns(table)
    top, side = _edge(table, names, across=True), _edge(table, names, across=False)
    with located(table.file):
        check_limit("locations", max(len(top), len(side)) - 1)
    _drop_totals(table, top, side, names, what)
    if not table.source.labels and not names.closed:
        _refuse_doubtful_names(table, top, side, names)
    columns = {_find(table, names, 0, column): column for column in top.values()}
    rows = {_find(table, names, row, 0): row for row in side.values()}
    order = rows | columns if next(iter(rows), None) not in columns else columns | rows
    position, values = {name: i for i, name in enumerate(order)}, blank_square(table, len(order))
    for source, row in rows.items():
        for target, column in columns.items():
            value = cell_value(table, row, column, source == target, what)
            values[position[source], position[target]] = value
    account.take("", 0, *columns.values())
    if left_out := [
        repr(table.text(r, 0))
        for r in range(1, table.height)
        if r not in rows.values() and table.at(r, 0)
    ]:
        account.remarks.append(f"rows not used: {listed(left_out)}")
    if alone := [repr(name) for name in order if (name in rows) != (name in columns)]:
        account.remarks.append(f"on one side only: {listed(alone)}")
    corner = [
        word for word in words(table.at(0, 0)).split() if rank(word, "from") or rank(word, "to")
    ]
    if corner and rank(corner[0], "to") and not np.array_equal(values, values.T, equal_nan=True):
        account.warnings.append(
            f"the corner says {table.text(0, 0)!r}, but rows are read as origins; "
            "if the columns are, transpose the chart"
        )
    return Matrix(account, "a labelled table", list(order), values)


def _find(table: Block, names: Names, row: int, column: int) -> str:
    return names.find(table.name(row, column, f"{names.kind}'s name"), table.place(row, column))


def _edge(table: Block, names: Names, across: bool) -> Edge:
    """The labelled columns or rows that are neither notes nor headed as totals."""
    top, side = _labels(table)
    opposite, edge = set(side if across else top), Edge()
    for index in range(1, table.width if across else table.height):
        at = (0, index) if across else (index, 0)
        label, cells = table.text(*at), table.column(index, 1) if across else table.rows[index][1:]
        on_both = bool(label) and key(label) in opposite
        is_extra = mentions_total(label) or (
            (set(top) >= set(side) - {key(label)} or set(side) >= set(top) - {key(label)})
            and _is_fact(label)
        )
        total = is_total(label) or (is_extra and not on_both)
        if (total or not (on_both or any(map(is_number, cells)))) and label not in names:
            continue
        if edge.setdefault(key(table.name(*at, f"{names.kind}'s name")), index) != index:
            raise InputError(f"{table.place(*at)}: {names.kind} {label!r} is given twice")
    return edge


def _is_fact(label: str) -> bool:
    """Such as Area m2, No. or %, and not Paint area or Stock room."""
    measured = re.sub(r"\b(m2|m²|sq ?m|sq ?ft|kg|of total)\b", "", label).strip()
    return (
        len(measured.split()) < 2
        and is_aside(measured)
        and key(measured) not in ("stock", "scrap", "inventory")
    )


def _drop_totals(table: Block, top: Edge, side: Edge, names: Names, what: str) -> None:
    """A first or last line that sums the others, and is no department on the other edge."""
    values = numbers(table, list(side.values()), list(top.values()))
    rows, columns = _sums(list(side), values), _sums(list(top), values.T)
    for label in (rows | columns) - {label for label in rows | columns if label in names}:
        if label in top and label in side:
            corner = table.at(side[label], top[label])
            is_zero = not table.number_or_nan(side[label], top[label]) > 0
            diagonal = [table.at(side[name], top[name]) for name in side if name in top]
            # Among three departments with equal flows, each sums the others.
            like_the_rest = diagonal.count(corner) > 1 and (
                len(side) < 4 or corner or what != "flow"
            )
            if label not in rows & columns or (is_zero and like_the_rest):
                continue
        top.pop(label, None)
        side.pop(label, None)


def _sums(labels: list[str], values: Floats) -> set[str]:
    found = set()
    for index in {0, len(labels) - 1} if len(labels) > 2 else ():
        others = np.delete(values, index, axis=0)
        spread = (
            np.count_nonzero(np.nansum(others, axis=1)) > 1 and np.count_nonzero(values[index]) > 1
        )
        # The corner of two totals is often left empty.
        if spread and any(
            is_sum(values[index, part], others[:, part])
            for part in _with_or_without_corner(values[index])
        ):
            found.add(labels[index])
    return found


def _with_or_without_corner(line: Floats) -> list[slice]:
    return [slice(None), *[slice(-1)] * int(line[-1] == 0), *[slice(1, None)] * int(line[0] == 0)]


def _refuse_doubtful_names(table: Block, top: Edge, side: Edge, names: Names) -> None:
    """A name that is on one edge only may be a slip, or the table may be no chart."""
    above = [(table.text(0, top[label]), top[label]) for label in top if label not in side]
    beside = [(table.text(side[label], 0), side[label]) for label in side if label not in top]
    for one, row in beside[:100]:
        for other, column in above[:100]:
            same_length = len(squeezed(one)) == len(squeezed(other))  # as Picking and Packing
            slip = (
                row == column or not same_length or sorted(squeezed(one)) == sorted(squeezed(other))
            )
            if slip and nearly_same(one, other):
                raise InputError(
                    f"{table.place(row, 0)}: the row {one!r} is not among the columns, but "
                    f"{other!r} is, in {table.address(0, column)}; spell them alike, or state "
                    "`labels: true` beside the file if they are two"
                )
    corner = words(table.at(0, 0)).split()
    says_chart = not corner or any(rank(word, end) for word in corner for end in ("from", "to"))
    headings = any(is_known(label) for label, _ in above)
    if not top.keys() & side.keys() and (headings or not says_chart):
        raise table.refuse(
            f"no {names.kind} stands both along the top and down the side; if this is a chart, "
            "state `labels: true` beside the file"
        )
