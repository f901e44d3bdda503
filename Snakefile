# The study: generate, solve, simulate, aggregate, plot. See docs/workflow.md.


include: "workflow/rules/common.smk"
include: "workflow/rules/currency.smk"
include: "workflow/rules/running.smk"


rule all:
    input:
        out("tables/problems.csv"),
        lambda _: batches_of("solutions") + batches_of("replications"),
        study_tables,
        study_figures,
    localrule: True


include: "workflow/rules/generate.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/benchmark.smk"


report: "workflow/report/study.rst"


onstart:
    begin_run()


onsuccess:
    end_run()
