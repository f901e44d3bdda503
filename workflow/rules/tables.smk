localrules:
    tables,
    routing_gap,


rule tables:
    input:
        [out(f"tables/{name}.csv") for name in catalogue.study_tables(STUDY)],


rule routing_gap:
    """Simulates every plan under both routing rules."""
    input:
        out("tables/routing_gap.csv"),


rule tabulate:
    input:
        lambda wildcards: result_files(catalogue.TABLES[wildcards.name]),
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
        name="|".join(catalogue.TABLES),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        caption=lambda wildcards: catalogue.TABLES[wildcards.name].caption,
        source=source_digest("study.tables.registry"),
    script:
        "../scripts/tabulate.py"
