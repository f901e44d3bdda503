rule figures:
    input:
        study_figures,
    localrule: True


rule tradeoff:
    """Sweeps the weight that `auto` gives to WIP, and sets the methods and routing rules together."""
    input:
        figure_files("tradeoff", "dilemma"),
        out("tables/tradeoff.csv"),
        out("tables/dilemma.csv"),
    localrule: True


rule plot_figure:
    input:
        lambda wildcards: inputs_of(OUTPUTS.figure(wildcards.name)),
    output:
        png=report(
            out("figures/{name}.png"),
            caption="../report/caption.rst",
            category="Figures",
            labels={"name": "{name}"},
        ),
        pdf=out("figures/{name}.pdf"),
        provenance=out("figures/provenance/{name}.json"),
    log:
        log_file("figures/{name}"),
    wildcard_constraints:
        name=catalogue.FIGURE_NAMES,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=15,
    params:
        job=lambda wildcards: launch("plot", OUTPUTS.figure(wildcards.name)),
        caption=lambda wildcards: catalogue.figure(wildcards.name).caption,
    shell:
        "{params.job} {log:q}"
