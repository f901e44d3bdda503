"""Whether two differences from the thesis are the luck of its initial layouts and its problems."""

import argparse
import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from ddflp_core.model.arrays import Floats
from ddflp_core.options import Schedule, SolveOptions
from ddflp_core.search.thesis.method import run_thesis_method
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.generator import generate_plant
from ddflp_core.study.design.grid import cells, settings
from ddflp_core.study.stages.simulating import simulate_plans
from ddflp_core.study.stages.solving import solve_problems
from ddflp_core.study.tables.published import REFERENCE, adjust, published_table

SCRIPTS = Path(__file__).parents[1] / "workflow/scripts"
FAST = {"engine": "native", "flow_solver": "highs"}
ONE_MOVE = SolveOptions(
    method="sa", capacity="peak", schedule=Schedule(1, 1, 1), flow_solver="highs"
)
MEASURES = {"wip": "wip_mean", "total_cost": "total_cost"} | {
    name: f"{name}_mean" for name in ("full_utilisation_pct", "empty_utilisation_pct")
}


def initial_layouts(solutions: Path, draws: int) -> None:
    """The study's final costs, against the starting costs that other initial layouts give.

    Those are of demand 200, and double at 400. A start is the same for every finite r but for its
    relocations, which are in proportion to r.
    """
    final = pl.read_parquet(solutions)
    study = Study(demand=[200], relocation_cost=[1, np.inf], extra_period_lengths={})
    means = []
    for draw in range(draws):
        rows = []
        for setting, problem in itertools.product(settings(study), final["problem"].unique()):
            plant, seed = generate_plant(setting, problem), 100 * draw + setting.duplication
            plan, _ = run_thesis_method(plant, replace(ONE_MOVE, seed=seed))
            assert plan.initial_cost
            keys = problem, setting.mix, setting.duplication, setting.relocation_cost == 1
            rows.append(
                (
                    *keys,
                    replace(plan.initial_cost, relocation=0).total,
                    plan.initial_cost.relocation,
                )
            )
        names = ["problem", "mix", "duplication", "moves_at_all", "travel", "moving"]
        rate = pl.col("relocation_cost")
        start = pl.col("travel") * pl.col("demand") / 200 + pl.when(rate.is_finite()).then(
            rate * pl.col("moving")
        ).otherwise(0)
        both = final.with_columns(moves_at_all=rate.is_finite()).join(
            pl.DataFrame(rows, names, orient="row"), names[:4]
        )
        means.append(both.select(100 * (1 - pl.col("total_cost") / start).mean()).item())
    print(f"Over {draws} draws: mean {np.mean(means):.1f}, s.d. {np.std(means, ddof=1):.1f}")
    print("Each:", np.sort(means).round(1).tolist())


def _reference_costs(study: Study, problems: range) -> Floats:
    alone = Study.model_validate(REFERENCE | FAST | {"seed": study.seed})
    return solve_problems(cells(alone, SCRIPTS)[0].case.solved, problems)[0][
        "total_cost"
    ].to_numpy()


def problem_samples(count: int, seed: int, mix: str) -> None:
    """Where each published mean falls among samples of 30, adjusted for workload as ours is."""
    levels = {"relocation_cost": 15, "mix": mix, "duplication": [1, 4], "seed": seed}
    study, problems = Study.model_validate(levels | FAST), range(1, count + 1)
    costs = _reference_costs(study, problems)
    at = published_table("solver", Study()).filter(**REFERENCE)["total_cost"][0]
    samples = np.random.default_rng(seed).integers(count, size=(4000, 30))
    plans: dict[str, pl.DataFrame] = {}
    for case in (cell.case for cell in cells(study, SCRIPTS)):
        if case.levels["demand"] == 200 and case.levels["duplication"] != 1:
            continue
        if case.solved.name not in plans:
            plans[case.solved.name] = solve_problems(case.solved, problems)[0]
        runs = simulate_plans(case, plans[case.solved.name], range(1, 6))
        means = runs.group_by("problem").agg(pl.col(list(MEASURES)).mean()).sort("problem")
        keys = {key: level for key, level in case.levels.items() if key != "method"}
        published = published_table("simulation", study).filter(**keys).row(0, named=True)
        for measure, column in MEASURES.items():
            values = means[measure].to_numpy()
            adjusted = np.array([adjust(costs[s], values[s], at, "mean")[0] for s in samples])
            print(
                *list(keys.values())[1:],
                f"{measure}: published {published[column]:.5g}, ours {adjusted.mean():.5g};",
                f"percentile {100 * (adjusted < published[column]).mean():.0f}",
                f"(raw {100 * (values[samples].mean(axis=1) < published[column]).mean():.0f})",
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solutions", type=Path, help="the full study's solutions.parquet")
    parser.add_argument("--layouts", type=int, default=20)
    parser.add_argument("--problems", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1223)
    parser.add_argument("--mix", default="ML2")
    options = parser.parse_args()
    if options.solutions:
        initial_layouts(options.solutions, options.layouts)
    else:
        problem_samples(options.problems, options.seed, options.mix)
