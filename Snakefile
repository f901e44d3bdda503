# The study: generate, solve, simulate, aggregate, tabulate, plot. See docs/workflow.md.


include: "workflow/rules/common.smk"


rule all:
    input:
        RUN.problem_list,
        RUN.solutions,
        RUN.replications,
        RUN.tables,
        RUN.figures,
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
    RUN.begin()


onsuccess:
    RUN.end()
