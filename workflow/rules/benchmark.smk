localrules:
    benchmark,
    tuning,


rule benchmark:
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
