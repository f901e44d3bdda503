rule figures:
    input:
        RUN.figures,
    localrule: True


rule tradeoff:
    """Sweeps the weight that `auto` gives to WIP, and sets the methods and routing rules together."""
    input:
        RUN.files("figures", "tradeoff", "dilemma"),
        RUN.files("tables", "tradeoff", "dilemma"),
    localrule: True


rule plot_figure:
    """Makes one figure: one that is asked for by its path, or is in none of the groups below."""
    input:
        results=results_of(derived("figures")),
        script=RUN.by_record(derived("figures")),
    output:
        reported("figures", "{name}"),
    log:
        out("logs/figures/{name}.log"),
    benchmark:
        out("benchmarks/figures/{name}.tsv")
    wildcard_constraints:
        name=catalogue.NAMES["figures"],
    conda:
        RUN.environment
    resources:
        mem_mb=memory(derived("figures")),
        runtime=minutes(derived("figures")),
    params:
        task=derived("figures"),
    script:
        "../scripts/plot.py"


use rule plot_figure as plot_other_format with:
    output:
        [out(file) for file in catalogue.files("figures", "{name}", STUDY, "{format}")],
    log:
        out("logs/figures/{format}/{name}.log"),
    benchmark:
        out("benchmarks/figures/{format}/{name}.tsv")
    wildcard_constraints:
        name=catalogue.NAMES["figures"],
        format=other_formats("figures"),


# One job makes all the figures that read the same result files.
for group, names in RUN.groups("figures").items():

    rule:
        name:
            f"plot_{group}"
        input:
            results=results_of(derived("figures", *names)),
            script=RUN.by_record(derived("figures", *names), group_of=RUN.figures),
        output:
            [reported("figures", name) for name in names],
        log:
            out(f"logs/figures/{group}.log"),
        benchmark:
            out(f"benchmarks/figures/{group}.tsv")
        conda:
            RUN.environment
        resources:
            mem_mb=memory(derived("figures", *names)),
            runtime=minutes(derived("figures", *names)),
        params:
            task=derived("figures", *names),
        script:
            "../scripts/plot.py"
