"""The user's own plants, as the settings of a study."""

import hashlib
import json
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from ddflp_core.errors import InputError, located
from ddflp_core.model.plant import Plant
from ddflp_core.plantfile.plant import read_plant
from ddflp_core.study.config.factors import Level
from ddflp_core.study.design.generator import Size


@dataclass(frozen=True)
class PlantSetting:
    """A plant file, with the levels that take the place of its own values, by their keys.

    `content` is a fingerprint of the plant's data, so a comment or a table's format is not in it.
    """

    name: str
    path: str
    content: str
    seed: int
    overrides: tuple[tuple[str, Level], ...]
    size: Size

    @property
    def levels(self) -> dict[str, Level]:
        generated = "relocation_cost", "demand", "mix", "duplication", "period_length"
        return {"plant": self.name, **dict.fromkeys(generated)}

    @property
    def label(self) -> str:
        return self.name

    @property
    def group(self) -> str:
        return self.name

    def seed_labels(self, stage: str) -> tuple[str | float, ...]:
        return (self.name,)

    def plant(self, problem: int, home: Path) -> Plant:
        """Return the plant, which is the same for every problem."""
        plant = own_plant(home, self.name, self.path)[0]
        if _content(plant) != self.content:
            raise InputError(f"{self.path}: was edited during the run; start it again")
        return overridden(plant, self.overrides)


@cache
def own_plant(home: Path, name: str, path: str) -> tuple[Plant, list[str]]:
    """Return a plant of the study, and its reader's warnings."""
    notes: list[str] = []
    with located(f"plants.{name}"):
        plant = read_plant(home / path, notes.append)
    return plant, [note for note in notes if not note.startswith("Read ")]


@cache
def _content(plant: Plant) -> str:
    return hashlib.sha256(json.dumps(plant.to_dict()).encode()).hexdigest()[:12]


def plant_setting(
    home: Path, name: str, path: str, seed: int, overrides: tuple[tuple[str, Level], ...]
) -> PlantSetting:
    plant = own_plant(home, name, path)[0]
    size = Size(
        duplicates=plant.duplicates,
        periods=plant.periods,
        products=len(plant.products),
        longest_route=max((len(product.route) for product in plant.products), default=0),
        loads=int(plant.demand.sum() * (plant.periods + 2) / plant.periods),
        flows=plant.network.size * plant.periods,
    )
    return PlantSetting(name, path, _content(plant), seed, overrides, size)


@cache
def overridden(plant: Plant, overrides: tuple[tuple[str, Level], ...]) -> Plant:
    """Return the plant with these levels of the study's factors."""
    for key, level in overrides:
        if key == "variability":
            departments = (replace(d, variability=float(level or 0)) for d in plant.departments)
            plant = replace(plant, departments=tuple(departments))
        elif key == "capacity_slack":
            plant = replace(plant, capacity_slack=float(level or 1))
        else:
            field = key.removeprefix("transporters.")
            value = type(getattr(plant.transporters, field))(level)
            fleet = replace(plant.transporters, **{field: value})
            plant = replace(
                plant, transporters=fleet, assumed_fleet=plant.assumed_fleet and field != "speed"
            )
    return plant
