"""What was understood of a plant, for its planner to check against their own sheets."""

import numpy as np

from ddflp_core.errors import listed
from ddflp_core.model.arrays import Floats
from ddflp_core.model.capacity import even_workloads
from ddflp_core.model.closeness import USUAL_WEIGHTS
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Department, Plant, Product
from ddflp_core.report.rule_notes import rule_notes
from ddflp_core.report.words import unit

MOST_FLOWS, MOST_ROUTES = 10, 10  # that are listed
LONGEST_ROUTE_IN_FULL = 100  # steps
STEPS_AT_EACH_END = 4  # that are shown of a longer route


def overview(plant: Plant) -> str:
    """Return the floor, departments, periods, routes and heaviest flows as text."""
    flows = plant.flow_matrices()
    sections = [
        _floor(plant),
        _departments(plant, flows),
        _periods(plant, flows),
        _routes(plant),
        _heaviest(plant, flows),
        _ratings(plant),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _figure(value: float) -> str:
    """Return a number with up to three decimals."""
    return f"{round(float(value), 3):,.15g}"


def aligned(rows: list[list[str]], left: int = 1) -> list[str]:
    """Return the lines of a table whose first row is its heading.

    The first `left` columns are set to the left. A column with nothing below its heading goes.
    """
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
    """Return the lines on the floor's size, and on what stands on it."""
    floor = plant.floor
    counts = (
        f"{len(plant.departments)} departments in {plant.duplicates} duplicates; "
        f"{plant.periods} period(s); {'an' if plant.existing_layout else 'no'} existing layout."
    )
    if isinstance(floor, Hall):
        aisles = "aisles to be drawn" if floor.draws_aisles else f"{len(floor.aisles)} aisle(s)"
        need = (
            (plant.counts * [d.shape.area for d in plant.departments if d.shape]).sum(axis=1).max()
        )
        return [
            f"Hall: {floor.width:g} × {floor.depth:g}{unit(plant.units.distance)}, with "
            f"{aisles}, {len(floor.obstacles)} obstacle(s) "
            f"and a clearance of {floor.clearance:g}.",
            f"Departments take {need / floor.width / floor.depth:.0%} of the floor. "
            f"Distance: {floor.metric}.",
            counts,
            *_hall_rules(plant, floor),
            *rule_notes(plant),
        ]
    shape = f" in {floor.grid.columns} columns and {floor.grid.rows} rows" if floor.grid else ""
    blocked = f", {len(floor.blocked)} blocked" if floor.blocked else ""
    farthest = _figure(floor.distances.max())
    return [
        f"Floor: {floor.size} locations{shape}{blocked}, at most {farthest} apart.",
        counts,
    ]


def _hall_rules(plant: Plant, hall: Hall) -> list[str]:
    """Return a line for each of the hall's further rules that is in use."""
    lines = []
    if hall.access:
        lines.append(f"Each machine that gets loads needs a driveway {hall.access:g} wide.")
    if hall.wall_clearance:
        lines.append(f"Machines keep {hall.wall_clearance:g} from walls and obstacles.")
    for one, other, gap in plant.keep_apart:
        names = plant.departments[one].name, plant.departments[other].name
        lines.append(f"{names[0]} and {names[1]} are kept {gap:g} apart.")
    return lines


def _own_rules(department: Department) -> str:
    """Return a department's rules in a hall, in a few words."""
    lengths = {"clearance": department.clearance, "access": department.access}
    names = {"in": department.zones, "not in": department.not_in, "encloses": department.encloses}
    rules = [f"{key} {value:g}" for key, value in lengths.items() if value is not None]
    return "; ".join(rules + [f"{key} {', '.join(value)}" for key, value in names.items() if value])


def _departments(plant: Plant, flows: Floats) -> list[str]:
    """Return the table of departments, without the columns that would say nothing."""
    has_duplicates = plant.duplicates > len(plant.departments) or plant.has_changes
    has_parallel_machines = plant.machines.max() > 1
    peaks = even_workloads(plant).max(axis=0)
    rows = [
        {
            "Department": department.name,
            "Size": str(department.shape or ""),
            "Duplicates": ", ".join(map(str, department.counts or [department.duplicates]))
            if has_duplicates
            else "",
            "Machines each": str(department.machines) if has_parallel_machines else "",
            "Relocation cost": _figure(department.relocation_cost),
            "Installation cost": _figure(department.installation_cost)
            if plant.growth[:, index].max() > 0
            else "",
            "Loads in": _figure(flows[:, :, index].sum()),
            "Loads out": _figure(flows[:, index].sum()),
            "Peak load": _share_of_time(plant, department, peaks[index]),
            "Fixed at": ", ".join(map(plant.floor.label, department.fixed)),
            "Rules": _own_rules(department),
        }
        for index, department in enumerate(plant.departments)
    ]
    return aligned([list(rows[0]), *(list(row.values()) for row in rows)])


def _share_of_time(plant: Plant, department: Department, work: float) -> str:
    """Return a duplicate's work as a percentage of its machine time, if the plant has times."""
    available = department.machines * (plant.period_length or 0)
    return f"{work / available:.0%}" if plant.timed and available else ""


def _periods(plant: Plant, flows: Floats) -> list[str]:
    """Return the table of loads by period, with a total if there are several."""

    def row(name: str, demand: Floats, carried: float) -> list[str]:
        return [name, _figure(demand.sum()) if plant.products else "", _figure(carried)]

    if not (plant.products or flows.any()):
        return []
    rows = [["Period", "Demand in loads", "Loads carried"]]
    for period in range(plant.periods):
        rows.append(row(plant.period_name(period), plant.demand[period], flows[period].sum()))
    if plant.periods > 1:
        rows.append(row("Total", plant.demand, flows.sum()))
    return aligned(rows)


def _routes(plant: Plant) -> list[str]:
    """Return the table of the products with most demand."""
    if not plant.products:
        return []
    loads = plant.demand.sum(axis=0)
    rows = [["Product", "Route", "Loads"]]
    for index in np.argsort(-loads, kind="stable")[:MOST_ROUTES]:
        product = plant.products[index]
        rows.append([product.name, _route_text(plant, product), _figure(loads[index])])
    lines = aligned(rows, left=2)
    if len(plant.products) > MOST_ROUTES:
        lines.append(f"and {len(plant.products) - MOST_ROUTES:,} products with less demand")
    return lines


def _route_text(plant: Plant, product: Product) -> str:
    """Return the route's departments or, of a very long one, its two ends and its length."""
    names = [plant.departments[department].name for department in product.route]
    if len(names) <= LONGEST_ROUTE_IN_FULL:
        return " > ".join(names)
    ends = [*names[:STEPS_AT_EACH_END], "…", *names[-STEPS_AT_EACH_END:]]
    return f"{' > '.join(ends)} ({len(names):,} steps)"


def _heaviest(plant: Plant, flows: Floats) -> list[str]:
    """Return the table of the largest flows over all periods."""
    total, names = flows.sum(axis=0), plant.department_names
    rows = [["Heaviest flows, from", "to", "Loads"]]
    for index in np.argsort(-total, axis=None, kind="stable")[:MOST_FLOWS]:
        source, target = divmod(int(index), len(names))
        if total[source, target]:
            rows.append([names[source], names[target], _figure(total[source, target])])
    return aligned(rows, left=2)


def _ratings(plant: Plant) -> list[str]:
    """Return a line for each letter of closeness, with its weight and its pairs."""
    names, lines = plant.department_names, []
    for letter in USUAL_WEIGHTS:
        if rated := [rating for rating in plant.ratings if rating.letter == letter]:
            pairs = listed((f"{names[each.one]}–{names[each.other]}" for each in rated), MOST_FLOWS)
            lines.append(f"Rated {letter}, at a weight of {rated[0].weight:g}: {pairs}.")
    return lines
