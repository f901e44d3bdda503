"""Gaps to the best-known costs of the halls in a folder: NAME/plant.yaml, and best_known.csv."""

import argparse
import csv
from pathlib import Path

import numpy as np

import ddflp_core as ddflp
from ddflp_core.model.checks import check_plan

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="+")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--plans", type=Path, help="a folder in which to keep the plans")
    options = parser.parse_args()
    with (options.folder / "best_known.csv").open() as file:
        rows = {row["name"]: row for row in csv.DictReader(file)}
    for name in options.names:
        plant, costs = ddflp.read(options.folder / name / "plant.yaml", quiet=True), []
        for seed in options.seeds:
            check_plan(plant, plan := ddflp.solve(plant, seconds=options.seconds, seed=seed))
            costs.append(plan.cost.total)
            if options.plans:
                ddflp.write_plan(options.plans / f"{name}_{seed}.json", plant, plan)
        # Values for double rows leave out the way from each machine to the aisle.
        known, stubs = (
            rows[name].get("best_known") or rows[name]["published"],
            rows[name].get("stubs", 0),
        )
        costs = [cost - float(stubs) for cost in costs]
        gaps = 100 * (np.array(costs) / float(known) - 1)
        print(f"{name:12}{np.mean(costs):14,.2f}{gaps.mean():+8.2f}%", gaps.round(2), flush=True)
