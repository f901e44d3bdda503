"""Plants from tables that a test writes."""

import csv
import json
import re

import yaml
from random_tables import OTHER_FILES, plant_keys, said_by

from ddflp_core.errors import InputError
from ddflp_core.plantfile.plant import read_plant

FLOOR = {"floor": {"columns": 4, "rows": 3}}
ROUTES = "Product,Route\nAxle,Saw > Mill > Pack\nBolt,Mill > Pack\n"
DEMAND = "Product,Demand\nAxle,10\nBolt,5\n"


def read(folder, keys, notes=None, **tables):
    """Each table, as text or rows, is written to NAME.csv."""
    for name, table in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            file.write(table) if isinstance(table, str) else csv.writer(file).writerows(table)
    (folder / "plant.yaml").write_text(yaml.safe_dump(FLOOR | keys))
    return read_plant(folder / "plant.yaml", ([] if notes is None else notes).append)


def advice(error):
    """The readings that a refusal offers to paste."""
    lines = re.findall(r"^  (\{.*)$", str(error), re.M)
    return [yaml.load(line.replace(": null", ": []"), yaml.BaseLoader) for line in lines]


def outcomes(case, folder):
    """What a random table gives: its data, or that of each line of its refusal. And which."""

    def given_by(table):
        text = json.dumps(plant_keys(case, "TABLE")).replace('"TABLE"', table)
        (folder / "plant.yaml").write_text(text, encoding="utf-8")
        return said_by(read_plant(folder / "plant.yaml"), case.key)

    for name, text in (OTHER_FILES | {"table.csv": case.text}).items():
        (folder / name).write_text(text, encoding="utf-8", newline="")
    try:
        return [given_by("table.csv")], True
    except InputError as error:
        return list(map(given_by, re.findall(r"^  (\{.*)$", str(error), re.M))), False


def meaning(plant):
    """All that the tables said, by name."""
    names = [department.name for department in plant.departments]
    if plant.charts is not None:
        return [
            {(names[a], names[b]): chart[a, b] for a, b in zip(*chart.nonzero(), strict=True)}
            for chart in plant.charts
        ]
    return {
        product.name: ([names[i] for i in product.route], product.demand, product.process_times)
        for product in plant.products
    }
