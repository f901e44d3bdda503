"""Random plants in which machines come and go, and a brute force that shares no product code."""

import itertools
import math

import numpy as np
from ruled_halls import ruled_hall, some


def with_changes(content, rng):
    """Gives some departments a number of duplicates by period, and takes away demand they lack."""
    periods, today = len(content["products"][0]["demand"]), content.get("existing_layout")
    loose = [d for d in content["departments"] if "fixed" not in d]
    for index in rng.permutation(len(loose))[: min(len(loose) - 1, rng.integers(1, 4))]:
        department, most = loose[index], loose[index].get("duplicates", 1) + rng.integers(2)
        counts = rng.integers(0, min(most, 2) + 1, periods).tolist()
        counts[-1] += not any(counts)  # the checker needs one in some period
        department |= {"duplicates": counts, "installation_cost": some(rng, 0, 70, 900)}
        if today and rng.random() < 0.4:
            today[department["name"]] = today[department["name"]][1:]
        for product in content["products"]:
            if department["name"] in product["route"]:
                product["demand"] = (np.array(product["demand"]) * np.sign(counts)).tolist()
    return content


def changing_hall(seed, folder):
    return with_changes(ruled_hall(seed, folder), np.random.default_rng([seed, 1]))


def changing_grid(seed, most=2):
    """With `most` 1 the flows are fixed. The floor may be too small for all machines at once."""
    rng = np.random.default_rng(seed)
    names, periods = [f"M{k}" for k in range(4 if most == 1 else 5)], int(rng.integers(2, 4))
    counts = rng.integers(0, most + 1, (len(names), periods + 1))
    counts[:, -1] += ~counts[:, 1:].any(axis=1)
    counts[0] = 1
    counts[1] = counts[1].max() or 1
    size = int(counts.sum(axis=0).max())
    size += int(rng.integers(2)) if size < 4 or most > 1 else 0
    columns = math.ceil(size / 2)
    places = iter(rng.permutation(size).tolist())
    today = {
        n: list(itertools.islice(places, row[0]))
        for n, row in zip(names, counts.tolist(), strict=True)
    }
    departments = [
        {
            "name": name,
            "duplicates": row[1:],
            "relocation_cost": some(rng, 0, 15, 60, 300, math.inf),
            "installation_cost": some(rng, 0, 50),
            "process_time": float(rng.uniform(1, 4)),
        }
        for name, row in zip(names, counts.tolist(), strict=True)
    ]
    products = []
    for number in range(4):
        route = rng.permutation(len(names))[: rng.integers(2, 4)]
        demand = rng.integers(5, 40, periods) * counts[route, 1:].all(axis=0)
        products.append(
            {"name": f"P{number}", "route": [names[k] for k in route], "demand": demand.tolist()}
        )
    products.append({"name": "Q", "route": names[:2], "demand": [3] * periods})
    content = {
        "floor": {
            "columns": columns,
            "rows": 2,
            "cell_depth": 2,
            "blocked": list(range(size, 2 * columns)),
        },
        "departments": departments,
        "products": products,
        "empty_travel": bool(rng.integers(2)),
        "period_length": 400,
        "transporters": {"count": int(rng.integers(1, 3)), "speed": 9},
    }
    return content | ({"existing_layout": today} if seed % 4 else {})


def naive_travel(content, layout, period):
    """Of a layout {name: location}, with one duplicate each."""
    columns, depth = content["floor"]["columns"], content["floor"]["cell_depth"]

    def distance(a, b):
        (y, x), (to_y, to_x) = divmod(layout[a], columns), divmod(layout[b], columns)
        return abs(x - to_x) + depth * abs(y - to_y)

    trips = [
        (a, b, product["demand"][period])
        for product in content["products"]
        for a, b in itertools.pairwise(product["route"])
        if product["demand"][period]
    ]
    cost, total = sum(loads * distance(a, b) for a, b, loads in trips), sum(t[2] for t in trips)
    for (_, drop, one), (pickup, _, other) in itertools.product(trips, repeat=2):
        cost += content["empty_travel"] * one * other / total * distance(drop, pickup)
    weights = {"A": 4, "E": 3, "I": 2, "O": 1, "U": 0, "X": -1} | content.get(
        "closeness_weights", {}
    )
    for pair in content.get("closeness", []):
        if pair["from"] in layout and pair["to"] in layout:
            cost += weights[pair["rating"]] * distance(pair["from"], pair["to"])
    return cost


def least_cost(content, may_relocate=True):
    """The optimum of a grid with one duplicate each at most, over every layout of every period."""
    floor, departments = content["floor"], {d["name"]: d for d in content["departments"]}
    usable = set(range(2 * floor["columns"])) - set(floor["blocked"])

    def paid(before, after):
        total = sum(departments[n]["installation_cost"] for n in after if n not in before)
        rates = [
            departments[n]["relocation_cost"] for n in after if before.get(n, after[n]) != after[n]
        ]
        return total + sum(rates) if may_relocate or not rates else math.inf

    today = content.get("existing_layout")
    reached = today and [(0, {name: places[0] for name, places in today.items() if places})]
    for period in range(len(content["products"][0]["demand"])):
        names = [name for name, d in departments.items() if d["duplicates"][period]]
        layouts = [
            dict(zip(names, each, strict=True))
            for each in itertools.permutations(usable, len(names))
        ]
        layouts = [
            each
            for each in layouts
            if all(departments[n].get("fixed", at) == at for n, at in each.items())
        ]
        reached = [
            (
                naive_travel(content, after, period)
                + (min(cost + paid(before, after) for cost, before in reached) if reached else 0),
                after,
            )
            for after in layouts
        ]
    return min(cost for cost, _ in reached)
