"""Plants and their parts as YAML."""

from dataclasses import asdict
from typing import Any

import yaml

from ddflp_core.errors import InputError
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Plant
from ddflp_core.plantfile.keys import FORMAT

DEPARTMENT_KEYS = "name", "duplicates", "machines", "process_time", "relocation_cost"


def plant_text(plant: Plant) -> str:
    """For a plant with routes on a plain grid, as the generator makes them."""
    assert plant.locations.grid is not None
    content = {
        "format": FORMAT,
        "floor": asdict(plant.locations.grid),
        "period_length": plant.period_length,
        "transporters": asdict(plant.transporters),
        "capacity_slack": plant.capacity_slack,
        "variability": plant.departments[0].variability,
        "departments": [
            {key: getattr(d, key) for key in DEPARTMENT_KEYS} for d in plant.departments
        ],
        "products": [
            {
                "name": product.name,
                "route": [plant.departments[index].name for index in product.route],
                "demand": list(product.demand),
            }
            for product in plant.products
        ],
    }
    return yaml_text(content)


def yaml_text(content: dict[str, Any]) -> str:
    """Keys in their order, with the innermost lists and mappings each on one line."""
    options: dict[str, Any] = {"sort_keys": False, "default_flow_style": None, "width": 120}
    return str(yaml.safe_dump(content, allow_unicode=True, **options))


def aisles_text(plant: Plant) -> str:
    """The hall's aisles, indented to take the place of `aisles: auto` under `floor`."""
    if not (isinstance(plant.floor, Hall) and plant.floor.aisles):
        raise InputError("--aisles needs a hall that has aisles")
    lines = (
        yaml.safe_dump(each.as_keys(), sort_keys=False, default_flow_style=True, width=120)
        for each in plant.floor.aisles
    )
    return "  aisles:\n" + "".join(f"    - {line}" for line in lines)
