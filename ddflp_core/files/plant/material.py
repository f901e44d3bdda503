"""A plant file's material flow: from-to charts, or products with routes."""

from dataclasses import dataclass, field

import numpy as np

from ddflp_core.errors import InputError, located
from ddflp_core.files.plant import demand, pair_lists, routing, times
from ddflp_core.files.plant.charts import Matrix
from ddflp_core.files.plant.context import Context
from ddflp_core.files.plant.keys import PlantKeys, ProductKeys
from ddflp_core.files.plant.matrix import read_matrices
from ddflp_core.files.plant.steps import split_route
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
    step_setups: dict[str, list[float]] = field(default_factory=dict)
    department_setups: dict[str, float] = field(default_factory=dict)
    load_sizes: dict[str, float] = field(default_factory=dict)
    period_names: list[str] = field(default_factory=list)

    def uses(self, department: str) -> bool:
        names = (*self.routes.values(), *(chart.names for chart in self.charts))
        return any(department in own for own in names)

    def products(self, index: dict[str, int]) -> tuple[Product, ...]:
        return tuple(
            Product(
                name,
                tuple(index[department] for department in route),
                tuple(self.demand[name]),
                tuple(self.step_times.get(name, ())) or None,
                tuple(self.step_setups.get(name, ())) or None,
                self.load_sizes.get(name, 1.0),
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
    periods = keys.periods or []
    if keys.routes and keys.demand:
        material = _from_sheets(keys.routes, keys.demand, departments, periods, context)
    elif keys.products:
        material = _inline(keys.products, departments, context)
    else:
        material = _from_charts(keys.flows or [], departments, periods, context)
    if keys.process_times:
        known = Names("department", departments.names, closed=True)
        sheets = context.sheets(keys.process_times, times.FIELDS, "process_times")
        found = times.read_times(sheets, known, material.routes)
        material.department_times = found.by_department
        material.step_times |= found.by_step
        material.step_setups |= found.step_setups
        material.department_setups = found.department_setups
        by = "product and step" if found.by_step else "department"
        context.was_read(found.columns, f"process times by {by}", known=departments)
    for what, by_product in ("process", material.step_times), ("set-up", material.step_setups):
        for name, own in by_product.items():
            if len(own) != len(route := material.routes[name]):
                cause = f"product {name!r} has {len(route)} steps, but {len(own)} {what} times"
                raise context.refuse(cause, "process_times" if keys.process_times else "products")
    return material


def _from_charts(
    sources: list[Source], departments: Names, periods: list[str], context: Context
) -> Material:
    material = Material()
    with located(context.place("flows")):
        check_limit("periods", len(sources))
    labels = []
    for index, source in enumerate(sources):
        sheets = context.sheets(source, pair_lists.FIELDS["flow"], "flows", index)
        charts = read_matrices(sheets, departments, "flow", periods)
        if not charts:
            raise InputError(f"{sheets[0].file}: the list has no flows")
        first, chart = len(material.charts) + 1, charts[0]
        material.charts += charts
        labels += [own.period or source.sheet or "" for own in charts]
        with located(chart.columns.table.file):
            check_size(len(departments), len(departments), max(len(sources), len(material.charts)))
        span = f"period {first}"
        if len(charts) > 1:
            span = f"{len(charts)} periods ({chart.period} to {charts[-1].period})"
        loads = sum(np.nansum(own.values) for own in charts)
        size = f"{len(chart.names)} departments, {loads:,.10g} loads"
        context.was_read(chart.columns, f"{span}, {chart.form} of {size}", chart.names)
    for chart in material.charts:
        if "unlabelled" in chart.form and len(chart.names) != len(departments):
            raise chart.columns.table.refuse(
                f"has {len(chart.names)} unnamed rows, but the plant has {len(departments)} "
                "departments; label it, or state its `range`"
            )
    dated = [chart.period for chart in material.charts if chart.period]
    if len(set(dated)) < len(dated) and len(material.charts) > len(sources) > 1:
        raise context.refuse("two lists hold the same period; put them in one list", "flows")
    if len(set(labels)) == len(labels):
        material.period_names = _period_names(labels) if dated else labels * all(labels)
    return material


def _period_names(labels: list[str]) -> list[str]:
    names = [f"Period {name}" if len(name) < 4 and name.isdecimal() else name for name in labels]
    return names if all(names) else []


def _from_sheets(
    routes_file: Source,
    demand_file: Source,
    departments: Names,
    periods: list[str],
    context: Context,
) -> Material:
    routes = routing.read_routes(context.sheets(routes_file, routing.FIELDS, "routes"), departments)
    visited = dict.fromkeys(name for route in routes.steps.values() for name in route)
    size = f"{len(routes.steps)} products through {len(visited)} departments"
    context.was_read(routes.columns, f"routes of {size}, {routes.form}", [*visited, *routes.steps])
    products = Names("product", routes.steps, closed=True)
    wanted = demand.read_demand(
        context.sheets(demand_file, demand.FIELDS, "demand"), products, periods
    )
    volumes = list(wanted.volumes.values())
    span = f" ({wanted.periods[0]} to {wanted.periods[-1]})" * (
        len(wanted.periods) > 1 and all(wanted.periods)
    )
    sizes = routes.load_sizes | wanted.load_sizes
    for name in routes.load_sizes:
        if routes.load_sizes[name] != sizes[name]:
            raise wanted.columns.table.refuse(f"the routes give {name!r} another load size")
    size = f"{len(volumes[0])} period(s){span}, {sum(map(sum, volumes)):,.10g} "
    size += "pieces" if sizes else "loads"
    context.was_read(wanted.columns, f"demand in {size}, {wanted.form}", wanted.periods, products)
    return Material(
        routes=routes.steps,
        demand=wanted.volumes,
        step_times=routes.times,
        step_setups=routes.setups,
        load_sizes=sizes,
        period_names=_period_names(wanted.periods),
    )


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
        if product.setup_times:
            material.step_setups[name] = product.setup_times
        material.load_sizes[name] = product.load_size
    return material
