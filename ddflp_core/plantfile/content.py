"""A plant as the keys of a plant file, with the data of its tables inline."""

from dataclasses import asdict
from typing import Any

from ddflp_core.model.department import Department
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall, Region
from ddflp_core.model.plant import Plant, Product
from ddflp_core.model.presence import listed_places
from ddflp_core.model.shapes import SIDES

Keys = dict[str, Any]


def plant_keys(plant: Plant) -> Keys:
    """Those keys from which the same plant is built again. None shares a list with another."""
    names, fleet = plant.department_names, asdict(plant.transporters)
    keys = {
        "name": plant.name,
        "units": _stated(asdict(plant.units)),
        "floor": _hall(plant.floor) if isinstance(plant.floor, Hall) else _locations(plant.floor),
        "periods": list(plant.period_names),
        "period_length": plant.period_length,
        "departments": [_department(plant, index) for index in range(len(names))],
        "products": [_product(product, names) for product in plant.products],
        "flows": None if plant.charts is None else plant.charts.tolist(),
        "closeness": [
            {"from": names[r.one], "to": names[r.other], "rating": r.letter} for r in plant.ratings
        ],
        "closeness_weights": {rating.letter: rating.weight for rating in plant.ratings},
        "keep_apart": [
            {"departments": [names[a], names[b]], "gap": gap} for a, b, gap in plant.keep_apart
        ],
        "transporters": _stated(fleet | {"speed": None} if plant.assumed_fleet else fleet),
        "empty_travel": plant.empty_travel,
        "cost_per_distance": plant.cost_per_distance,
        "capacity_slack": plant.capacity_slack,
        "holding_cost": plant.holding_cost,
    }
    if plant.existing_layout is not None:
        today = listed_places(plant.today)
        spans = map(plant.duplicates_of, range(len(names)))
        keys["existing_layout"] = {
            name: _places(plant, today[span]) for name, span in zip(names, spans, strict=True)
        }
    return _stated(keys)


def _stated(keys: Keys) -> Keys:
    return {key: value for key, value in keys.items() if value not in (None, "", [], {})}


def _locations(floor: Floor) -> Keys:
    keys: Keys = {"blocked": [floor.names[k] if floor.names else k for k in sorted(floor.blocked)]}
    labels = list(map(floor.label, range(floor.size)))
    if floor.grid:
        return _stated(asdict(floor.grid) | keys)
    if floor.points is not None:
        rows = [
            ["Location", "X", "Y"],
            *([name, *at] for name, at in zip(labels, floor.points.tolist(), strict=True)),
        ]
        rows = rows if floor.names else [row[1:] for row in rows]
        return _stated({"locations": rows, "metric": floor.metric} | keys)
    distances: Any = floor.distances.tolist()
    if floor.names:
        rows = [
            [None, *labels],
            *([name, *row] for name, row in zip(labels, distances, strict=True)),
        ]
        distances = {"rows": rows, "form": "chart"}
    return _stated({"distances": distances} | keys)


def _hall(hall: Hall) -> Keys:
    scalars = (
        "width",
        "depth",
        "clearance",
        "metric",
        "access",
        "wall_clearance",
        "tolerate_existing",
    )
    parts = {
        "aisles": "auto" if hall.draws_aisles else [aisle.as_keys() for aisle in hall.aisles],
        "obstacles": list(map(_region, hall.obstacles)),
        "zones": list(map(_region, hall.zones)),
    }
    return _stated({key: getattr(hall, key) for key in scalars} | parts)


def _region(region: Region) -> Keys:
    return {"name": region.name} | dict(zip(SIDES, region.rectangle, strict=True))


def _places(plant: Plant, places: Any) -> list[Any]:
    floor, present = plant.floor, [place for place in places if place is not None]
    if isinstance(floor, Hall):
        return [dict(zip(SIDES, map(float, place), strict=True)) for place in present]
    return [floor.names[place] if floor.names else int(place) for place in present]


def _department(plant: Plant, index: int) -> Keys:
    department = plant.departments[index]
    scalars = (
        "name duplicates machines process_time setup_time variability relocation_cost capacity"
    )
    keys = {key: getattr(department, key) for key in scalars.split()}
    keys["fixed"] = _places(plant, department.fixed)
    if plant.changes[index]:
        keys["duplicates"] = plant.counts[:, index].tolist()
    if plant.changes[index] or department.installation_cost:
        keys["installation_cost"] = department.installation_cost
    return _stated(keys | _in_hall(department))


def _in_hall(department: Department) -> Keys:
    shape = asdict(department.shape) if department.shape else {}
    if shape.get("min_side") == 0:
        del shape["min_side"]
    return shape | {
        "clearance": department.clearance,
        "access": department.access,
        "zone": list(department.zones),
        "not_in": list(department.not_in),
        "encloses": list(department.encloses),
    }


def _product(product: Product, names: list[str]) -> Keys:
    return _stated(
        {
            "name": product.name,
            "route": [names[index] for index in product.route],
            "demand": list(product.demand),
            "process_times": list(product.process_times or ()),
            "setup_times": list(product.setup_times or ()),
            "load_size": product.load_size,
        }
    )
