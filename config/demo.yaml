# Every setting at full search length, on a small sample.
problems: 2
replications: 3
results_dir: results/demo
progress: true
