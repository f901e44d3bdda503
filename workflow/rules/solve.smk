rule solve:
    input:
        lambda _: batches_of("solutions"),
    localrule: True


rule solve_batch:
    output:
        out("parts/plans/{case}/p{problems}.parquet"),
    log:
        log_file("solve/{case}/p{problems}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=600,
        runtime=batch_minutes,
    params:
        job=lambda wildcards: launch("solve", OUTPUTS.solve_case(wildcards.case)),
    shell:
        "{params.job} {log:q} {output:q} {wildcards.problems}"
