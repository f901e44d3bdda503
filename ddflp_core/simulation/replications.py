"""Replications of one plan, as a table."""

from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from ddflp_core.choices import Engine
from ddflp_core.errors import InputError
from ddflp_core.model.identity import plan_identity, plant_identity
from ddflp_core.model.limits import check_limit
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.simulation.draws import Draws, draw
from ddflp_core.simulation.measures import measures, observe
from ddflp_core.simulation.rules import Rules
from ddflp_core.simulation.scenario import Scenario
from ddflp_core.simulation.trace import Trace

MOST_VISITS_FOR_SALABIM = 100_000  # about a minute for 30 replications


def default_engine(plant: Plant) -> Engine:
    visits = plant.demand[:, plant.visits.product].sum()
    return "salabim" if visits <= MOST_VISITS_FOR_SALABIM else "native"


def load_engine(engine: Engine) -> Callable[[Scenario, Draws], Trace]:
    # Imported on demand, since salabim takes longer to import than a native job takes to run.
    if engine == "native":
        from ddflp_core.simulation._native import run as run_native

        return run_native
    from ddflp_core.simulation.salabim_engine import run

    return run


def replicate(
    plant: Plant,
    plan: Plan,
    replications: Sequence[int],
    seed: int,
    engine: Engine,
    rules: Rules,
    progress: Callable[[float], None] | None = None,
) -> pl.DataFrame:
    """A row per replication. Measures by period are lists, with null for the unobserved."""
    check_limit("replications", len(replications))
    details = plant.periods * (plant.duplicates + len(plant.products))
    check_limit("replications × periods × (duplicates + products)", len(replications) * details)
    scenario, run = Scenario.build(plant, plan, rules), load_engine(engine)
    rows = []
    for replication in replications:
        draws = draw(scenario, seed, replication)
        rows.append(observe(scenario, draws, run(scenario, draws)))
        del draws  # a large plant has no room for two sets
        if progress:
            progress(len(rows) / len(replications))
    columns = [_column(*own) for own in measures(scenario, rows, plan.cost.relocation).items()]
    return pl.DataFrame([pl.Series("replication", list(replications), pl.Int64), *columns])


def _labels(plant: Plant, plan: Plan | None) -> dict[str, int]:
    """As numbers, so that a mean over all columns still works."""
    own = {} if plan is None else {"plan_id": int(plan_identity(plan), 16)}
    return {"plant_id": int(plant_identity(plant), 16)} | own


def labelled(runs: pl.DataFrame, plant: Plant, plan: Plan) -> pl.DataFrame:
    return runs.with_columns(**{k: pl.lit(v, pl.Int64) for k, v in _labels(plant, plan).items()})


def check_runs(runs: pl.DataFrame, plant: Plant, plan: Plan | None = None) -> None:
    """Runs without labels can be checked only by their shape and relocation cost."""
    if not isinstance(runs, pl.DataFrame) or runs.is_empty() or "relocation" not in runs:
        raise InputError("runs: must be one or more rows of what simulate returned")
    labels = _labels(plant, plan).items()
    foreign = any(name in runs and (runs[name] != value).any() for name, value in labels)
    if foreign or (plan and not np.allclose(runs["relocation"], plan.cost.relocation)):
        raise InputError("these runs are of another plan or plant; simulate again")


def _column(name: str, values: np.ndarray) -> pl.Series:
    dtype: pl.DataType = pl.Float64()
    for _ in range(values.ndim - 1):
        dtype = pl.List(dtype)
    return pl.Series(name, values.ravel(), nan_to_null=True).reshape(values.shape).cast(dtype)
