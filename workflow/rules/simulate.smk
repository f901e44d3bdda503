localrules:
    simulate,


rule simulate:
    input:
        files_of(PARTS.replications(PARTS.main)),
        REPLICATIONS,


rule simulate_batch:
    input:
        plans=lambda w: PARTS.plan_file(PARTS.simulation_case[w.case].solved.name, w.problems),
    output:
        out("parts/replications/{case}/p{problems}_n{replications}.parquet"),
    log:
        log_file("simulate/{case}/p{problems}_n{replications}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=600,
        runtime=simulate_minutes,
    params:
        case=lambda wildcards: PARTS.simulation_case[wildcards.case],
    script:
        "../scripts/simulate.py"
