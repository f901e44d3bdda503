localrules:
    details,


rule details:
    """The result files again, with each plan and with the measures by period."""
    input:
        out("solutions_detail.parquet"),
        out("replications_detail.parquet"),


rule aggregate:
    input:
        parts=lambda wildcards: files_of(PARTS.batches(wildcards.name)),
    output:
        out("{name,(solutions|replications)(_detail)?|routing_gap|tradeoff}.parquet"),
    log:
        log_file("aggregate/{name}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=800,
        runtime=60,
    params:
        batches=lambda wildcards: PARTS.batches(wildcards.name),
        settings=lambda wildcards: resolved_settings(STUDY, wildcards.name),
        source=source_digest("study.jobs.collecting"),
    script:
        "../scripts/aggregate.py"
