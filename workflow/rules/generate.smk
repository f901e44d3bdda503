rule generate:
    """Lists the random problems. Jobs draw the same ones from the seed, so none waits for this."""
    input:
        lambda _: inputs_of(OUTPUTS.problem_list()),
    output:
        out("tables/problems.csv"),
        out("tables/provenance/problems.json"),
    log:
        log_file("generate"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=lambda _: launch("generate", OUTPUTS.problem_list()),
    shell:
        "{params.job} {log:q}"
