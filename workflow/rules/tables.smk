rule tables:
    input:
        RUN.tables,
    localrule: True


rule routing_gap:
    """Simulates every plan under both routing rules."""
    input:
        RUN.files("tables", "routing_gap"),
    localrule: True


rule tabulate:
    """Makes one table: one that is asked for by its path, or is in none of the groups below."""
    input:
        results=results_of(derived("tables")),
        script=RUN.by_record(derived("tables")),
    output:
        reported("tables", "{name}"),
    log:
        out("logs/tables/{name}.log"),
    benchmark:
        out("benchmarks/tables/{name}.tsv")
    wildcard_constraints:
        name=catalogue.NAMES["tables"],
    conda:
        RUN.environment
    resources:
        mem_mb=memory(derived("tables")),
        runtime=minutes(derived("tables")),
    params:
        task=derived("tables"),
    script:
        "../scripts/tabulate.py"


use rule tabulate as tabulate_other_format with:
    output:
        [out(file) for file in catalogue.files("tables", "{name}", STUDY, "{format}")],
    log:
        out("logs/tables/{format}/{name}.log"),
    benchmark:
        out("benchmarks/tables/{format}/{name}.tsv")
    wildcard_constraints:
        name=catalogue.NAMES["tables"],
        format=other_formats("tables"),


# One job makes all the tables that read the same result files.
for group, names in RUN.groups("tables").items():

    rule:
        name:
            f"tabulate_{group}"
        input:
            results=results_of(derived("tables", *names)),
            script=RUN.by_record(derived("tables", *names), group_of=RUN.tables),
        output:
            [reported("tables", name) for name in names],
        log:
            out(f"logs/tables/{group}.log"),
        benchmark:
            out(f"benchmarks/tables/{group}.tsv")
        conda:
            RUN.environment
        resources:
            mem_mb=memory(derived("tables", *names)),
            runtime=minutes(derived("tables", *names)),
        params:
            task=derived("tables", *names),
        script:
            "../scripts/tabulate.py"
