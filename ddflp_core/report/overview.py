"""What was understood of a plant, for its planner to check against their own sheets."""

import itertools

import numpy as np

from ddflp_core.model.arrays import Floats
from ddflp_core.model.capacity import workloads
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Plant
from ddflp_core.report.summary import rule_breaks, unit

MOST_FLOWS, MOST_ROUTES = 10, 10


def department_flows(plant: Plant) -> Floats:
    """Loads by [period, from, to], between departments."""
    if plant.charts is not None:
        return plant.charts
    size = len(plant.departments)
    flows = np.zeros((plant.periods, size, size))
    for product, loads in zip(plant.products, plant.demand.T, strict=True):
        for source, target in itertools.pairwise(product.route):
            flows[:, source, target] += loads
    return flows


def overview(plant: Plant) -> str:
    flows = department_flows(plant)
    sections = _floor(plant), _departments(plant, flows), _periods(plant, flows), _routes(plant)
    return "\n\n".join("\n".join(lines) for lines in (*sections, _heaviest(plant, flows)) if lines)


def _figure(value: float) -> str:
    return f"{round(float(value), 3):,.15g}"


def aligned(rows: list[list[str]], left: int = 1) -> list[str]:
    """The first `left` columns are text, and the rest figures. Columns without values go."""
    kept = [column for column in zip(*rows, strict=True) if any(column[1:])]
    widths = [max(map(len, column)) for column in kept]
    return [
        "  ".join(
            cell.ljust(width) if index < left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in zip(*kept, strict=True)
    ]


def _floor(plant: Plant) -> list[str]:
    floor = plant.floor
    counts = (
        f"{len(plant.departments)} departments in {plant.duplicates} duplicates; "
        f"{plant.periods} period(s); {'an' if plant.existing_layout else 'no'} existing layout."
    )
    if isinstance(floor, Hall):
        need = sum(d.duplicates * d.shape.area for d in plant.departments if d.shape)
        return [
            f"Hall: {floor.width:g} × {floor.depth:g}{unit(plant.units.distance)}, with "
            f"{len(floor.aisles)} aisle(s), {len(floor.obstacles)} obstacle(s) "
            f"and a clearance of {floor.clearance:g}.",
            f"Departments take {need / floor.width / floor.depth:.0%} of the floor. "
            f"Distance: {floor.metric}.",
            counts,
            *rule_breaks(plant),
        ]
    shape = f" in {floor.grid.columns} columns and {floor.grid.rows} rows" if floor.grid else ""
    blocked = f", {len(floor.blocked)} blocked" * bool(floor.blocked)
    farthest = _figure(floor.distances.max())
    return [
        f"Floor: {floor.size} locations{shape}{blocked}, at most {farthest} apart.",
        counts,
    ]


def _departments(plant: Plant, flows: Floats) -> list[str]:
    rows = [
        [
            "Department",
            "Size",
            "Duplicates",
            "Machines each",
            "Relocation cost",
            "Loads in",
            "Loads out",
            "Peak load",
            "Fixed at",
        ]
    ]
    peaks = workloads(plant).max(axis=0)
    for index, own in enumerate(plant.departments):
        available = own.duplicates * own.machines * (plant.period_length or 0)
        rows.append(
            [
                own.name,
                str(own.shape or ""),
                str(own.duplicates) * (plant.duplicates > len(plant.departments)),
                str(own.machines) * bool(plant.machines.max() > 1),
                _figure(own.relocation_cost),
                _figure(flows[:, :, index].sum()),
                _figure(flows[:, index].sum()),
                f"{peaks[index] / available:.0%}" if plant.timed and available else "",
                ", ".join(map(plant.floor.label, own.fixed)),
            ]
        )
    return aligned(rows)


def _periods(plant: Plant, flows: Floats) -> list[str]:
    names = [*map(plant.period_name, range(plant.periods)), "Total"]
    demand = [*plant.demand.sum(axis=1), plant.demand.sum()]
    trips = [*flows.sum(axis=(1, 2)), flows.sum()]
    rows = [
        [name, _figure(loads) * bool(plant.products), _figure(carried)]
        for name, loads, carried in zip(names, demand, trips, strict=True)
    ]
    return aligned(
        [["Period", "Demand in loads", "Loads carried"], *rows[: None if plant.periods > 1 else 1]]
    )


def _routes(plant: Plant) -> list[str]:
    if not plant.products:
        return []
    loads = plant.demand.sum(axis=0)
    rows = [["Product", "Route", "Loads"]]
    for index in np.argsort(-loads, kind="stable")[:MOST_ROUTES]:
        product = plant.products[index]
        route = " > ".join(plant.departments[step].name for step in product.route)
        rows.append([product.name, route, _figure(loads[index])])
    rest = len(plant.products) - MOST_ROUTES
    return aligned(rows, left=2) + [f"and {rest:,} products with less demand"] * (rest > 0)


def _heaviest(plant: Plant, flows: Floats) -> list[str]:
    total, names = flows.sum(axis=0), [department.name for department in plant.departments]
    rows = [["Heaviest flows, from", "to", "Loads"]]
    for index in np.argsort(-total, axis=None, kind="stable")[:MOST_FLOWS]:
        source, target = divmod(int(index), len(names))
        if total[source, target]:
            rows.append([names[source], names[target], _figure(total[source, target])])
    return aligned(rows, left=2)
