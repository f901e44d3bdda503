"""A plant file's material flow: from-to charts, or products with routes."""

from dataclasses import dataclass, field

import numpy as np

from ddflp_core.detect.draft import Clues
from ddflp_core.detect.kinds import DEMAND, FLOWS, ROUTES, TIMES
from ddflp_core.detect.matrices import closeness_ratings
from ddflp_core.errors import InputError, located
from ddflp_core.model.arrays import Floats
from ddflp_core.model.limits import check_limit, check_size
from ddflp_core.model.plant import Product
from ddflp_core.plantfile.context import Context, Found
from ddflp_core.plantfile.demand import build_demand
from ddflp_core.plantfile.keys import PlantKeys, ProductKeys
from ddflp_core.plantfile.matrices import Matrices, build_flows
from ddflp_core.plantfile.routes import Routes, build_routes
from ddflp_core.plantfile.times import Times, build_times
from ddflp_core.tables.names import Names
from ddflp_core.tables.reading import Reading
from ddflp_core.tables.steps import split_route


@dataclass
class Material:
    """By name, since the departments' order is known only once every file is read."""

    charts: list[Matrices] = field(default_factory=list)
    routes: Routes = field(default_factory=Routes)
    demand: dict[str, list[float]] = field(default_factory=dict)
    times: Times = field(default_factory=Times)
    period_names: list[str] = field(default_factory=list)

    def uses(self, department: str) -> bool:
        lists = (*self.routes.steps.values(), *(chart.names for chart in self.charts))
        return any(department in names for names in lists)

    def products(self, index: dict[str, int]) -> tuple[Product, ...]:
        return tuple(
            Product(
                name,
                tuple(index[department] for department in route),
                tuple(self.demand[name]),
                tuple(self.routes.times.get(name, ())) or None,
                tuple(self.routes.setups.get(name, ())) or None,
                self.routes.load_sizes.get(name, 1.0),
            )
            for name, route in self.routes.steps.items()
        )

    def flows(self, index: dict[str, int]) -> Floats | None:
        """By [period, from, to], if the plant has charts."""
        periods = [(chart.names, values) for chart in self.charts for values in chart.values]
        flows = np.zeros((len(periods), len(index), len(index)))
        for chart, (names, values) in zip(flows, periods, strict=True):
            indices = np.array([index[name] for name in names], dtype=np.int64)
            chart[np.ix_(indices, indices)] = np.nan_to_num(values)
        return flows if periods else None


def read_material(keys: PlantKeys, departments: Names, context: Context) -> Material:
    """The plant's flows or products. An open list of departments takes in their names."""
    given = [key for key in ("flows", "products", "routes", "demand") if getattr(keys, key)]
    if given not in (["flows"], ["products"], ["routes", "demand"]):
        raise InputError(
            f"{context.document.path}: needs `flows`, or `products`, or `routes` with `demand`; "
            f"it has {' and '.join(given) or 'none of them'}"
        )
    periods = keys.periods or []
    if keys.routes and keys.demand:
        material = Material(routes=_read_routes(keys.routes, departments, context))
        _read_demand(keys.demand, periods, material, context)
    elif keys.products:
        material = _inline(keys.products, departments, context)
    else:
        material = _read_charts(keys.flows or [], departments, periods, context)
    if keys.process_times:
        _read_times(keys.process_times, departments, material, context)
    routes = material.routes
    for what, by_product in ("process", routes.times), ("set-up", routes.setups):
        for name, times in by_product.items():
            if len(times) != (steps := len(routes.steps[name])):
                cause = f"product {name!r} has {steps} steps, but {len(times)} {what} times"
                raise context.refuse(cause, "process_times" if keys.process_times else "products")
    return material


def _read_charts(
    readings: list[Reading], departments: Names, periods: list[str], context: Context
) -> Material:
    with located(context.place("flows")):
        check_limit("periods", len(readings))
    tables, labels = [], list[str]()
    for index, stated in enumerate(readings):
        tables.append(
            found := _read_flows(index, Clues(stated, departments, periods=periods), context)
        )
        _tell_of_flows(found, len(labels) + 1, context)
        labels += [period or stated.sheet or "" for period in found.data.periods]
        with located(found.table.grid.sheet):
            check_size(len(departments), len(departments), max(len(readings), len(labels)))
    for found in tables:
        if not found.data.is_named and len(found.data.names) != len(departments):
            raise found.table.refuse(
                f"has {len(found.data.names)} unnamed rows, but the plant has {len(departments)} "
                "departments; label it, or state its `range`"
            )
    material = Material([found.data for found in tables])
    dated = [period for chart in material.charts for period in chart.periods if period]
    if len(set(dated)) < len(dated) and len(labels) > len(readings) > 1:
        raise context.refuse("two lists hold the same period; put them in one list", "flows")
    if len(set(labels)) == len(labels) and all(labels):
        material.period_names = _period_names(labels) if dated else labels
    return material


