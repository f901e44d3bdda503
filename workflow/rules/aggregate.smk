rule details:
    """The result files again, with each plan and with the measures by period."""
    input:
        out("solutions_detail.parquet"),
        out("replications_detail.parquet"),
    localrule: True


rule aggregate:
    input:
        lambda wildcards: inputs_of(OUTPUTS.gathering(wildcards.name)),
    output:
        out("{name,(solutions|replications)(_detail)?|routing_gap|tradeoff|dilemma}.parquet"),
    log:
        log_file("aggregate/{name}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=800,
        runtime=60,
    params:
        job=lambda wildcards: launch("aggregate", OUTPUTS.gathering(wildcards.name)),
    shell:
        "{params.job} {log:q}"
