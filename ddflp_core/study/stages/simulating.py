"""A simulate job: a batch of replications of each plan in a batch."""

from dataclasses import replace
from pathlib import Path

import polars as pl

from ddflp_core.files.plan_file import parse_plan
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.randomness import derive_seed
from ddflp_core.simulation.replications import replicate
from ddflp_core.study.design.cases import SimulationCase
from ddflp_core.study.design.columns import level_columns
from ddflp_core.study.design.functions import blamed, guarded, loaded, seed_global_generators


def simulate_plans(
    case: SimulationCase, plans: pl.DataFrame, replications: range, home: Path = Path()
) -> pl.DataFrame:
    """Return a row for each replication of each plan. `home` is the study's folder."""
    tables, setting = [], case.setting
    for problem, text in plans.select("problem", "plan").iter_rows():
        plant = setting.plant(problem, home)
        plan = parse_plan(text, plant, f"{case.solved.name}, problem {problem}")
        plant = plant.with_aisles(plan.aisles)
        seed = derive_seed(setting.seed, "simulation", problem, *setting.seed_labels("simulation"))
        if case.chooser:
            with blamed(case.chooser, "routing rule", f"problem {problem} of {setting.label}"):
                runs = pl.concat(
                    _by_own_rule(case, plant, plan, k, seed, home) for k in replications
                )
        else:
            runs = replicate(plant, plan, replications, seed, case.engine, case.rules)
        tables.append(
            runs.with_columns(problem=pl.lit(problem, pl.Int64), model_travel=plan.cost.travel)
        )
    return pl.concat(tables).select("problem", *level_columns(case.levels), pl.exclude("problem"))


def _by_own_rule(
    case: SimulationCase, plant: Plant, plan: Plan, replication: int, seed: int, home: Path
) -> pl.DataFrame:
    """The rule is loaded afresh, so that what it remembers of a replication reaches no other."""
    assert case.chooser
    seed_global_generators(derive_seed(seed, replication))
    with loaded(case.chooser, home) as choose:
        rules = replace(case.rules, routing=guarded(choose))
        return replicate(plant, plan, [replication], seed, case.engine, rules)
