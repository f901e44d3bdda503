"""Lists with a row for each pair of departments or locations, or for each move."""

from collections.abc import Sequence

import numpy as np

from ddflp_core.errors import InputError, listed, located
from ddflp_core.files.plant.charts import Matrix, blank_square
from ddflp_core.files.plant.list_ends import (
    find_ends,
    refuse_ends_that_never_meet,
    refuse_title_among_rows,
)
from ddflp_core.files.plant.period_columns import (
    is_other,
    period_columns,
    period_fields,
    period_rows,
    without_total_periods,
)
from ddflp_core.model.arrays import Floats
from ddflp_core.model.limits import check_size
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import is_blank, is_nothing, is_number, is_text, is_whole, text_of
from ddflp_core.sheets.columns import Columns, has, named
from ddflp_core.sheets.finding import is_full, records
from ddflp_core.sheets.headings import is_known, is_record, is_total, rank, words
from ddflp_core.sheets.names import Names, key
from ddflp_core.sheets.periods import family
from ddflp_core.sheets.totals import numbers, remark_on_totals, without_totals

FIELDS = {
    "flow": ("from", "to", "volume", "cost", "period", "periods", "distance"),
    "distance": ("from", "to", "distance", "volume", "cost"),
}
COUNTING = "count_rows: true"


def is_headed_list(table: Block) -> bool:
    if table.source.columns.keys() & {"from", "to"}:
        return table.height == 1 or is_full(table) or bool(table.filled[0].sum() > 2)
    if not (has(table, "from") and has(table, "to")):
        return False
    # In a chart, From may be the corner, and a department may be named Target.
    top = {key(text_of(cell)) for cell in table.rows[0][1:] if cell and not is_total(cell)}
    return not top & {key(text_of(cell)) for cell in table.column(0, 1)[:1100]} or (
        table.rows[0] in table.rows[1:]
    )


def could_be_list(table: Block) -> bool:
    """Two columns of names, or of numbers that could be names, whatever their headings."""
    if table.width < 3 - table.source.count_rows or not (table.height == 1 or is_full(table)):
        return False
    start = int(_has_heading(table))
    sample = table.part(range(min(table.height, 1100)))
    rows = [
        row for row in records(sample, start) if sample.filled[row].sum() > 2 or table.width == 2
    ]
    cells = [[table.at(row, column) for row in rows] for column in range(table.width)]
    if not rows or (
        table.width == 3
        and not table.source.count_rows
        and not any(is_number(c) for own in cells for c in own)
    ):
        return False
    if sum(all(map(is_text, own)) for own in cells) > 1:
        return True
    if table.width != 3 and not table.source.count_rows:
        return False
    for top in range(table.height - 2) if len(rows) < 5 else ():
        is_filled = sample.filled[top : top + 3, 1:].any(axis=1).all() or table.height < 5
        if is_filled and not any(table.text(top + k, k).strip("0.,-xX") for k in range(3)):
            return False  # a square, perhaps with a title or totals
    ends = all(is_whole(cell) or is_text(cell) for cell in cells[0] + cells[1])
    ends = ends and (all(map(is_whole, cells[0] + cells[1])) or bool({*cells[0]} & {*cells[1]}))
    ends = ends and (any(map(is_number, cells[-1])) or table.source.count_rows)
    return ends and not any(map(lambda a, b: a == b, cells[0], cells[1]))


def _has_heading(table: Block) -> bool:
    top = table.rows[0]
    stated = [name for names in table.source.columns.values() for name in names]
    if any(
        key(table.text(0, named(table, name)[0]))
        == key(name)
        != key(table.letter(named(table, name)[0]))
        for name in stated
    ):
        return True
    if has(table, "from") and has(table, "to") and not stated:
        return True
    below = [table.column(column, 1) for column in range(table.width)]
    if any(
        is_text(table.at(0, c)) and any(map(is_number, below[c][:9])) for c in range(table.width)
    ):
        return True
    if any(map(is_number, top)):
        return False
    seen = {key(text_of(cell)) for cell in {cell for own in below for cell in own}}
    return any(map(is_known, top)) or not any(key(text_of(c)) in seen for c in top if c)


