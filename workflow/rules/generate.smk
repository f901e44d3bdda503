localrules:
    generate,


rule generate:
    """Lists the random problems. Jobs draw the same ones from the seed, so none waits for this."""
    output:
        out("tables/problems.csv"),
    log:
        log_file("generate"),
    conda:
        ENVIRONMENT
    params:
        family=PARTS.main[0].setting.family,
        problems=STUDY.problems,
        source=source_digest("study.design.generator"),
    script:
        "../scripts/generate.py"
