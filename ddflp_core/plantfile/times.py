"""A table of process times: by department, or by product and step."""

from dataclasses import dataclass, field

from ddflp_core.plantfile.routes import Routes, add_step_times, name_at, product_rows
from ddflp_core.tables.cells import is_blank
from ddflp_core.tables.names import Names
from ddflp_core.tables.table import Table


@dataclass
class Times:
    by_product: Routes = field(default_factory=Routes)
    by_department: dict[str, float] = field(default_factory=dict)
    department_setups: dict[str, float] = field(default_factory=dict)


def build_times(table: Table, departments: Names, routes: dict[str, list[str]]) -> Times:
    if not table.rows:
        raise table.refuse("the table has no process times")
    if table.column("product") is None:
        return _by_department(table, departments)
    if table.column("process_time") is None:
        return _row_per_product(table, departments, routes)
    times = Times()
    for name, rows in product_rows(table, Names("product", routes, closed=True)):
        add_step_times(
            times.by_product, table, name, _along(table, rows, routes[name], departments)
        )
    return times


def _along(table: Table, rows: list[int], route: list[str], departments: Names) -> list[int]:
    """A row for each step of the route, by the departments that the rows name, if they do."""
    if (column := table.column("department")) is None:
        return rows
    visits = [name_at(table, row, column, departments) for row in rows]
    if visits == route:
        return rows
    if len(set(visits)) < len(visits) or set(visits) != set(route):
        cause = f"these steps are not the route, {' > '.join(route)}"
        raise table.refuse_cell(rows[0], column, cause)
    return [rows[visits.index(step)] for step in route]


def _once_each(table: Table, column: int, names: Names) -> dict[int, str]:
    """Each row's name."""
    seen = Names(names.kind)
    return {
        row: seen.add(name_at(table, row, column, names), table.grid.place(row, column))
        for row in table.rows
    }


def _by_department(table: Table, departments: Names) -> Times:
    times, time, setup = Times(), table.required("process_time"), table.column("setup_time")
    for row, name in _once_each(table, table.required("department"), departments).items():
        times.by_department[name] = table.number(row, time, "time", blank=None)
        if setup is not None:
            times.department_setups[name] = table.number(row, setup, "set-up time")
    return times


def _row_per_product(table: Table, departments: Names, routes: dict[str, list[str]]) -> Times:
    """With a column for each step, or for each department."""
    times, products = Times(), Names("product", routes, closed=True)
    by_department = {
        departments.find(table.heading(column), table.grid.place(table.top, column)): column
        for column in table.fields.get("departments", ())
    }
    if not by_department:
        table.required("process_times")
    for row, name in _once_each(table, table.required("product"), products).items():
        if by_department:
            columns = [by_department[step] for step in routes[name] if step in by_department]
        else:
            columns = [
                c for c in table.fields["process_times"] if not is_blank(table.grid.at(row, c))
            ]
        times.by_product.times[name] = [table.number(row, c, "time", blank=None) for c in columns]
    return times
