"""A plant file's material flow: from-to charts, or products with routes."""

from dataclasses import dataclass, field

import numpy as np

from ddflp_core.errors import InputError, located
from ddflp_core.files.plant.context import Context
from ddflp_core.files.plant.demand import read_demand
from ddflp_core.files.plant.keys import PlantKeys, ProductKeys
from ddflp_core.files.plant.listings import read_times
from ddflp_core.files.plant.matrix import Matrix, read_matrix
from ddflp_core.files.plant.routing import read_routes, split_route
from ddflp_core.model.arrays import Floats
from ddflp_core.model.limits import check_limit, check_size
from ddflp_core.model.plant import Product
from ddflp_core.sheets.names import Names
from ddflp_core.sheets.source import Source


@dataclass
class Material:
    """By name, since the departments' order is known only once every file is read."""

    charts: list[Matrix] = field(default_factory=list)
    routes: dict[str, list[str]] = field(default_factory=dict)
    demand: dict[str, list[float]] = field(default_factory=dict)
    step_times: dict[str, list[float]] = field(default_factory=dict)
    department_times: dict[str, float] = field(default_factory=dict)
    period_names: list[str] = field(default_factory=list)

    def products(self, index: dict[str, int]) -> tuple[Product, ...]:
        return tuple(
            Product(
                name,
                tuple(index[department] for department in route),
                tuple(self.demand[name]),
                tuple(self.step_times.get(name, ())) or None,
            )
            for name, route in self.routes.items()
        )

    def flows(self, index: dict[str, int]) -> Floats | None:
        flows = np.zeros((len(self.charts), len(index), len(index)))
        for period, chart in zip(flows, self.charts, strict=True):
            own = np.array([index[name] for name in chart.names], dtype=np.int64)
            period[np.ix_(own, own)] = np.nan_to_num(chart.values)
        return flows if self.charts else None


def read_material(keys: PlantKeys, departments: Names, context: Context) -> Material:
    given = [key for key in ("flows", "products", "routes", "demand") if getattr(keys, key)]
    if given not in (["flows"], ["products"], ["routes", "demand"]):
        raise InputError(
            f"{context.document.path}: needs `flows`, or `products`, or `routes` with `demand`; "
            f"it has {' and '.join(given) or 'none of them'}"
        )
    if keys.routes and keys.demand:
        material = _from_sheets(keys.routes, keys.demand, departments, context)
    elif keys.products:
        material = _inline(keys.products, departments, context)
    else:
        material = _from_charts(keys.flows or [], departments, context)
    if keys.process_times:
        products = Names("product", material.routes, closed=True)
        known = Names("department", departments.names, closed=True)
        table, material.department_times, steps = read_times(
            context.sheets(keys.process_times), known, products
        )
        material.step_times |= steps
        context.was_read(table, f"process times by {'product and step' if steps else 'department'}")
    for name, times in material.step_times.items():
        if len(times) != len(route := material.routes[name]):
            cause = f"product {name!r} has {len(route)} steps, but {len(times)} process times"
            raise context.refuse(cause, "process_times" if keys.process_times else "products")
    return material


def _from_charts(sources: list[Source], departments: Names, context: Context) -> Material:
    material = Material()
    with located(context.place("flows")):
        check_limit("periods", len(sources))
    for period, source in enumerate(sources, 1):
        chart = read_matrix(context.sheets(source), departments, "flow")
        with located(chart.table.file):
            check_size(len(departments), len(departments), len(sources))
        material.charts.append(chart)
        size = f"{len(chart.names)} departments, {np.nansum(chart.values):,.10g} loads"
        context.was_read(chart.table, f"period {period}, {chart.form} of {size}")
    unlabelled = [chart for chart in material.charts if "unlabelled" in chart.form]
    for chart in (chart for chart in unlabelled if len(chart.names) != len(departments)):
        raise InputError(
            f"{chart.table.file}, {chart.table.extent}: has {len(chart.names)} unnamed rows, "
            f"but the plant has {len(departments)} departments; label it, or state its `range`"
        )
    sheets = [source.sheet or "" for source in sources]
    material.period_names = sheets if all(sheets) and len(set(sheets)) == len(sheets) else []
    return material


def _from_sheets(
    routes_file: Source, demand_file: Source, departments: Names, context: Context
) -> Material:
    routes = read_routes(context.sheets(routes_file), departments)
    visited = {name for route in routes.steps.values() for name in route}
    size = f"{len(routes.steps)} products through {len(visited)} departments"
    context.was_read(routes.table, f"routes of {size}, {routes.form}")
    demand = read_demand(context.sheets(demand_file), Names("product", routes.steps, closed=True))
    volumes = list(demand.volumes.values())
    span = f" ({demand.periods[0]} to {demand.periods[-1]})" if len(demand.periods) > 1 else ""
    size = f"{len(volumes[0])} period(s){span}, {sum(map(sum, volumes)):,.10g} loads"
    context.was_read(demand.table, f"demand in {size}, {demand.form}")
    names = [
        f"Period {name}" if len(name) < 4 and name.isdecimal() else name for name in demand.periods
    ]
    return Material([], routes.steps, demand.volumes, routes.times, {}, names if all(names) else [])


def _inline(products: list[ProductKeys], departments: Names, context: Context) -> Material:
    material, names = Material(), Names("product")
    for index, product in enumerate(products):
        name = names.add(product.name, context.place("products", index, "name"))
        place, route = context.place("products", index, "route"), product.route
        steps = split_route(route[0], departments) if len(route) == 1 else route
        material.routes[name] = [departments.find(step, place) for step in steps]
        material.demand[name] = product.demand
        if not steps:
            raise InputError(f"{place}: needs at least one department")
        if not 0 < len(product.demand) == (periods := len(products[0].demand)):
            cause = (
                f"needs a number for each of {periods or 'the'} periods, not {len(product.demand)}"
            )
            raise context.refuse(cause, "products", index, "demand")
        if product.process_times:
            material.step_times[name] = product.process_times
    return material
