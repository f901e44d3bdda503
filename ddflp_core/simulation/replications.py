"""Replications of one plan, as a table."""

from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from ddflp_core.choices import Engine, Routing
from ddflp_core.model.limits import check_limit
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.simulation.draws import Draws, draw
from ddflp_core.simulation.measures import Measures, measure
from ddflp_core.simulation.scenario import Scenario
from ddflp_core.simulation.trace import Trace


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
    routing: Routing,
    progress: Callable[[float], None] | None = None,
) -> pl.DataFrame:
    """A row per replication. Measures by period are lists, with null for the unobserved."""
    check_limit("replications", len(replications))
    details = plant.periods * (plant.duplicates + len(plant.products))
    check_limit("replications × periods × (duplicates + products)", len(replications) * details)
    scenario, run = Scenario.build(plant, plan, routing), load_engine(engine)
    rows: list[Measures] = []
    for replication in replications:
        draws = draw(scenario, seed, replication)
        rows.append(measure(scenario, draws, run(scenario, draws), plan.cost.relocation))
        if progress:
            progress(len(rows) / len(replications))
    columns = [_column(name, np.array([row[name] for row in rows], float)) for name in rows[0]]
    return pl.DataFrame([pl.Series("replication", list(replications), pl.Int64), *columns])


def _column(name: str, values: np.ndarray) -> pl.Series:
    dtype: pl.DataType = pl.Float64()
    for _ in range(values.ndim - 1):
        dtype = pl.List(dtype)
    return pl.Series(name, values.ravel(), nan_to_null=True).reshape(values.shape).cast(dtype)