def read_list(table: Block, names: Names, what: str, periods: Sequence[str]) -> list[Matrix]:
    """A matrix for each period."""
    columns = Columns(table, _has_heading(table))
    ends = find_ends(columns, what)
    refuse_ends_that_never_meet(columns, ends)
    rows = records(table, columns.start)
    if what == "distance":
        values = [_distance_column(columns)]
    else:
        period = period_fields(columns)
        rows = without_total_periods(columns, rows, period) if period else rows
        values = _volume_columns(columns, rows, ends, period, periods)
    rows = _entries(table, rows, ends, values)
    if what == "flow" and not period:
        remark_on_totals(columns, rows, values)
    _refuse_split_numbers(columns, values)
    refuse_title_among_rows(columns, rows, ends, values)
    own, sources, targets = _pairs(table, rows, ends, names)
    if what == "distance":
        distances = _distances(table, rows, values[0], len(own), sources, targets)
        return [Matrix(columns, "a list", own, distances)]
    loads = np.array(
        [[table.number(row, c, "flow") for row in rows] for c in values] or [[1.0] * len(rows)]
    )
    loads *= _costs(columns, rows, loads)
    labels = [columns.heading(c) for c in values] if "periods" in columns.used else [""]
    index = np.arange(len(loads))[:, None]
    if period:
        labels, indices = period_rows(columns, rows, period, periods)
        index = np.array([indices], dtype=np.int64)
    with located(table.file):
        check_size(0, len(own), len(labels))
    flows = np.zeros((len(labels), len(own), len(own)))
    np.add.at(flows, (index, sources, targets), loads)
    form = "a list" + " (repeated pairs added)" * bool(
        np.count_nonzero(loads) > np.count_nonzero(flows)
    )
    form = form if values else "a log (each row one load)"
    return [Matrix(columns, form, own, *entry) for entry in zip(flows, labels, strict=True)]


def _distance_column(columns: Columns) -> int:
    if "distance" not in columns.used and columns.used.get("volume"):
        return columns.used["volume"][0]
    if (column := columns.find("distance")) is not None:
        return column
    numeric = columns.free(columns.has_numbers)

    def may_be(heading: str) -> bool:
        if words(heading) == "volume" or rank(heading, "cost") or rank(heading, "process_time"):
            return len(numeric) == 1
        return not (rank(heading, "volume") or is_other(heading))

    return columns.only("distance", [c for c in numeric if may_be(columns.heading(c))])


def _volume_columns(
    columns: Columns,
    rows: list[int],
    ends: tuple[int, int],
    period: list[int],
    periods: Sequence[str],
) -> list[int]:
    """None where rows are counted."""
    table = columns.table
    if table.source.count_rows:
        return []
    if columns.used.get("periods") and period:
        raise table.refuse("has a period column, so `columns.periods` cannot be stated too")
    if columns.used.get("periods"):
        return columns.used["periods"]
    dated = columns.free(lambda c: bool(family(columns.heading(c))) and columns.has_numbers(c))
    if len(dated) > 1 and not period and not columns.used.get("volume"):
        return period_columns(columns, rows, periods)
    if (column := columns.find("volume")) is not None:
        return [column]
    numeric = columns.free(columns.has_numbers) or columns.free(
        lambda c: not is_other(columns.heading(c)) and table.width == 3
    )
    possible = [c for c in numeric if not is_other(columns.heading(c))]
    if table.width == 3:  # a graph's edges have a weight or a cost
        possible = possible or [
            c for c in numeric if words(columns.heading(c)) in ("weight", "cost")
        ]
    if len(possible) > 1:
        columns.only("volume", possible)
    keys = [*ends, *period]
    if possible and not (columns.start and _may_be_log(columns, rows, keys, possible[0])):
        return [columns.take("volume", possible[0])]
    cause = "no Volume column was recognised, and each row may be one move"
    if numeric:
        cause = f"{listed(map(columns.label, numeric))} may be no volume, and each row one move"
    possible = possible or [c for c in numeric if not is_record(columns.heading(c))]
    raise columns.doubt(cause, [{"volume": column} for column in possible], COUNTING)


