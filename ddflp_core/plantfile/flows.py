"""Flows and distances between pairs, from a chart, a square or a list."""

import numpy as np

from ddflp_core.detect.draft import Clues
from ddflp_core.detect.kinds import FLOWS
from ddflp_core.detect.matrices import closeness_ratings
from ddflp_core.errors import InputError, listed, located
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.floor import Floor
from ddflp_core.model.limits import check_limit, check_size
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.material import Material, row_periods
from ddflp_core.tables.cells import is_missing, is_word
from ddflp_core.tables.loading import PinnedTable
from ddflp_core.tables.names import Names
from ddflp_core.tables.reading import Reading


def read_flows(readings: list[Reading], material: Material, context: Context) -> None:
    """Add a chart for each period of each table."""
    with located(context.place("flows")):
        check_limit("periods", len(readings))
    known, labels, dated, unnamed = material.departments, list[str](), list[str](), []
    for index, stated in enumerate(readings):
        table = context.table(
            ("flows", index), FLOWS, Clues(stated, known, periods=material.periods)
        )
        periods = _add_flows(table, material, context)
        labels += [period or stated.sheet or "" for period in periods]
        dated += filter(None, periods)
        unnamed += [] if _is_named(table) else [table]
        with located(table.grid.sheet):
            check_size(len(known), len(known), max(len(readings), len(labels)))
    for table in unnamed:
        if len(table.rows) != len(known):
            cause = (
                f"has {len(table.rows)} unnamed rows, but the plant has {len(known)} departments"
            )
            raise table.refuse(f"{cause}; label it, or state its `range`")
    if len(set(dated)) < len(dated) and len(labels) > len(readings) > 1:
        raise context.refuse("two lists hold the same period; put them in one list", "flows")
    if len(set(labels)) == len(labels) and all(labels):
        material.name_periods(labels)
        material.period_labels = material.period_labels if dated else labels


def _add_flows(table: PinnedTable, material: Material, context: Context) -> list[str]:
    """Add the table's charts, and return the labels of their periods."""
    try:
        if table.reading.form == "list":
            names, periods, flows, what = _flow_list(table, material.departments)
        else:
            (names, flows, what), periods = _crossed(table, material.departments, "flow"), [""]
    except InputError as error:
        raise InputError(closeness_ratings(table.grid.sheet.grid) or str(error)) from None
    span = f"period {len(material.charts) + 1}"
    if len(periods) > 1:
        span = f"{len(periods)} periods ({periods[0]} to {periods[-1]})"
    material.charts += [(names, chart) for chart in flows]
    size = f"{len(names)} departments, {np.nansum(flows):,.10g} loads"
    context.tell(table, f"{span}, {size}, {what}", names)
    if not table.rows:
        context.warn(table.grid.sheet, f"has no rows, so {span} has no flows")
    return periods


def build_distances(table: PinnedTable) -> tuple[Floor, str]:
    """The floor and its description. A distance that is given one way holds both ways."""
    read = _distance_list if table.reading.form == "list" else _crossed
    names, (values,), what = read(table, Names("location"), "distance")
    for half in np.triu_indices(len(names), 1), np.tril_indices(len(names), -1):
        if not np.nan_to_num(values[half]).any() and np.nan_to_num(values.T[half]).any():
            values[half] = np.nan
    np.fill_diagonal(values, np.nan_to_num(values.diagonal()))
    blank = np.isnan(values)
    if missing := np.argwhere(blank & blank.T).tolist():
        raise table.refuse(
            "no distance between " + " and ".join(repr(names[k]) for k in missing[0])
        )
    distances = np.where(blank, values.T, values)
    shape = "symmetric" if (distances == distances.T).all() else "asymmetric"
    what += ", blanks taken from the way back" if blank.any() else ""
    floor = Floor(distances, names=tuple(names) if _is_named(table) else ())
    return floor, f"{shape} distances between {len(names)} locations, {what}"


def _blank(table: PinnedTable, periods: int, size: int) -> Floats:
    with located(table.grid.sheet):
        check_size(0, size, periods)
    return np.full((periods, size, size), np.nan)


def _crossed(table: PinnedTable, names: Names, what: str) -> tuple[list[str], Floats, str]:
    """The names, values and description of a chart or a square. Its diagonal may have text."""
    _blank(table, 0, max(len(table.rows), len(table.columns) - 1))
    rows, columns = (_chart_edges if table.reading.form == "chart" else _square_edges)(table, names)
    order = rows | columns if next(iter(rows), None) not in columns else columns | rows
    index, values = {name: i for i, name in enumerate(order)}, _blank(table, 1, len(order))
    for source, row in rows.items():
        for target, column in columns.items():
            if not (source == target and is_word(table.grid.at(row, column))):
                values[0, index[source], index[target]] = table.number(row, column, what, np.nan)
    origins = table.reading.origins or "rows"
    description = f"a {table.reading.form} whose {origins} are the origins"
    values = values if origins == "rows" else values.transpose(0, 2, 1)
    if alone := [repr(name) for name in order if (name in rows) != (name in columns)]:
        description += f"; on one side only: {listed(alone)}"
    return list(order), values, description


