# Snakemake reads this folder unasked.
scheduler: greedy  # the default solves an integer programme whenever a job ends
rerun-incomplete: true
keep-going: true  # so that one method's failure costs no other's results
