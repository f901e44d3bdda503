rule simulate:
    input:
        lambda _: batches_of("replications"),
    localrule: True


rule simulate_batch:
    input:
        plans_of,
    output:
        out("parts/replications/{case}/p{problems}_n{replications}.parquet"),
    log:
        log_file("simulate/{case}/p{problems}_n{replications}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=600,
        runtime=batch_minutes,
    params:
        job=lambda wildcards: launch("simulate", OUTPUTS.simulation_case(wildcards.case)),
    shell:
        "{params.job} {log:q} {output:q} {input:q} {wildcards.replications}"
