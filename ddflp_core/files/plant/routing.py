"""Routing sheets: a column per step, the route in one cell, or a row per step."""

import re
from dataclasses import dataclass, field

from ddflp_core.errors import InputError, listed
from ddflp_core.files.plant.step_times import load_sizes, setup_column, time_columns, times_in_turn
from ddflp_core.files.plant.steps import name_column, numbered_runs, split_route, steps_by_product
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import Fault, is_blank, is_nothing, is_text, text_of
from ddflp_core.sheets.columns import Columns, has
from ddflp_core.sheets.finding import candidates, is_full, only, records
from ddflp_core.sheets.headings import is_aside, is_known, numbered, rank
from ddflp_core.sheets.names import Names, key
from ddflp_core.sheets.totals import without_totals

FIELDS = (
    "product",
    "route",
    "steps",
    "step",
    "department",
    "process_time",
    "process_times",
    "setup_time",
    "setup_times",
    "load_size",
)
MATRIX = "a matrix of products against machines is not supported"
HINT = "expected a Product column, then a column per step, or Route, or Step and Department"


@dataclass
class Routes:
    columns: Columns
    form: str
    steps: dict[str, list[str]] = field(default_factory=dict)
    times: dict[str, list[float]] = field(default_factory=dict)
    setups: dict[str, list[float]] = field(default_factory=dict)
    load_sizes: dict[str, float] = field(default_factory=dict)


def read_routes(sheets: list[Block], departments: Names) -> Routes:
    found = candidates(sheets, _has_heading, departments)
    found = found or candidates(sheets, lambda table: _is_bare(table, departments), departments)
    if not any(map(_has_heading, found)):
        found = [t for t in found if _is_route(t, t.height - 1, departments)] or found
    table = only(found, sheets, "routing sheet", HINT)
    recognised = any(map(is_known, table.rows[0])) and not any(
        text_of(c) in departments for c in table.rows[0]
    )
    headed = (_has_heading(table) and not table.source.columns) or recognised
    columns = Columns(table, headed or not _is_route(table, 0, departments))
    rows = records(table, columns.start)
    product = name_column(columns, "product", Names("product"))
    in_rows = has(table, "department") and not (columns.used.keys() & {"route", "steps"})
    if product is None:
        product = _unheaded_product(columns, rows, departments, in_rows)
    repeats = len({table.at(row, product) for row in rows}) < len(rows)
    if in_rows and not repeats and "department" not in columns.used:
        in_rows = not (has(table, "route") or len(_step_columns(columns)) > 1)
    in_cells = has(table, "route", "steps") or _step_columns(columns)
    if in_rows or (repeats and columns.start and not in_cells):
        routes = _row_per_step(columns, rows, product, departments)
    else:
        routes = _row_per_product(columns, rows, product, departments)
    if not routes.steps:
        raise table.refuse("the routing sheet has no products")
    if all(len(steps) == 1 and re.search(r"[ /+]", steps[0]) for steps in routes.steps.values()):
        raise table.refuse("no route has a second step; separate the steps with > or -")
    return routes


def _step_columns(columns: Columns) -> dict[str, list[int]]:
    """The runs that could be steps. Without a known word, numbers below may be demand."""
    runs = numbered_runs(columns)
    known = {
        s: run
        for s, run in runs.items()
        if any(rank(s, f) for f in ("step", "department", "route"))
    }
    return known or {
        stem: run
        for stem, run in runs.items()
        if any(map(columns.has_names, run))
        and not (is_known(stem) or is_aside(stem))
        and (len(run) > 1 or not stem)
    }


def _has_heading(table: Block) -> bool:
    if table.source.columns.keys() & {"route", "steps", "department"}:
        return table.height == 1 or is_full(table) or has(table, "product")
    if table.height < 2 or any(isinstance(cell, Fault) for cell in table.rows[0]):
        return False
    in_rows = has(table, "department") and (has(table, "product") or has(table, "step"))
    below = {key(text_of(cell)) for row in table.rows[1:] for cell in row}
    runs = _step_columns(Columns(table)).values()  # M1, M2 may be the first product's machines
    steps = any(
        not any(key(table.text(0, c)) in below for c in run) or has(table, "product")
        for run in runs
    )
    return in_rows or steps or has(table, "route")


def _is_bare(table: Block, departments: Names) -> bool:
    last = table.height - 1
    return table.width > 1 and (_is_route(table, last, departments) or is_text(table.at(last, 1)))


