# snakemake --profile profiles/slurm. See docs/cluster.md.
executor: slurm
jobs: 200
retries: 2
latency-wait: 60
scheduler: greedy
rerun-incomplete: true
keep-going: true  # so that one method's failure costs no other's results
# Rules state their own memory and run time. Name your site's account and partition here.
default-resources:
  mem_mb: 1000
  runtime: 15
  # slurm_account: my-project
  # slurm_partition: batch
