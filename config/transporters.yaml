# How many transporters does a distributed layout need? Use it after fast.yaml.
transporters: {count: [1, 2, 3]}
problems: 6
replications: 10
relocation_cost: [15]
mix: [ML1]
results_dir: results/transporters