def _is_route(table: Block, row: int, departments: Names) -> bool:
    """Whether the row names a department that is declared, or that another row has."""
    if rank(table.at(row, 0), "product"):
        return False
    words = [
        {key(name) for cell in cells[1:] for name in split_route(text_of(cell), departments)}
        for cells in table.rows
    ]
    others = set().union(*words[:row], *words[row + 1 :])
    return table.height == 1 or any(word in departments or word in others for word in words[row])


def _unheaded_product(columns: Columns, rows: list[int], departments: Names, in_rows: bool) -> int:
    """The one column that is no step, and can name the products."""
    table = columns.table
    if not columns.start:
        return columns.only("product", columns.free()[:1])
    steps = {column for run in _step_columns(columns).values() for column in run}
    possible = columns.free(
        lambda c: (
            c not in steps
            and columns.is_filled(c)
            and (rank(columns.heading(c), "name") > 0 or not is_known(columns.heading(c)))
            and (bool(columns.heading(c)) or c == 0)
        )
    )
    if not in_rows:
        possible = [c for c in possible if len({table.at(row, c) for row in rows}) == len(rows)]
        if not (steps or has(table, "route", "steps")) and len(possible) > 1:
            splitting = [c for c in possible if _splits(columns, rows, c, departments)]
            possible = (
                [c for c in possible if c not in splitting] if len(splitting) == 1 else possible
            )
    return columns.only("product", possible)


def _splits(columns: Columns, rows: list[int], column: int, departments: Names) -> bool:
    return any(len(split_route(columns.table.text(row, column), departments)) > 1 for row in rows)


def _route_columns(columns: Columns, rows: list[int], departments: Names) -> list[int]:
    for own in "steps", "route":
        if columns.used.get(own):
            return columns.used[own]
    table = columns.table
    if not columns.start:
        steps = columns.free(columns.is_filled)
        named = [column for column in steps if any(map(is_text, table.column(column)))]
        if (
            named
            and named != steps
            and not all(
                table.text(r, c) in departments for r in rows for c in steps if table.at(r, c)
            )
        ):
            cause = "some columns hold names and others numbers, which may be no steps"
            raise columns.doubt(cause, [{"steps": named}, {"steps": steps}])
    elif runs := list(_step_columns(columns).values()):
        fitting = [
            run for run in runs if departments.closed and table.text(rows[0], run[0]) in departments
        ] or runs
        if len(fitting) > 1:
            cause = f"the steps could begin at {listed(columns.label(run[0]) for run in fitting)}"
            raise columns.doubt(cause, [{"steps": run} for run in fitting])
        steps = fitting[0]
    else:
        steps = _unnumbered_steps(columns, rows, departments)
    if not steps:
        raise table.refuse(f"the routes have no steps; {HINT}")
    columns.used.pop("route", None)
    columns.take("route" if len(steps) == 1 else "steps", *steps)
    _refuse_stray_steps(columns, rows, steps, departments)
    return steps


def _unnumbered_steps(columns: Columns, rows: list[int], departments: Names) -> list[int]:
    possible = columns.headed("route", columns.is_filled)
    if len(possible) > 1:
        possible = [c for c in possible if _splits(columns, rows, c, departments)] or possible
    if not possible:
        possible = columns.free(
            lambda c: (
                columns.is_filled(c)
                and bool(columns.heading(c))
                and (
                    rank(columns.heading(c), "step") > 0
                    or not (is_known(columns.heading(c)) or is_aside(columns.heading(c)))
                )
            )
        )
        splitting = [c for c in possible if _splits(columns, rows, c, departments)]
        if len(possible) > 1 and len({key(columns.heading(c)) for c in possible}) == 1:
            return possible
        if len(possible) > 1:
            named = [column for column in possible if columns.has_names(column)]
            cause = (
                f"the headings {listed(map(columns.label, possible))} do not say which are steps"
            )
            if not named:
                raise columns.table.refuse(f"{cause}, and {MATRIX}; {HINT}")
            raise columns.doubt(cause, [*({"route": c} for c in splitting[:3]), {"steps": named}])
    steps = [columns.only("route", possible)]
    if not _splits(columns, rows, steps[0], departments):  # a heading may span the columns after it
        while steps[-1] + 1 < columns.table.width and not columns.heading(steps[-1] + 1):
            steps.append(steps[-1] + 1)
    return steps


