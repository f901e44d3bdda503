"""A study's result files, with replications averaged within each problem."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import polars as pl

from ddflp_core.files.results import read_provenance, read_results
from ddflp_core.study.config.files import stored_study
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.columns import SIMULATED

PARTS = {"relocation": "relocation", "empty": "empty_travel", "full": "full_travel"}


class Results:
    def __init__(self, files: Sequence[Path]) -> None:
        self.files = {file.stem: file for file in files}
        self.study: Study = stored_study(files[-1])

    def table(self, name: str) -> pl.DataFrame:
        return read_results(self.files[name])

    def by_problem(self, name: str) -> pl.DataFrame:
        read_provenance(self.files[name])
        runs = pl.scan_parquet(self.files[name], glob=False, hive_partitioning=False)
        labels = [key for key in ("routing", "wip_factor") if key in runs.collect_schema()]
        keys = ["method", *labels, *SIMULATED, "problem"]
        means = runs.drop("replication").group_by(keys).mean().collect(engine="streaming")
        travel = pl.col("full_travel") + pl.col("empty_travel")
        deviation = (100 * (pl.col("model_travel") - travel) / travel).fill_nan(0)
        return means.sort(keys).with_columns(
            deviation_pct=deviation,
            deviation_pct_abs=deviation.abs(),
            utilisation_pct=pl.col("full_utilisation_pct") + pl.col("empty_utilisation_pct"),
        )

    @cached_property
    def solved(self) -> pl.DataFrame:
        """The lead method's solutions."""
        table = self.table("solutions").filter(method=self.study.lead_method)
        improvements = {
            f"improvement_{name}_pct": pl.when(pl.col(f"initial_{part}") > 0).then(
                100 * (1 - pl.col(part) / pl.col(f"initial_{part}"))
            )
            for name, part in (PARTS | {"total": "total_cost"}).items()
        }
        return table.with_columns(cpu_minutes=pl.col("seconds") / 60, **improvements)

    @cached_property
    def simulated(self) -> pl.DataFrame:
        """The lead method's simulated measures."""
        return self.by_problem("replications").filter(method=self.study.lead_method)
