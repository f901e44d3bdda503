"""What each ingredient of `auto` gains over DSALAB, a different problem for each setting."""

import argparse
from typing import Any

import polars as pl

import ddflp_core as ddflp
from ddflp_core.intervals import change_pct
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.generator import generate_plant
from ddflp_core.study.design.grid import settings, solve_case

VARIANTS: dict[str, dict[str, Any]] = {
    "joint search": {"capacity": "peak", "wip_weight": 0},
    "and machine capacity": {"wip_weight": 0},
    "and the WIP term": {},
}


def measure(plant: ddflp.Plant, plan: ddflp.Plan) -> dict[str, Any]:
    runs = ddflp.simulate(plant, plan, engine="native", routing="layout")
    simulated = {"cost": runs["total_cost"].mean(), "wip": runs["wip"].mean()}
    return {"model": plan.cost.total, "estimate": plan.estimated_wip, **simulated}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seed", type=int, default=31)
    options = parser.parse_args()
    study = Study(seed=options.seed, relocation_cost=[1, 15, 50], duplication=[2, 4, 8])
    cases = [s for s in settings(study) if (s.demand, s.period_length) != (400, 4583.33)]
    cases = [
        s for s in cases if (s.mix == "ML1") == ((s.demand == 200) == (s.relocation_cost != 15))
    ]
    rows = []
    for problem, setting in enumerate(cases, 1):
        plant, schedule = (
            generate_plant(setting, problem),
            solve_case(study, setting, "dsalab").search,
        )
        before = measure(plant, ddflp.solve(plant, "dsalab", flow_solver="highs", **vars(schedule)))
        for name, choices in VARIANTS.items():
            after = measure(plant, ddflp.solve(plant, seconds=options.seconds, **choices))
            row = {
                "variant": name,
                "level": f"DL{setting.duplication}",
                "load": f"demand {setting.demand}",
                **after,
            }
            rows.append(row | {f"{key}_before": before[key] for key in ("model", "cost", "wip")})
    table = pl.DataFrame(rows)
    table = pl.concat(
        [table.with_columns(level=pl.lit("all")), table.with_columns(level="load"), table]
    )
    for (name, level), part in table.group_by("variant", "level", maintain_order=True):
        changes = (
            "{} {:+.1f}% [{:+.1f}, {:+.1f}]".format(
                key, *change_pct(part[f"{key}_before"], part[key])
            )
            for key in ("model", "cost", "wip")
        )
        error = (100 * (part["estimate"] / part["wip"] - 1)).abs().to_numpy()
        print(
            f"{name}, {level}:",
            *changes,
            f"estimate off by {error.mean():.1f}%, at most {error.max():.1f}%",
        )
