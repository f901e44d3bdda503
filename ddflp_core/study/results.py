"""A study's result files, with replications averaged within each problem."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import polars as pl

from ddflp_core.errors import InputError
from ddflp_core.files.results import read_provenance, read_results
from ddflp_core.study.config.factors import FURTHER_FACTORS, SIMULATED, SOLVED, Factor
from ddflp_core.study.config.levels import checked_study
from ddflp_core.study.config.study import Study

MOVABLE = pl.col("relocation_cost").is_finite()
PARTS = {"relocation": "relocation", "empty": "empty_travel", "full": "full_travel"}


def with_improvements(solutions: pl.DataFrame) -> pl.DataFrame:
    """Adds each part's improvement on the initial cost, where there is one, and the minutes."""
    improvements = {
        f"improvement_{name}_pct": pl.when(pl.col(f"initial_{part}") > 0).then(
            100 * (1 - pl.col(part) / pl.col(f"initial_{part}"))
        )
        for name, part in (PARTS | {"total": "total_cost"}).items()
    }
    return solutions.with_columns(cpu_minutes=pl.col("seconds") / 60, **improvements)


class Results:
    """The settings and the record are those of the last file."""

    def __init__(self, files: Sequence[Path | str]) -> None:
        self.files = {Path(file).stem: Path(file) for file in files}
        self.provenance = read_provenance(Path(files[-1]))
        self.study: Study = checked_study(self.provenance["settings"], lambda _: str(files[-1]))
        self.keys = ["plant"] if self.study.plants else SIMULATED  # the columns of a setting
        if {"solutions", "replications"} <= self.files.keys():
            self._check_plans()

    def _check_plans(self) -> None:
        """Refuse simulations of other plans, which files without fingerprints show by travel."""
        solutions = self.table("solutions")
        keys = ["method", *(self.keys if self.study.plants else SOLVED), "problem"]
        solved = solutions.select(*keys, travel=pl.col("full_travel") + pl.col("empty_travel"))
        pairs = self.runs.select(*keys, "model_travel").with_row_index().join(solved, keys, "left")
        is_same = pl.col("model_travel").is_close(pl.col("travel")).any()
        if not pairs.group_by("index").agg(is_same)["model_travel"].all():
            solved_file, simulated_file = self.files["solutions"], self.files["replications"]
            raise InputError(
                f"{simulated_file}: is of other plans than those in {solved_file}. "
                "To make both again, run the target `all`"
            )

    def table(self, name: str) -> pl.DataFrame:
        return read_results(self.files[name])

    def by_problem(self, name: str) -> pl.DataFrame:
        read_provenance(self.files[name])
        runs = pl.scan_parquet(self.files[name], glob=False, hive_partitioning=False)
        labels = [f.column for f in FURTHER_FACTORS if f.column in runs.collect_schema()]
        keys = ["method", *labels, *dict.fromkeys([*self.keys, *SIMULATED]), "problem"]
        means = runs.drop("replication").group_by(keys).mean().collect(engine="streaming")
        travel = pl.col("full_travel") + pl.col("empty_travel")
        deviation = (100 * (pl.col("model_travel") - travel) / travel).fill_nan(0)
        return means.sort(keys).with_columns(
            deviation_pct=deviation,
            deviation_pct_abs=deviation.abs(),
            utilisation_pct=pl.col("full_utilisation_pct") + pl.col("empty_utilisation_pct"),
        )

    def at_reference(self, table: pl.DataFrame, but: Factor | None = None) -> pl.DataFrame:
        """The rows of each further factor's first level. One that a method does not see is null.

        If `but` needs another level to have any effect, that one is taken.
        """
        for factor, levels in self.study.levels.items():
            if factor != but and factor.column in table:
                level = pl.col(factor.column)
                unseen = level.is_null().all().over("method")
                held = levels[0]
                if but and but.needs and but.needs[0] == factor.column:
                    held = self.study.needed_level(but) or held
                table = table.filter(level.eq_missing(held) | unseen).drop(factor.column)
        return table

    def by_level(self, factor: Factor) -> pl.DataFrame:
        """Simulated measures of the methods that a further factor affects, at all its levels."""
        if factor not in self.study.levels:
            raise InputError(f"{factor.key}: this study has one level of it; list several")
        methods = [m for m in self.study.methods if factor.affects(m, "simulation")]
        return self.at_reference(self.runs, but=factor).filter(pl.col("method").is_in(methods))

    @cached_property
    def runs(self) -> pl.DataFrame:
        return self.by_problem("replications")

    @cached_property
    def solved(self) -> pl.DataFrame:
        """The lead method's solutions."""
        solutions = self.at_reference(self.table("solutions"))
        return with_improvements(solutions.filter(method=self.study.lead_method))

    @cached_property
    def simulated(self) -> pl.DataFrame:
        """The lead method's simulated measures."""
        return self.at_reference(self.runs).filter(method=self.study.lead_method)
