rule benchmark:
    input:
        figure_files("benchmark"),
        [out(f"tables/{name}.csv") for name in catalogue.TABLES if name.startswith("benchmark")],
    localrule: True


rule tuning:
    input:
        tuning_figures,
        out("tables/tuning.csv"),
    localrule: True


rule benchmark_batch:
    output:
        out("parts/{target,benchmark|tuning}/{case}.parquet"),
    log:
        log_file("{target}/{case}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=lambda w, attempt: attempt * (10 + 2 * benchmark_case(w).seeds),
    params:
        job=lambda wildcards: launch("benchmark", benchmark_case(wildcards)),
    shell:
        "{params.job} {log:q} {output:q}"


rule aggregate_benchmark:
    input:
        lambda wildcards: inputs_of(or_exit(OUTPUTS.gathering, wildcards.target)),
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
        job=lambda wildcards: launch("aggregate_benchmark", OUTPUTS.gathering(wildcards.target)),
    shell:
        "{params.job} {log:q}"
