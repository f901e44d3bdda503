# How the study is run. README.md in this folder explains every key.
seed: 2008
problems: 30
replications: 30
methods: [dsalab]  # adding auto compares the two
flow_solver: cbc   # or highs
engine: salabim    # or native
routing: arrival   # or layout, live or pull
results_dir: results

# Batch sizes change the number of jobs, and no result.
problems_per_job: 30
replications_per_job: 30