def _chart_edges(table: PinnedTable, names: Names) -> tuple[dict[str, int], dict[str, int]]:
    """The rows and the columns, by their names."""
    left, *others = [column for column in table.columns if table.grid.filled[:, column].any()]
    if len(table.heading_rows) != 1 or not (table.rows and others):
        raise table.refuse("a chart needs one row of names, and rows of numbers below it")
    columns = dict(zip(table.names(names, [table.top], others), others, strict=True))
    return dict(zip(table.names(names, table.rows, [left]), table.rows, strict=True)), columns


def _square_edges(table: PinnedTable, names: Names) -> tuple[dict[str, int], dict[str, int]]:
    """The rows and the columns, by the names above them or to their left, or else by 1 to n.

    An inline square has the listed departments in their order.
    """
    rows, columns = table.rows, table.columns
    if table.heading_rows:
        order = table.names(names, [table.top], columns)
    elif len(columns) == len(rows) + 1 and all(map(is_word, table.cells(0))):
        order, columns = table.names(names, rows, [0]), columns[1:]
    elif table.grid.sheet.is_inline and names.closed and len(names) == len(rows):
        order = names.names
    else:
        order = [names.find(str(row + 1), table.grid.place(row, 0)) for row in rows]
    if len(rows) != len(columns):
        raise table.refuse(f"is no square: {len(rows)} rows by {len(columns)} columns")
    return dict(zip(order, rows, strict=True)), dict(zip(order, columns, strict=True))


def _is_named(table: PinnedTable) -> bool:
    is_bare = not table.heading_rows and len(table.rows) == len(table.columns)
    return table.reading.form != "square" or not is_bare


def _pairs(table: PinnedTable, names: Names) -> tuple[list[str], Ints]:
    """The list's names, and the rows' From and To as indices into them."""
    index, by_cell = dict[str, int](), dict[object, int]()
    ends, indices = (table.required("from"), table.required("to")), []
    for row in table.rows:
        for column in ends:
            if (cell := table.grid.at(row, column)) not in by_cell:
                if is_missing(cell):
                    raise table.refuse_missing(row, column, names.kind)
                by_cell[cell] = index.setdefault(table.find(names, row, column), len(index))
            indices.append(by_cell[cell])
    return list(index), np.array(indices, dtype=np.int64).reshape(-1, 2).T


def _flow_list(table: PinnedTable, known: Names) -> tuple[list[str], list[str], Floats, str]:
    """The names, periods, flows and description of a list. Repeated pairs add up."""
    names, (sources, targets) = _pairs(table, known)
    columns = table.serving("periods")
    labels, what = [*map(table.heading, columns)] or [""], "a log (each row one load)"
    loads = np.ones((1, len(table.rows)))
    if not table.reading.count_rows:
        columns, what = columns or [table.required("volume")], "a list"
        loads = np.array([[table.number(row, c, "flow") for row in table.rows] for c in columns])
    periods = np.arange(len(loads))[:, None]
    if table.serving("period"):
        labels, indices = row_periods(table)
        periods = np.array([indices])
    for cost in table.serving("cost"):
        volumes = zip(table.rows, loads.sum(axis=0), strict=True)
        loads *= [table.number(row, cost, "cost", None if some else 0.0) for row, some in volumes]
        what += " whose volumes are multiplied by their cost"
    flows = np.nan_to_num(_blank(table, len(labels), len(names)))
    np.add.at(flows, (periods, sources, targets), loads)
    if np.count_nonzero(loads) > np.count_nonzero(flows) and not table.reading.count_rows:
        what += " (repeated pairs added)"
    return names, labels, flows, what


def _distance_list(table: PinnedTable, known: Names, what: str) -> tuple[list[str], Floats, str]:
    names, (sources, targets) = _pairs(table, known)
    column, values = table.required(what), _blank(table, 1, len(names))
    for row, source, target in zip(table.rows, sources, targets, strict=True):
        value, before = table.number(row, column, what, np.nan), values[0, source, target]
        if abs(value - before) > 0:  # and so neither is blank
            raise table.refuse_cell(row, column, f"this pair already has distance {before:g}")
        values[0, source, target] = np.fmax(value, before)
    return names, values, "a list"