def _refuse_stray_steps(
    columns: Columns, rows: list[int], steps: list[int], departments: Names
) -> None:
    """Another column that holds departments, or fills a gap in the numbering, may be a step."""
    table = columns.table
    visited = Names(
        "",
        [
            *departments.names,
            *(table.text(row, c) for row in rows for c in steps if is_text(table.at(row, c))),
        ],
    )
    counts = [found[1] for column in steps if (found := numbered(columns.heading(column)))]
    has_gap = bool(counts) and len(counts) < max(counts) <= 2 * len(counts)
    for column in columns.free(lambda c: columns.has_names(c) and not is_known(columns.heading(c))):
        cells = [table.text(row, column) for row in rows if not is_blank(table.at(row, column))]
        if len(steps) > 1 and cells and (has_gap or any(cell in visited for cell in cells)):
            options = [{"steps": sorted([*steps, column])}, {"steps": steps}]
            raise columns.doubt(f"{columns.label(column)} may be one more step", options)


def _row_per_product(columns: Columns, rows: list[int], product: int, departments: Names) -> Routes:
    table, steps = columns.table, _route_columns(columns, rows, departments)
    in_one_cell = len(steps) == 1
    if len(steps) > 1 and {table.text(r, c) for r in rows for c in steps} <= {"", "0", "1"}:
        raise table.refuse(f"{MATRIX}; {HINT}")
    routes = Routes(columns, "a route per cell" if in_one_cell else "a column per step")
    times, products = time_columns(columns, len(steps)), Names("product")
    setups, size = time_columns(columns, len(steps), "setup_time"), columns.find("load_size")
    routeless = {row for row in rows if not table.filled[row, steps].any()}
    rows = without_totals(table, rows, routeless, columns.free(columns.has_numbers))
    for row in rows:
        if row in routeless and table.at(row, product) is None:
            continue
        name = products.add(table.name(row, product, "product"), table.place(row, product))
        filled = [k for k, column in enumerate(steps) if not is_nothing(table.at(row, column))]
        if any(is_text(table.at(row, steps[k])) for k in filled) and "0" not in departments:
            filled = [k for k in filled if table.text(row, steps[k]) != "0"]  # padding
        if not filled:
            raise InputError(f"{table.place(row, steps[0])}: product {name!r} has no route")
        routes.steps[name] = []
        for column in (steps[k] for k in filled):
            text = table.name(row, column, "step")
            visits = split_route(text, departments) if in_one_cell else [text]
            routes.steps[name] += [departments.find(d, table.place(row, column)) for d in visits]
        routes.load_sizes |= load_sizes(columns, size, {row: name})
        for own, found in (times, routes.times), (setups, routes.setups):
            if len(own) == len(steps) > 1:
                found[name] = [table.number(row, own[k], "time", None) for k in filled]
            elif own:
                found[name] = times_in_turn(table, row, own, len(routes.steps[name]))
    return routes


def _row_per_step(columns: Columns, rows: list[int], product: int, departments: Names) -> Routes:
    table, column = columns.table, name_column(columns, "department", departments)
    if column is None:
        possible = columns.free(
            lambda c: columns.has_names(c) and not rank(columns.heading(c), "note")
        )
        known = [c for c in possible if table.text(rows[0], c) in departments]
        if any(_splits(columns, rows, c, departments) for c in known or possible):
            possible = known = []
        column = columns.only("department", known or possible)
    time = columns.find(
        "process_time", lambda c: columns.has_numbers(c) or not columns.is_filled(c)
    )
    size = columns.find("load_size")
    setup = setup_column(columns, time, per_load=size is not None)
    unplaced = {row for row in rows if table.at(row, column) is None}
    rows = without_totals(table, rows, unplaced, [] if time is None else [time])
    routes = Routes(columns, "a row per step" + ", with times" * (time is not None))
    for name, group in steps_by_product(columns, rows, product, Names("product")).items():
        routes.steps[name] = [
            departments.find(table.name(row, column, "department"), table.place(row, column))
            for row in group
        ]
        if time is not None:
            routes.times[name] = [table.number(row, time, "time", blank=None) for row in group]
        if setup is not None:
            routes.setups[name] = [table.number(row, setup, "set-up time") for row in group]
        routes.load_sizes |= load_sizes(columns, size, dict.fromkeys(group, name))
    return routes
