# The study: generate, solve, simulate, aggregate, plot. See docs/workflow.md.


include: "workflow/rules/common.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/tables.smk"


if not ARCHIVE:

    include: "workflow/rules/generate.smk"
    include: "workflow/rules/solve.smk"
    include: "workflow/rules/simulate.smk"
    include: "workflow/rules/aggregate.smk"
    include: "workflow/rules/benchmark.smk"


report: "workflow/report/study.rst"


onstart:
    run_or_exit(refresh_kernels)


rule all:
    default_target: True
    input:
        every_job,
        rules.tables.input,
        rules.figures.input,
