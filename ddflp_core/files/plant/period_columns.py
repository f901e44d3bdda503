"""Which of a table's columns of numbers are its periods, and which rows are in which period."""

from collections.abc import Sequence

from ddflp_core.errors import InputError, listed, located
from ddflp_core.model.limits import check_limit
from ddflp_core.sheets.cells import is_number
from ddflp_core.sheets.columns import Columns
from ddflp_core.sheets.formatting import refuse_hidden
from ddflp_core.sheets.headings import is_aside, is_known, is_total, mentions_total, rank
from ddflp_core.sheets.names import Names
from ddflp_core.sheets.periods import family, has_twins, time_order, unclear_order
from ddflp_core.sheets.totals import is_sum, numbers


def is_other(heading: str) -> bool:
    """Whether the heading says that its column is something else than a volume."""
    return not rank(heading, "volume") and (is_aside(heading) or is_known(heading))


def period_columns(columns: Columns, rows: list[int], stated: Sequence[str]) -> list[int]:
    """In time order. A single column of volumes is one period."""
    for field in "periods", "volume":
        if columns.used.get(field):
            return columns.used[field]
    table, heading = columns.table, columns.heading
    numeric = columns.free(lambda c: any(is_number(table.at(row, c)) for row in rows))
    if not columns.start:
        return _taken(columns, "periods", numeric)
    if (
        len(by_name := [c for c in columns.free() if heading(c) in Names("", stated)])
        == len(stated)
        > 0
    ):
        return _in_order(columns, by_name, stated)
    runs: dict[str, list[int]] = {}
    for column in columns.free():
        if run := family(heading(column)):
            runs.setdefault(run, []).append(column)
    dated = {column for run in runs.values() for column in run}
    rest = [
        c
        for c in numeric
        if c not in dated and not is_total(heading(c)) and not is_other(heading(c))
    ]
    if not runs:
        return _undated(columns, rows, rest or _lone(columns, numeric))
    periods = max(runs.values(), key=len)
    if has_twins([heading(column) for column in periods]):
        cause = f"among {listed(map(columns.label, periods))}, two name the same period"
        raise columns.doubt(cause, [{"periods": periods[::2]}, {"periods": periods[1::2]}])
    parts = numbers(table, rows, periods).T
    rivals = [
        c
        for c in sorted({*rest, *dated} - {*periods})
        if not mentions_total(heading(c))
        and not (len(periods) > 1 and is_sum(numbers(table, rows, [c])[:, 0], parts))
    ]
    if rivals:
        refuse_hidden(table, rivals)
        cause = f"{listed(map(columns.label, rivals))} may or may not be among the periods"
        options = periods, sorted(periods + rivals), rivals
        raise columns.doubt(cause, [{"periods": option} for option in options])
    return _in_order(columns, periods, stated)


def _lone(columns: Columns, numeric: list[int]) -> list[int]:
    """A total that stands alone is the volume."""
    return [column for column in numeric if is_total(columns.heading(column))]


def _undated(columns: Columns, rows: list[int], possible: list[int]) -> list[int]:
    headed = [column for column in possible if rank(columns.heading(column), "volume")]
    if len(headed) == 1 or len(possible) == 1:
        return _taken(columns, "volume", headed or possible)
    if not possible:
        options = [{"periods": [column]} for column in columns.free(columns.has_numbers)]
        raise columns.doubt("no column of volumes or periods was recognised", options)
    cause = f"the headings {listed(map(columns.label, possible))} do not say which are periods"
    values = numbers(columns.table, rows, possible).T
    together = possible[:-1] if len(possible) > 2 and is_sum(values[-1], values[:-1]) else possible
    choices = [together, *([column] for column in headed or possible)]
    raise columns.doubt(cause, [{"periods": choice} for choice in choices])


def _in_order(columns: Columns, periods: list[int], stated: Sequence[str]) -> list[int]:
    with located(f"{columns.table.file}, {columns.table.extent}"):
        order = time_order([columns.heading(column) for column in periods], stated)
    return _taken(columns, "periods", [periods[index] for index in order])


def _taken(columns: Columns, field: str, chosen: list[int]) -> list[int]:
    if not chosen:
        raise columns.table.refuse("the table has no periods")
    columns.take(field, *chosen)
    return chosen


def period_fields(columns: Columns) -> list[int]:
    """The column that names each row's period, or a Year column and a finer one."""
    if "period" in columns.used:
        return columns.used["period"]
    headed = columns.headed("period")
    years = [c for c in headed if family(columns.table.text(columns.start, c)) == "year#"]
    if len(headed) == 2 and len(years) == 1:
        columns.take("period", years[0], *(column for column in headed if column not in years))
    elif headed:
        columns.only("period", headed)
    return columns.used.get("period", [])


def without_total_periods(columns: Columns, rows: list[int], fields: list[int]) -> list[int]:
    return [
        row for row in rows if not any(mentions_total(columns.table.at(row, c)) for c in fields)
    ]


def period_rows(
    columns: Columns, rows: list[int], fields: list[int], stated: Sequence[str]
) -> tuple[list[str], list[int]]:
    """The periods that the columns name, in time order, and each row's index among them."""
    table, periods = columns.table, Names("period")
    labels = [
        periods.find(" ".join(table.name(row, c, "period") for c in fields), "") for row in rows
    ]
    with located(f"{table.file}, {columns.label(fields[0])}"):
        check_limit("periods", len(periods))
        ordered = [periods.names[index] for index in time_order(periods.names, stated)]
        kinds = {family(label): label for label in ordered}
        if len(kinds) > 1 and not all(label in Names("", stated) for label in ordered):
            one, other, *_ = kinds.values()
            cause = f"{one!r} and {other!r} are not alike, so one may be a total. If neither is,"
            raise InputError(f"{cause} {unclear_order([ordered])}")
    position = {label: index for index, label in enumerate(ordered)}
    return ordered, [position[label] for label in labels]