def _may_be_log(columns: Columns, rows: list[int], keys: list[int], column: int) -> bool:
    """A log repeats its pairs, or numbers its rows."""
    table = columns.table
    if any(is_record(columns.heading(c)) and not columns.has_numbers(c) for c in columns.free()):
        return True
    if len({tuple(key(table.text(row, c)) for c in keys) for row in rows}) < len(rows):
        return True
    steps = np.diff(np.sort(numbers(table, rows, [column])[:, 0]))
    return len(rows) > 2 and bool((steps == 1).all())


def _entries(table: Block, rows: list[int], ends: tuple[int, int], values: list[int]) -> list[int]:
    """Without empty rows and totals. A total lacks an end, or has a label that no other row has."""
    sources, targets = (table.column(column) for column in ends)
    filled = table.filled[:, [*ends, *values]].sum(axis=1).tolist()
    rows = [r for r in rows if filled[r] and not (is_total(sources[r]) or is_total(targets[r]))]
    suspects = {row for row in rows if is_blank(sources[row]) or is_blank(targets[row])}
    for row in rows[:1] + rows[-1:]:
        if sources[row] == targets[row] and (sources + targets).count(sources[row]) == 2:
            suspects.add(row)
    return without_totals(table, rows, suspects, values) if values else rows


def _refuse_split_numbers(columns: Columns, values: list[int]) -> None:
    """In CSV, 1,200 without quotation marks is two cells."""
    table = columns.table
    last = table.width - 1
    if columns.start and last - 1 in values and not columns.heading(last) and columns.is_free(last):
        for row in np.flatnonzero(table.filled[:, last]).tolist():
            if isinstance(table.at(row, last), str) and is_whole(table.at(row, last)):
                cause = "a number under no heading; if a comma has split one, put it in quotes"
                raise InputError(f"{table.place(row, last)}: {cause}")


def _pairs(
    table: Block, rows: list[int], ends: tuple[int, int], names: Names
) -> tuple[list[str], np.ndarray, np.ndarray]:
    position: dict[str, int] = {}
    seen: dict[object, int] = {}
    indices = []
    for row in rows:
        for column in ends:
            cell = table.at(row, column)
            if cell not in seen:
                if is_nothing(cell):
                    raise InputError(f"{table.place(row, column)}: the {names.kind} is missing")
                name = names.find(table.name(row, column, names.kind), table.place(row, column))
                seen[cell] = position.setdefault(name, len(position))
            indices.append(seen[cell])
    with located(table.file):
        check_size(0, len(position), 1)
    pairs = np.array(indices, dtype=np.int64).reshape(-1, 2)
    return list(position), pairs[:, 0], pairs[:, 1]


def _costs(columns: Columns, rows: list[int], loads: Floats) -> Floats:
    """Per load. An unstated Cost column that grows with the volume may be the row's whole cost."""
    table, stated = columns.table, "cost" in columns.used
    column = columns.find("cost", columns.has_numbers)
    if column is None:
        return np.ones(len(rows))
    if not stated and has(table, "product"):
        cause = f"{columns.label(column)} may be the item's price, and no cost of carrying it"
        raise columns.doubt(cause, [{"cost": None}, {"cost": column}])
    carries = loads.sum(axis=0).tolist()
    costs = np.array(
        [
            table.number(row, column, "cost", None if own else 0.0)
            for row, own in zip(rows, carries, strict=True)
        ]
    )
    distances = [numbers(table, rows, [c])[:, 0] for c in columns.headed("distance")]
    volumes = loads.sum(axis=0)
    for base in [] if stated else [volumes, *distances, *(volumes * d for d in distances)]:
        if np.ptp(base) > 0 and np.allclose(costs * base.sum(), base * costs.sum(), 0.01, 0):
            del columns.used["cost"]
            cause = f"{columns.label(column)} grows with other columns, so it may be a total"
            raise columns.doubt(cause, [{"cost": None}, {"cost": column}])
    columns.remarks.append("volumes are multiplied by their cost")
    return costs


def _distances(
    table: Block, rows: list[int], column: int, size: int, sources: np.ndarray, targets: np.ndarray
) -> Floats:
    values = blank_square(table, size)
    for row, source, target in zip(rows, sources, targets, strict=True):
        if is_blank(table.at(row, column)):
            continue
        value, before = table.number(row, column, "distance"), values[source, target]
        if not np.isnan(before) and before != value:
            raise InputError(
                f"{table.place(row, column)}: this pair already has distance {before:g}"
            )
        values[source, target] = value
    return values
