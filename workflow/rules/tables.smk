rule tables:
    input:
        study_tables,
    localrule: True


rule routing_gap:
    """Simulates every plan under both routing rules."""
    input:
        out("tables/routing_gap.csv"),
    localrule: True


rule tabulate:
    input:
        lambda wildcards: inputs_of(OUTPUTS.table(wildcards.name)),
    output:
        table=report(
            out("tables/{name}.csv"),
            caption="../report/caption.rst",
            category="Tables",
            labels={"name": "{name}"},
        ),
        provenance=out("tables/provenance/{name}.json"),
    log:
        log_file("tables/{name}"),
    wildcard_constraints:
        name=catalogue.TABLE_NAMES,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        job=lambda wildcards: launch("tabulate", OUTPUTS.table(wildcards.name)),
        caption=lambda wildcards: catalogue.table(wildcards.name).caption,
    shell:
        "{params.job} {log:q}"
