"""Flows and distances between pairs, from a chart, a square or a list."""

from dataclasses import dataclass, field

import numpy as np

from ddflp_core.detect.draft import Clues
from ddflp_core.errors import listed, located
from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.model.floor import Floor
from ddflp_core.model.limits import check_limit, check_size
from ddflp_core.plantfile.periods import row_periods
from ddflp_core.tables.cells import is_blank, is_missing, is_word
from ddflp_core.tables.names import Names
from ddflp_core.tables.reading import Reading
from ddflp_core.tables.table import Table


@dataclass(frozen=True, eq=False)
class Matrices:
    """Values by [period, from, to], which are NaN where nothing is given."""

    description: str
    names: list[str]
    values: Floats
    periods: list[str] = field(default_factory=lambda: [""])
    remarks: list[str] = field(default_factory=list)
    is_named: bool = True


def build_flows(table: Table, clues: Clues) -> Matrices:
    if clues.stated.form == "list":
        return _flow_list(table, clues)
    return _crossed(table, clues.stated, clues.departments, "flow")


def build_distances(table: Table, reading: Reading) -> tuple[Floor, str]:
    """The floor and its description. A distance that is given one way holds both ways."""
    if reading.form == "list":
        matrix = _distance_list(table)
    else:
        matrix = _crossed(table, reading, Names("location"), "distance")
    values, size = matrix.values[0], len(matrix.names)
    for half in np.triu_indices(size, 1), np.tril_indices(size, -1):
        if not np.nan_to_num(values[half]).any() and np.nan_to_num(values.T[half]).any():
            values[half] = np.nan
    np.fill_diagonal(values, np.nan_to_num(values.diagonal()))
    blank = np.isnan(values)
    if missing := np.argwhere(blank & blank.T).tolist():
        one, other = (matrix.names[index] for index in missing[0])
        raise table.refuse(f"no distance between {one!r} and {other!r}")
    distances = np.where(blank, values.T, values)
    shape = "symmetric" if (distances == distances.T).all() else "asymmetric"
    what = f"{matrix.description} of {shape} distances between {size} locations"
    if blank.any():
        what += ", blanks taken from the way back"
    floor = Floor(distances, names=tuple(matrix.names) if matrix.is_named else ())
    return floor, "; ".join([what, *matrix.remarks])


def _blank(table: Table, periods: int, size: int) -> Floats:
    if not size and table.rows:
        raise table.refuse("the table has no names")
    with located(table.grid.sheet):
        check_limit("locations", size)
        check_size(0, size, periods)
    return np.full((periods, size, size), np.nan)


def _crossed(table: Table, reading: Reading, names: Names, what: str) -> Matrices:
    """A chart or a square. Text on its diagonal is left out."""
    with located(table.grid.sheet):
        check_limit("locations", max(len(table.rows), len(table.columns) - 1))
    rows, columns = (_chart_edges if reading.form == "chart" else _square_edges)(table, names)
    order = rows | columns if next(iter(rows), None) not in columns else columns | rows
    index, values = {name: i for i, name in enumerate(order)}, _blank(table, 1, len(order))
    for source, row in rows.items():
        for target, column in columns.items():
            cell = table.grid.at(row, column)
            if not (source == target and is_word(cell)):
                values[0, index[source], index[target]] = table.number(row, column, what, np.nan)
    if reading.origins == "columns":
        values = values.transpose(0, 2, 1).copy()
    alone = [repr(name) for name in order if (name in rows) != (name in columns)]
    return Matrices(
        "a labelled table" if table.heading_rows else "an unlabelled table",
        list(order),
        values,
        remarks=[f"on one side only: {listed(alone)}"] if alone else [],
        is_named=bool(table.heading_rows),
    )


def _chart_edges(table: Table, names: Names) -> tuple[dict[str, int], dict[str, int]]:
    """The rows and the columns, by their names."""
    if len(table.heading_rows) != 1 or not table.rows:
        raise table.refuse("a chart needs one row of names, and rows of numbers below it")
    left, *others = [column for column in table.columns if table.grid.filled[:, column].any()]
    columns = _edge(table, names, [(table.top, column) for column in others])
    rows = _edge(table, names, [(row, left) for row in table.rows])
    return {name: at[0] for name, at in rows.items()}, {name: at[1] for name, at in columns.items()}


