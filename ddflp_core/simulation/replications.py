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
    """Return salabim, or native for a plant on which salabim would be slow."""
    visits = plant.demand[:, plant.visits.product].sum()
    return "salabim" if visits <= MOST_VISITS_FOR_SALABIM else "native"


def load_engine(engine: Engine) -> Callable[[Scenario, Draws], Trace]:
    """Return the engine's function that runs one replication."""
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
    """Return a row of measures for each of the numbered replications.

    Measures by period are lists, with null for the unobserved.
    """
    check_limit("replications", len(replications))
    details = plant.periods * (plant.duplicates + len(plant.products))
    check_limit("replications × periods × (duplicates + products)", len(replications) * details)
    scenario, run = Scenario.build(plant, plan, rules), load_engine(rules.engine(engine))
    observed = []
    for replication in replications:
        draws = draw(scenario, seed, replication)
        observed.append(observe(scenario, draws, run(scenario, draws)))
        del draws  # a large plant has no room for two sets
        if progress:
            progress(len(observed) / len(replications))
    measured = measures(scenario, observed, plan.cost.relocation)
    columns = [_column(name, values) for name, values in measured.items()]
    return pl.DataFrame([pl.Series("replication", list(replications), pl.Int64), *columns])


def _labels(plant: Plant, plan: Plan | None) -> dict[str, int]:
    """Return the fingerprints as numbers, so that a mean over all columns still works."""
    labels = {"plant_id": int(plant_identity(plant), 16)}
    if plan is not None:
        labels["plan_id"] = int(plan_identity(plan), 16)
    return labels


def labelled(runs: pl.DataFrame, plant: Plant, plan: Plan) -> pl.DataFrame:
    """Return the runs with the columns that say which plant and plan they are of."""
    labels = _labels(plant, plan).items()
    return runs.with_columns(pl.lit(value, pl.Int64).alias(name) for name, value in labels)


def earlier_plant_of(runs: pl.DataFrame, plant: Plant) -> Plant | None:
    """Return the plant with its touching aisles apart, if the runs were simulated on that."""
    earlier = plant.with_aisles_apart()
    if earlier is None or "plant_id" not in runs:
        return None
    return earlier if (runs["plant_id"] == _labels(earlier, None)["plant_id"]).all() else None


def check_runs(runs: pl.DataFrame, plant: Plant, plan: Plan | None = None) -> None:
    """Refuse runs of another plant or plan. Without labels, only their relocation cost tells."""
    if not isinstance(runs, pl.DataFrame) or runs.is_empty() or "relocation" not in runs:
        raise InputError("runs: must be one or more rows of what simulate returned")
    labels = _labels(earlier_plant_of(runs, plant) or plant, plan).items()
    foreign = any(name in runs and (runs[name] != value).any() for name, value in labels)
    if foreign or (plan and not np.allclose(runs["relocation"], plan.cost.relocation)):
        raise InputError("these runs are of another plan or plant; simulate again")


def _column(name: str, values: np.ndarray) -> pl.Series:
    """Return values by [replication, ...] as a column, with further axes as nested lists."""
    dtype: pl.DataType = pl.Float64()
    for _ in range(values.ndim - 1):
        dtype = pl.List(dtype)
    return pl.Series(name, values.ravel(), nan_to_null=True).reshape(values.shape).cast(dtype)
