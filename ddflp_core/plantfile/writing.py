"""A generated plant as YAML."""

from dataclasses import asdict

import yaml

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
    return yaml.safe_dump(content, sort_keys=False, default_flow_style=None, width=120)
