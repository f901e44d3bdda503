localrules:
    solve,


rule solve:
    input:
        files_of(PARTS.plans(PARTS.main)),
        SOLUTIONS,


rule solve_batch:
    output:
        out("parts/plans/{case}/p{problems}.parquet"),
    log:
        log_file("solve/{case}/p{problems}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=600,
        runtime=solve_minutes,
    params:
        case=lambda wildcards: PARTS.solve_case[wildcards.case],
    script:
        "../scripts/solve.py"
