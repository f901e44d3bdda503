"""Each method against the lead method, paired by problem."""

import polars as pl

from ddflp_core.study.config.factors import PERIOD_LENGTH
from ddflp_core.study.results import MOVABLE, Results
from ddflp_core.study.tables.paired import CHANGE, paired_change

MEASURES = "model_cost", "total_cost", "wip"
BESIDE = {"baseline": pl.String, "baseline_capacity": pl.String, "capacity": pl.String}
TIMES = {"baseline_cpu_seconds": pl.Float64, "cpu_seconds": pl.Float64}


def method_comparison(results: Results) -> pl.DataFrame:
    """`before` is the baseline and `after` is the row's method. CPU time is for one plan."""
    study, lead = results.study, results.study.lead_method
    groups = ["plant"] if study.plants else ["movable", "demand", "period_length", "duplication"]
    base, rows = _measured(results, lead), []
    for method in (each for each in study.methods if each != lead):
        pairs = base.join(
            _measured(results, method), [*results.keys, "problem"], maintain_order="left"
        )
        pairs = pairs.sort(groups, maintain_order=True)
        for levels, cell in pairs.group_by(groups, maintain_order=True):
            names = dict(zip(groups, levels, strict=True)) | {"method": method, "baseline": lead}
            for prefix, suffix in ("baseline_", ""), ("", "_right"):
                names[f"{prefix}capacity"] = " and ".join(sorted(set(cell[f"capacity{suffix}"])))
                names[f"{prefix}cpu_seconds"] = cell[f"cpu_seconds{suffix}"].mean()
            rows += [names | paired_change(cell, each) for each in MEASURES if cell[each].count()]
    keys = base.select(*groups, method=pl.lit(""), measure=pl.lit("")).schema
    return pl.DataFrame(rows, {**keys, **CHANGE, **BESIDE, **TIMES})


def _measured(results: Results, method: str) -> pl.DataFrame:
    """A row for each setting and problem. A plant that is not simulated has only a model cost."""
    on = [key for key in results.keys if key != "period_length" or PERIOD_LENGTH.affects(method)]
    solutions = results.at_reference(results.table("solutions")).filter(method=method)
    if "capacity" not in solutions:  # of an earlier release
        rule = results.study.auto.capacity if method == "auto" else "peak"
        static = "pooled peak" if method == "dsalab" else rule
        rules = pl.when(MOVABLE).then(pl.lit(rule)).otherwise(pl.lit(static))
        solutions = solutions.with_columns(capacity=rules, cpu_seconds="seconds")
    model = solutions.select(*on, "problem", "capacity", "cpu_seconds", model_cost="total_cost")
    runs = results.at_reference(results.runs).filter(method=method)
    both = model.join(runs, [*on, "problem"], "left", maintain_order="left")
    return both.with_columns(movable=MOVABLE)
