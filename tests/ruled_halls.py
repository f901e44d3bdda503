"""Random small halls as plant files, with the rules combined at random."""

import json

import numpy as np
from halls import written

import ddflp_core as ddflp


def some(rng, *options):
    return options[rng.integers(len(options))]


def aisles_of(rng, width, depth):
    """One or two long aisles, and cross aisles that end on their centre lines or on their edges."""
    wide, y = some(rng, 2, 2.5, 3), some(rng, 1.5, 6, 7.3)
    aisles = [{"from": [0, y], "to": [width, y], "width": wide}]
    if rng.random() < 0.7:
        x, short, far = some(rng, 1.5, 13, width - 4.2), some(rng, 0, wide / 2, 0.4), depth - 5
        aisles.append({"from": [x, far - short], "to": [x, y + short], "width": some(rng, 2, 3)})
        if rng.random() < 0.7:
            aisles.append({"from": [0, far], "to": [width - some(rng, 0, 3), far], "width": wide})
    return aisles


def floor_of(rng):
    width, depth = some(rng, 30, 34.5, 40), some(rng, 24, 27.7)
    columns = [{"name": "Column", "x": x, "y": 12, "width": 0.5, "depth": 0.5} for x in (7, 19.3)]
    wall = {"name": "Wall", "x": 18, "y": 15, "width": 7, "depth": 0.3}
    floor = {
        "width": width,
        "depth": depth,
        "clearance": some(rng, 0, 0.5, 0.8),
        "obstacles": columns + [wall] * some(rng, 0, 1),
        "zones": [
            {"name": "Crane", "x": 0, "y": 0, "width": 18, "depth": 16},
            {"name": "Crane", "x": 20.5, "y": 9, "width": 9, "depth": depth - 9},
            {"name": "Weak floor", "x": 9, "y": 10, "width": 12.4, "depth": 7},
        ],
    }
    if rng.random() < 0.85:
        floor["aisles"] = aisles_of(rng, width, depth)
    if "aisles" in floor and rng.random() < 0.8:
        floor["access"] = some(rng, 1.2, 2, 3)
    elif rng.random() < 0.5:
        floor["metric"] = some(rng, "euclidean", "rectilinear")
    chances = {"wall_clearance": some(rng, 0.4, 0.8), "tolerate_existing": False}
    return floor | {key: value for key, value in chances.items() if rng.random() < 0.35}


def department_of(rng, name, floor):
    size = {"width": some(rng, 2, 3, 4.25, 5), "depth": some(rng, 1.5, 2, 3.3, 4)}
    size |= {"turns": bool(rng.random() < 0.8)}
    if rng.random() < 0.25:
        size = {"area": int(rng.integers(8, 30)), some(rng, "max_aspect", "min_side"): 2.5}
    rules = {
        "zone": some(rng, "Crane", ["Crane", "Weak floor"]),
        "not_in": "Weak floor",
        "clearance": some(rng, 0, 0.2, 1.7),
        "encloses": some(rng, "Column", ["Column"]),
    }
    rules |= {"access": some(rng, 0.9, 3.5)} if "access" in floor else {}
    return {
        "name": name,
        "duplicates": some(rng, 1, 1, 2),
        "relocation_cost": some(rng, 0, 40, 400, 5000),
        "process_time": float(rng.uniform(1, 3)),
        **size,
        **{key: value for key, value in rules.items() if rng.random() < 0.25},
    }


def ruled_hall(seed, folder):
    """Two in three have an existing layout, made for other flows and under fewer rules."""
    rng = np.random.default_rng(seed)
    floor, periods = floor_of(rng), int(rng.integers(1, 4))
    names = [f"M{k}" for k in range(rng.integers(3, 8))]
    departments = [department_of(rng, name, floor) for name in names]
    if "aisles" in floor and floor["aisles"][0]["from"][1] > 5:
        dock = {"name": "Dock", "width": 4, "depth": 3, "fixed": {"x": 23, "y": 0}}
        departments.append(dock | {"process_time": 1})
        names.append("Dock")

    def products():
        routes = [rng.permutation(names)[: rng.integers(2, 5)].tolist() for _ in range(3)]
        demands = rng.integers(0, 90, (3, periods)).tolist()
        return [{"name": f"P{k}", "route": routes[k], "demand": demands[k]} for k in range(3)]

    pairs = [rng.choice(names, 2).tolist() for _ in range(rng.integers(3))]
    content = {
        "floor": floor,
        "departments": departments,
        "products": products(),
        "keep_apart": [{"departments": pair, "gap": some(rng, 3, 6.5)} for pair in pairs],
        "period_length": 1000,
        "transporters": {"speed": 60},
        "empty_travel": bool(rng.integers(2)),
    }
    if seed % 3 == 0:
        return content
    earlier = content | {"products": products()}
    if seed % 3 == 1:
        lax = {key: floor[key] for key in floor if key not in ("access", "wall_clearance")}
        unruled = [{k: d[k] for k in d if k not in ("access", "clearance")} for d in departments]
        earlier |= {"floor": lax | {"clearance": 0.1}, "departments": unruled}
    plant = ddflp.read(written(folder, earlier), quiet=True)
    try:
        plan = ddflp.solve(plant, moves=600_000)
    except ddflp.InputError:  # a hundredth of a second is too little for the tightest of them
        plan = ddflp.solve(plant, moves=6_000_000)
    return content | {"existing_layout": stored(folder, plant, plan)["layouts"][0]}


def stored(folder, plant, plan):
    ddflp.write_plan(folder / "plan.json", plant, plan)
    return json.loads((folder / "plan.json").read_text())
