"""Tables of process times: by department, or by product and step."""

from dataclasses import dataclass, field

from ddflp_core.errors import InputError, listed
from ddflp_core.files.plant.listings import department_column
from ddflp_core.files.plant.step_times import setup_column
from ddflp_core.files.plant.steps import name_column, numbered_runs, steps_by_product
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import Cell, is_blank, is_number, text_of
from ddflp_core.sheets.columns import Columns, has
from ddflp_core.sheets.finding import candidates, only, records
from ddflp_core.sheets.headings import is_aside, is_known, is_total, rank
from ddflp_core.sheets.names import Names
from ddflp_core.sheets.totals import without_totals

FIELDS = (
    "department",
    "name",
    "product",
    "step",
    "steps",
    "process_time",
    "process_times",
    "setup_time",
)
HINT = "expected the columns Department and Time, or Product, Step and Time"
Routes = dict[str, list[str]]


@dataclass
class Times:
    columns: Columns
    by_department: dict[str, float] = field(default_factory=dict)
    by_step: dict[str, list[float]] = field(default_factory=dict)
    department_setups: dict[str, float] = field(default_factory=dict)
    step_setups: dict[str, list[float]] = field(default_factory=dict)


def read_times(sheets: list[Block], departments: Names, routes: Routes) -> Times:
    products = Names("product", routes, closed=True)

    def is_name(cell: Cell) -> bool:
        return text_of(cell) in departments or text_of(cell) in products

    def starts(table: Block) -> bool:
        if has(table, "process_time"):
            return has(table, "product", "department", "name") or any(
                map(is_name, table.column(0)[:2])
            )
        return any(map(is_name, table.column(0)[:2])) and any(
            is_number(c) for row in table.rows[:2] for c in row[1:]
        )

    table = only(candidates(sheets, starts, departments), sheets, "table of process times", HINT)
    columns = Columns(table, not is_name(table.at(0, 0)))
    rows = records(table, columns.start)
    if not rows:
        raise table.refuse("the table has no process times")
    product = name_column(columns, "product", products)
    if (
        product is None
        and not has(table, "department", "name")
        and table.text(rows[0], 0) not in departments
    ):
        product = columns.take("product", 0)
    if product is None:
        return _by_department(columns, rows, departments)
    time = columns.find("process_time")
    if time is None and len({table.at(row, product) for row in rows}) < len(rows):
        time = _time_column(columns)
    if time is None:
        return _column_per_step(columns, rows, product, departments, routes)
    times, department = Times(columns), name_column(columns, "department", departments)
    setup = setup_column(columns, time)
    for name, group in steps_by_product(columns, rows, product, products).items():
        if department is not None:
            group = _along_route(table, group, department, routes[name], departments)
        times.by_step[name] = [table.number(row, time, "time", blank=None) for row in group]
        if setup is not None:
            times.step_setups[name] = [table.number(row, setup, "set-up time") for row in group]
    return times


def _along_route(
    table: Block, rows: list[int], column: int, route: list[str], departments: Names
) -> list[int]:
    """A row for each step, by the department that it names."""
    visits = [
        departments.find(table.name(r, column, "department"), table.place(r, column)) for r in rows
    ]
    if visits == route:
        return rows
    if len(set(visits)) < len(visits) or set(visits) != set(route):
        raise InputError(
            f"{table.place(rows[0], column)}: these steps are not the route, {' > '.join(route)}"
        )
    return [rows[visits.index(step)] for step in route]


def _is_unknown(columns: Columns, column: int) -> bool:
    heading = columns.heading(column)
    return columns.has_numbers(column) and not (
        is_known(heading) or is_aside(heading) or is_total(heading)
    )


def _time_column(columns: Columns) -> int:
    time = columns.find("process_time")
    if time is not None:
        return time
    numeric = columns.free(columns.has_numbers)
    possible = [column for column in numeric if _is_unknown(columns, column)]
    return columns.only("process_time", possible)


def _by_department(columns: Columns, rows: list[int], departments: Names) -> Times:
    table, times, seen = columns.table, Times(columns), Names("department")
    if columns.start and has(table, "department", "name"):
        name = department_column(columns, departments)
    else:
        name = columns.take("department", 0)
    time = _time_column(columns)
    setup = setup_column(columns, time)
    strangers = {row for row in rows if table.text(row, name) not in departments}
    for row in without_totals(table, rows, strangers, [time]):
        place = table.place(row, name)
        own = seen.add(departments.find(table.name(row, name, "department"), place), place)
        times.by_department[own] = table.number(row, time, "time", blank=None)
        if setup is not None:
            times.department_setups[own] = table.number(row, setup, "set-up time")
    return times


def _column_per_step(
    columns: Columns, rows: list[int], product: int, departments: Names, routes: Routes
) -> Times:
    table, times = columns.table, Times(columns)
    products, seen = Names("product", routes, closed=True), Names("product")
    steps = columns.used.get("process_times") or columns.used.get("steps")
    at = {
        departments.find(columns.heading(c), ""): c
        for c in columns.free()
        if columns.heading(c) in departments
    }
    if not steps and len(at) > 1:
        steps = list(at.values())
    else:
        steps, at = steps or _numbered_times(columns), {}
    columns.used.pop("steps", None)
    columns.take("process_times", *steps)
    for row in rows:
        place = table.place(row, product)
        name = seen.add(products.find(table.name(row, product, "product"), place), place)
        own = [column for column in steps if not is_blank(table.at(row, column))]
        if at:
            own = [at[step] for step in routes[name] if step in at]
        times.by_step[name] = [table.number(row, column, "time", blank=None) for column in own]
    return times


def _numbered_times(columns: Columns) -> list[int]:
    if not columns.start:
        return columns.free(columns.has_numbers)
    runs = [
        run
        for stem, run in numbered_runs(columns).items()
        if any(map(columns.has_numbers, run)) and not rank(stem, "setup_time")
    ]
    if len(runs) == 1:
        return runs[0]
    numeric = columns.free(columns.has_numbers)
    cause = (
        f"the headings {listed(map(columns.label, numeric))} do not say which are the steps' times"
    )
    raise columns.doubt(cause, [{"process_times": run} for run in runs or [numeric]])
