localrules:
    figures,
    tradeoff,


rule figures:
    input:
        figure_files(*catalogue.study_figures(STUDY)),


rule tradeoff:
    """Sweeps the weight that `auto` gives to WIP."""
    input:
        figure_files("tradeoff"),
        out("tables/tradeoff.csv"),


rule plot_figure:
    input:
        lambda wildcards: result_files(catalogue.figures(STUDY)[wildcards.name]),
    output:
        png=report(
            out("figures/{name}.png"),
            caption="../report/caption.rst",
            category="Figures",
            labels={"name": "{name}"},
        ),
        pdf=out("figures/{name}.pdf"),
    log:
        log_file("figures/{name}"),
    wildcard_constraints:
        name="|".join(map(re.escape, catalogue.figures(STUDY))),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        item=lambda wildcards: catalogue.figures(STUDY)[wildcards.name],
        caption=lambda wildcards: catalogue.figures(STUDY)[wildcards.name].caption,
        source=source_digest("study.figures.registry"),
    script:
        "../scripts/plot.py"
