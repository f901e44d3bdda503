"""Random halls as plant files, with every feature mixed in."""

import numpy as np
import yaml

AISLES = [
    {"from": [0, 9], "to": [40, 9], "width": 2},
    {"from": [40, 21], "to": [6, 21], "width": 2.5},
    {"from": [25, 9], "to": [25, 30], "width": 2},
    {"from": [6, 9], "to": [6, 21]},
    {"from": [20, 9], "to": [33, 9], "width": 3},
]


def random_hall(seed, metric=None):
    rng = np.random.default_rng(seed)
    metric = metric or ("aisles", "rectilinear", "euclidean")[seed % 3]
    floor = {
        "width": 40,
        "depth": 30,
        "clearance": float(rng.choice([0, 0.6, 1])),
        "metric": metric,
    }
    if metric == "aisles" or rng.random() < 0.5:
        floor |= {
            "aisles": AISLES,
            "obstacles": [{"name": "Pit", "x": 15, "y": 14, "width": 0.4, "depth": 3}],
        }
    departments = [{"name": "Dock", "width": 5, "depth": 4, "fixed": {"x": 0, "y": 0}}]
    for k in range(6):
        size = {
            "width": int(rng.integers(2, 7)),
            "depth": float(rng.choice([2, 3.3, 5])),
            "turns": bool(k % 2),
        }
        if rng.random() < 0.4:
            size = {"area": int(rng.integers(10, 40)), ("max_aspect", "min_side")[k % 2]: 2.5}
        rate = float(rng.choice([0, 50, 500, np.inf], p=[0.2, 0.4, 0.3, 0.1]))
        departments.append(
            {
                "name": f"M{k}",
                "duplicates": int(rng.integers(1, 3)),
                "relocation_cost": rate,
                **size,
            }
        )
    periods = int(rng.integers(1, 4))
    for department in departments:
        department["process_time"] = float(rng.uniform(1, 3))
    products = [
        {
            "name": f"P{k}",
            "route": ["Dock", *(f"M{m}" for m in rng.permutation(6)[:4])],
            "demand": rng.integers(0, 90, periods).tolist(),
        }
        for k in range(3)
    ]
    return {
        "floor": floor,
        "departments": departments,
        "products": products,
        "period_length": 1000,
        "transporters": {"speed": 60},
        "empty_travel": bool(rng.integers(2)),
        "cost_per_distance": 0.5,
    }


def written(folder, content):
    (folder / "plant.yaml").write_text(yaml.safe_dump(content))
    return folder / "plant.yaml"
