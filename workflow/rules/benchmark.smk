from functools import cache

from ddflp_core.study.benchmark_jobs import benchmark_cases


localrules:
    run_benchmark,
    tuning,


@cache
def cases_of(target):
    """Instance files are read only when their target is asked for."""
    return {case.name: case for case in run_or_exit(benchmark_cases, STUDY, target)}


def tuning_figures(wildcards):
    sizes = {(c.instance.departments, c.instance.periods) for c in cases_of("tuning").values()}
    return figure_files(*catalogue.tuning_figures(sizes))


rule run_benchmark:
    name:
        "benchmark"
    input:
        figure_files("benchmark"),
        [out(f"tables/{name}.csv") for name in catalogue.TABLES if name.startswith("benchmark")],


rule tuning:
    input:
        tuning_figures,
        out("tables/tuning.csv"),


rule benchmark_batch:
    output:
        out("parts/{target,benchmark|tuning}/{case}.parquet"),
    log:
        log_file("{target}/{case}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=lambda w, attempt: attempt * (10 + 2 * cases_of(w.target)[w.case].seeds),
    params:
        case=lambda wildcards: cases_of(wildcards.target)[wildcards.case],
    script:
        "../scripts/benchmark.py"


rule aggregate_benchmark:
    input:
        lambda w: [out(f"parts/{w.target}/{name}.parquet") for name in cases_of(w.target)],
    output:
        out("{target,benchmark|tuning}.parquet"),
    log:
        log_file("aggregate/{target}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=600,
        runtime=10,
    params:
        settings=lambda wildcards: resolved_settings(STUDY, wildcards.target),
    script:
        "../scripts/aggregate_benchmark.py"
