"""Writes halls: a .dflp problem on a grid as unit squares, and a large made-up job shop."""

import argparse
from pathlib import Path

import numpy as np
import yaml

import ddflp_core as ddflp


def unit_squares(problem: Path, folder: Path) -> dict:
    plant = ddflp.read(problem)
    assert plant.charts is not None
    numbers = problem.read_text().split()
    n = int(numbers[0])
    from_first = plant.locations.distances[0]
    columns = next(k for k in range(1, n) if from_first[k] != k)
    for period, chart in enumerate(plant.charts):
        rows = [f"D{i},D{j},{chart[i, j]:g}\n" for i, j in np.argwhere(chart) if i != j]
        (folder / f"flows{period}.csv").write_text("From,To,Volume\n" + "".join(rows))
    return {
        "floor": {"width": columns, "depth": n // columns},
        "departments": [
            {"name": f"D{i}", "width": 1, "depth": 1, "relocation_cost": float(cost)}
            for i, cost in enumerate(numbers[2 : 2 + n])
        ],
        "flows": [f"flows{period}.csv" for period in range(plant.periods)],
        "empty_travel": False,
    }


def job_shop(types: int = 50, products: int = 300, periods: int = 12) -> dict:
    """Three machines of each type, which stand together today, in ten rows along five aisles."""
    rng = np.random.default_rng(1)
    families = [rng.choice(types, 9, replace=False) for _ in range(types // 2)]
    trends = np.exp(np.outer(rng.normal(0, 1.2, len(families)), np.linspace(-0.5, 0.5, periods)))
    parts, work = [], np.zeros((types, periods))
    for k in range(products):
        family = rng.integers(len(families))
        route = families[family][np.sort(rng.choice(9, rng.integers(3, 10), replace=False))]
        demand = (rng.lognormal(3.5, 1) * trends[family]).astype(int)
        work[route] += demand
        parts.append(
            {"name": f"P{k}", "route": [f"M{m}" for m in route], "demand": demand.tolist()}
        )
    departments, today = [], {}
    for m in range(types):
        width, depth = int(rng.integers(3, 8)), int(rng.integers(2, 7))
        time = rng.uniform(0.5, 0.8) * 3 * 100_000 / max(work[m].max(), 1)
        size = {"width": width, "depth": depth}
        departments.append({"name": f"M{m}", "duplicates": 3, "process_time": float(time), **size})
        places = [divmod(3 * m + k, 15) for k in range(3)]
        today[f"M{m}"] = [
            {"x": 4 + 8 * column, "y": 18 * (row // 2) + (11 if row % 2 else 7 - depth)}
            for row, column in places
        ]
    aisles = [{"from": [0, y], "to": [128, y], "width": 3} for y in range(9, 90, 18)]
    aisles += [{"from": [x, 0], "to": [x, 90], "width": 3} for x in (1.5, 126.5)]
    return {
        "floor": {"width": 128, "depth": 90, "clearance": 1, "aisles": aisles},
        "departments": departments,
        "products": parts,
        "existing_layout": today,
        "relocation_cost": 20_000,
        "period_length": 100_000,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path, help="a .dflp file whose locations are a grid")
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    halls = {"squares": unit_squares(options.problem, options.folder), "large": job_shop()}
    floor = halls["large"]["floor"] | {"access": 3}
    halls["large_with_driveways"] = halls["large"] | {"floor": floor}
    for name, content in halls.items():
        (options.folder / f"{name}.yaml").write_text(yaml.safe_dump(content))