def _square_edges(table: Table, names: Names) -> tuple[dict[str, int], dict[str, int]]:
    """The rows and the columns, by the names above them or else by 1 to n."""
    if len(table.rows) != len(table.columns):
        raise table.refuse(f"is no square: {len(table.rows)} rows by {len(table.columns)} columns")
    if table.heading_rows:
        order = list(_edge(table, names, [(table.top, column) for column in table.columns]))
    else:
        order = [names.find(str(row + 1), table.grid.place(row, 0)) for row in table.rows]
    return dict(zip(order, table.rows, strict=True)), dict(zip(order, table.columns, strict=True))


def _edge(table: Table, names: Names, cells: list[tuple[int, int]]) -> dict[str, tuple[int, int]]:
    edge: dict[str, tuple[int, int]] = {}
    for at in cells:
        label = table.name(*at, f"{names.kind}'s name")
        if edge.setdefault(names.find(label, table.grid.place(*at)), at) != at:
            raise table.refuse_cell(*at, f"{names.kind} {label!r} is given twice")
    return edge


def _pairs(table: Table, names: Names) -> tuple[list[str], Ints, Ints]:
    """The list's names, and each row's From and To as indices into them."""
    index: dict[str, int] = {}
    by_cell: dict[object, int] = {}
    ends, indices = (table.required("from"), table.required("to")), []
    for row in table.rows:
        for column in ends:
            if (cell := table.grid.at(row, column)) not in by_cell:
                if is_missing(cell):
                    raise table.refuse_cell(row, column, f"the {names.kind} is missing")
                label = table.name(row, column, names.kind)
                name = names.find(label, table.grid.place(row, column))
                by_cell[cell] = index.setdefault(name, len(index))
            indices.append(by_cell[cell])
    sources, targets = np.array(indices, dtype=np.int64).reshape(-1, 2).T
    return list(index), sources, targets


def _flow_list(table: Table, clues: Clues) -> Matrices:
    """Repeated pairs add up."""
    names, sources, targets = _pairs(table, clues.departments)
    columns = table.fields.get("periods", ())
    labels = [table.heading(column) for column in columns] or [""]
    if clues.stated.count_rows:
        loads = np.ones((1, len(table.rows)))
    else:
        columns = columns or [table.required("volume")]
        loads = np.array([[table.number(row, c, "flow") for row in table.rows] for c in columns])
    remarks = []
    if (cost := table.column("cost")) is not None:
        carries = zip(table.rows, loads.sum(axis=0), strict=True)
        loads *= [table.number(row, cost, "cost", None if does else 0.0) for row, does in carries]
        remarks.append("volumes are multiplied by their cost")
    periods = np.arange(len(loads))[:, None]
    if table.fields.get("period"):
        labels, indices = row_periods(table, clues.stated)
        periods = np.array([indices], dtype=np.int64)
    flows = np.nan_to_num(_blank(table, len(labels), len(names)))
    np.add.at(flows, (periods, sources, targets), loads)
    description = "a list"
    if clues.stated.count_rows:
        description = "a log (each row one load)"
    elif np.count_nonzero(loads) > np.count_nonzero(flows):
        description = "a list (repeated pairs added)"
    return Matrices(description, names, flows, labels, remarks)


def _distance_list(table: Table) -> Matrices:
    names, sources, targets = _pairs(table, Names("location"))
    if not names:
        raise table.refuse("the list has no distances")
    column, values = table.required("distance"), _blank(table, 1, len(names))
    for row, source, target in zip(table.rows, sources, targets, strict=True):
        if is_blank(table.grid.at(row, column)):
            continue
        value, before = table.number(row, column, "distance"), values[0, source, target]
        if not np.isnan(before) and before != value:
            raise table.refuse_cell(row, column, f"this pair already has distance {before:g}")
        values[0, source, target] = value
    return Matrices("a list", names, values)
