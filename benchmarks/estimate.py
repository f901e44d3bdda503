"""The WIP estimate against simulation, on generated plants whose fleets are 70 to 90% busy."""

import argparse
import itertools
from dataclasses import replace

import numpy as np

import ddflp_core as ddflp
from ddflp_core.model.floor import Floor, Grid
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Department, Plant, Product, Transporters

LENGTH = 1000.0


def job_shop(rng: np.random.Generator) -> Plant:
    """With a random layout, and machines that are 10 to 80% busy."""
    size, loads = int(rng.integers(3, 13)), rng.choice([300, 1000, 3000])
    routes = [
        rng.choice(size, rng.integers(2, min(size, 8) + 1), replace=False).tolist()
        for _ in range(rng.choice([1, 2, 5, 12]))
    ]
    demand = loads * rng.dirichlet(np.ones(len(routes)))
    visits = np.array(
        [sum(v for v, r in zip(demand, routes, strict=True) if d in r) for d in range(size)]
    )
    duplicates, machines = rng.choice([1, 1, 2, 3], size), rng.choice([1, 1, 2], size)
    busy = rng.uniform(0.1, rng.uniform(0.2, 0.8), size)
    times = busy * duplicates * machines * LENGTH / visits.clip(min=1)
    variability = rng.choice([0, 0.5, 1, 1, 1.5])
    departments = tuple(
        Department(f"D{d}", duplicates[d], machines[d], times[d], variability=variability)
        for d in range(size)
    )
    side = int(np.ceil(np.sqrt(duplicates.sum())))
    return Plant(
        Floor.from_grid(Grid(side + int(rng.integers(3)), side, 10, 8)),
        departments,
        tuple(Product(f"P{k}", tuple(r), (demand[k],) * 3) for k, r in enumerate(routes)),
        period_length=LENGTH,
        transporters=Transporters(rng.choice([1, 2, 4, 8]), 1e6, rng.choice(["fcfs", "nearest"])),
        empty_travel=bool(rng.integers(2)),
        existing_layout=tuple(rng.permutation(side * side)[: duplicates.sum()].tolist()),
    )


def busy_case(seed: int) -> tuple[Plant, Plan, float, float]:
    """The speed is adjusted until the simulated fleet is as busy as wanted. Also that, and WIP."""
    rng = np.random.default_rng(seed)
    plant, wanted = job_shop(rng), rng.uniform(72, 88)
    plan = ddflp.solve(plant, moves=300_000) if seed % 2 else ddflp.evaluate(plant)
    for replications in 1, 2, 2, 2, 2, 2, 10:
        simulated = plant
        runs = ddflp.simulate(plant, plan, replications=replications, engine="native").mean()
        busy = runs["full_utilisation_pct"][0] + runs["empty_utilisation_pct"][0]
        speed = plant.transporters.speed * busy / wanted
        plant = replace(plant, transporters=replace(plant.transporters, speed=speed))
    return simulated, plan, busy, runs["wip"][0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1001, help="the first seed")
    parser.add_argument("--plants", type=int, default=300)
    options = parser.parse_args()
    factors: dict[str, list[float]] = {"all": [], "fcfs": [], "nearest": []}
    cases = (case for case in map(busy_case, itertools.count(options.first)) if 70 <= case[2] <= 90)
    for plant, plan, _, wip in itertools.islice(cases, options.plants):
        ratio = (ddflp.evaluate(plant, plan).estimated_wip or np.nan) / wip
        for group in "all", plant.transporters.dispatch:
            factors[group].append(max(ratio, 1 / ratio))
    for group, errors in factors.items():
        median, ninetieth = np.percentile(errors, [50, 90])
        print(
            f"{group:8}{len(errors):4} plants: off by a factor of {median:.2f} (median), "
            f"{ninetieth:.2f} (90th percentile), {max(errors):.2f} (worst)"
        )


if __name__ == "__main__":
    main()