def _read_flows(index: int, clues: Clues, context: Context) -> Found[Matrices]:
    try:
        return context.read(("flows", index), FLOWS, clues, build_flows)
    except InputError:
        for sheet in context.sheets.get(("flows", index), ()):
            if ratings := closeness_ratings(sheet.grid):
                raise InputError(ratings) from None
        raise


def _tell_of_flows(found: Found[Matrices], first_period: int, context: Context) -> None:
    chart, span = found.data, f"period {first_period}"
    if len(chart.periods) > 1:
        span = f"{len(chart.periods)} periods ({chart.periods[0]} to {chart.periods[-1]})"
    size = f"{len(chart.names)} departments, {np.nansum(chart.values):,.10g} loads"
    what = "; ".join([f"{span}, {chart.description} of {size}", *chart.remarks])
    context.tell(found, what, chart.names)
    if not found.table.rows:
        context.note(f"Warning: {found.table.grid.sheet}: has no rows, so {span} has no flows")


def _period_names(labels: list[str]) -> list[str]:
    names = [f"Period {name}" if len(name) < 4 and name.isdecimal() else name for name in labels]
    return names if all(names) else []


def _read_routes(stated: Reading, departments: Names, context: Context) -> Routes:
    found = context.read(("routes",), ROUTES, Clues(stated, departments), build_routes)
    routes = found.data
    visited = dict.fromkeys(name for route in routes.steps.values() for name in route)
    size = f"{len(routes.steps)} products through {len(visited)} departments"
    context.tell(found, f"routes of {size}, {routes.description}", [*visited, *routes.steps])
    return routes


def _read_demand(stated: Reading, periods: list[str], material: Material, context: Context) -> None:
    products = Names("product", material.routes.steps, closed=True)
    clues = Clues(stated, products=products, periods=periods)
    found = context.read(("demand",), DEMAND, clues, build_demand)
    demand, sizes = found.data, material.routes.load_sizes
    for name, size in demand.load_sizes.items():
        if sizes.setdefault(name, size) != size:
            raise found.table.refuse(f"the routes give {name!r} another load size")
    material.demand, material.period_names = demand.volumes, _period_names(demand.periods)
    what = f"demand in {len(demand.periods)} period(s)"
    if len(demand.periods) > 1 and all(demand.periods):
        what += f" ({demand.periods[0]} to {demand.periods[-1]})"
    total = f"{sum(map(sum, demand.volumes.values())):,.10g} {'pieces' if sizes else 'loads'}"
    context.tell(found, f"{what}, {total}, {demand.description}", demand.periods)


def _read_times(stated: Reading, departments: Names, material: Material, context: Context) -> None:
    routes, known = material.routes, Names("department", departments.names, closed=True)
    clues = Clues(stated, known, Names("product", routes.steps, closed=True))
    found = context.read(
        ("process_times",), TIMES, clues, lambda table, _: build_times(table, known, routes.steps)
    )
    material.times = found.data
    routes.times |= found.data.by_product.times
    routes.setups |= found.data.by_product.setups
    by = "department" if found.data.by_department else "product and step"
    context.tell(found, f"process times by {by}")


def _inline(products: list[ProductKeys], departments: Names, context: Context) -> Material:
    material, names, periods = Material(), Names("product"), len(products[0].demand)
    for index, product in enumerate(products):
        name = names.add(product.name, context.place("products", index, "name"))
        place, route = context.place("products", index, "route"), product.route
        steps = split_route(route[0], departments) if len(route) == 1 else route
        if not steps:
            raise InputError(f"{place}: needs at least one department")
        if not 0 < len(product.demand) == periods:
            cause = f"needs a number for each of {periods or 'the'} periods"
            raise context.refuse(f"{cause}, not {len(product.demand)}", "products", index, "demand")
        material.routes.steps[name] = [departments.find(step, place) for step in steps]
        material.routes.load_sizes[name] = product.load_size
        material.demand[name] = product.demand
        if product.process_times:
            material.routes.times[name] = product.process_times
        if product.setup_times:
            material.routes.setups[name] = product.setup_times
    return material
