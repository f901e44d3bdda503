"""The tables of chapter 3 and of Appendices A and B."""

import polars as pl

from ddflp_core.sources import PACKAGE
from ddflp_core.study.results import Results

SIZE = ["departments", "periods"]
INSTANCE = [*SIZE, "instance", "generated"]
STATISTICS = ["last_best", "last_uphill", "last_downhill", "moves", "seconds", "start_seconds"]


def _gap(cost: pl.Expr) -> pl.Expr:
    return (100 * (cost / pl.col("reference") - 1)).fill_nan(0)


def _runs(results: Results, name: str) -> pl.DataFrame:
    """Gaps are to the best-known cost or, without one, to the best found in these runs."""
    reference = pl.coalesce("best_known", pl.col("cost").min().over("instance"))
    runs = results.table(name).with_columns(reference=reference)
    return runs.with_columns(
        gap_pct=_gap(pl.col("cost")),
        improvement_pct=(100 * (1 - pl.col("cost") / pl.col("start_cost"))).fill_nan(0),
    )


def benchmark_runs(results: Results) -> pl.DataFrame:
    return _runs(results, "benchmark")


def benchmark_instances(results: Results) -> pl.DataFrame:
    runs = benchmark_runs(results).filter(effort=1)
    return (
        runs.group_by(*INSTANCE, "method")
        .agg(
            pl.col("best_known", "reference").first(),
            pl.col("cost").mean().alias("mean_cost"),
            pl.col("gap_pct").mean().alias("mean_gap_pct"),
            pl.col("cost").min().alias("best_cost"),
            pl.col("gap_pct").min().alias("best_gap_pct"),
            pl.col("improvement_pct", *STATISTICS).mean(),
        )
        .sort(*INSTANCE, "method")
    )


def benchmark_statistics(results: Results) -> pl.DataFrame:
    means = pl.col("mean_gap_pct", "best_gap_pct", "improvement_pct", *STATISTICS).mean()
    found = (pl.col("best_gap_pct") < 1e-9).sum()
    by_class = benchmark_instances(results).group_by(*SIZE, "generated", "method")
    return by_class.agg(means, instances=pl.len(), best_found=found).sort(*SIZE, "method")


def benchmark_best(results: Results) -> pl.DataFrame:
    """A file named bc05, bc17 and so on is that problem of Balakrishnan and Cheng (2000)."""
    index = [*INSTANCE, "best_known"]
    ours = benchmark_instances(results).pivot("method", index=index, values="best_cost")
    published = pl.read_csv((PACKAGE / "study/published/dflp_results.csv").read_bytes()).select(
        *SIZE,
        pl.exclude("problem", *SIZE).name.prefix("published_"),
        instance="bc" + pl.col("problem").cast(pl.String).str.zfill(2),
    )
    if not ours["instance"].is_in(published["instance"].to_list()).any():
        return ours
    return ours.join(published, [*SIZE, "instance"], "left", maintain_order="left")


def tuning(results: Results) -> pl.DataFrame:
    keys = [*SIZE, "generated", "cooling", "moves_per_level"]
    means = pl.col("gap_pct", "last_best", "seconds").mean()
    found = (pl.col("gap_pct") < 1e-9).sum()
    by_schedule = _runs(results, "tuning").group_by(keys)
    return by_schedule.agg(means, runs=pl.len(), best_found=found).sort(keys)
