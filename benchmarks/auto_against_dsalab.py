"""`auto` against DSALAB, a different problem for each setting, as means of per-problem ratios."""

import argparse
import itertools
from collections import defaultdict

import numpy as np

import ddflp_core as ddflp
from ddflp_core.choices import Routing
from ddflp_core.intervals import student
from ddflp_core.model.arrays import Floats
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.generator import generate_plant
from ddflp_core.study.design.grid import settings, solve_case

LOADS = (200, 4583.33), (400, 6875.0)


def simulated(plant: ddflp.Plant, plan: ddflp.Plan, routing: Routing) -> Floats:
    runs = ddflp.simulate(plant, plan, engine="native", routing=routing)
    return runs.select("total_cost", "wip").to_numpy().mean(axis=0)


def thesis(study: Study, level: int, problem: int) -> tuple[ddflp.Plant, ddflp.Plan]:
    setting = next(each for each in settings(study) if each.duplication == level)
    plant, schedule = generate_plant(setting, problem), solve_case(study, setting, "dsalab").search
    return plant, ddflp.solve(plant, "dsalab", flow_solver="highs", **vars(schedule))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seed", type=int, default=1222)
    parser.add_argument("--problems", type=int, default=72)
    options = parser.parse_args()
    cells = itertools.cycle(itertools.product(("ML1", "ML2"), (1, 15, 50), LOADS, (2, 4, 8)))
    changes = defaultdict(list)
    for problem, (mix, rate, (demand, length), level) in zip(
        range(1, options.problems + 1), cells, strict=False
    ):
        levels = {"mix": mix, "relocation_cost": rate, "demand": demand, "period_length": length}
        study = Study.model_validate(levels | {"seed": options.seed, "extra_period_lengths": {}})
        plant, theirs = thesis(study, level, problem)
        ours, before = (
            ddflp.solve(plant, seconds=options.seconds),
            simulated(plant, theirs, "layout"),
        )
        ratios = {"layout": simulated(plant, ours, "layout") / before}
        if problem <= options.problems // 4:
            strict = ddflp.solve(plant, seconds=options.seconds, capacity="peak", wip_weight=0)
            changes["the thesis's rules", "all"].append(simulated(plant, strict, "layout") / before)
        if level > 2:
            undivided = simulated(*thesis(study, 1, problem), "arrival")
            ratios["live, against DL1"] = simulated(plant, ours, "live") / undivided
            ratios["pull, against DL1"] = simulated(plant, ours, "pull") / undivided
        for name, group in itertools.product(ratios, ("all", f"DL{level}", f"demand {demand}")):
            changes[name, group].append(ratios[name])
    for (name, group), pairs in sorted(changes.items()):
        cost, wip = (student(100 * (column - 1)) for column in np.array(pairs).T)
        print(
            f"{name}, {group} ({len(pairs)}):",
            "cost {:+.1f} ± {:.1f}, WIP {:+.1f} ± {:.1f}".format(*cost, *wip),
        )


if __name__ == "__main__":
    main()
