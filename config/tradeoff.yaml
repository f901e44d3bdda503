# The two load cases that are not overloaded, 200x2 and 400x3, for the target `tradeoff`.
relocation_cost: 15
mix: ML1
period_length: []
extra_period_lengths: {200: 4583.33, 400: 6875}
tradeoff: {wip_factor: [0.25, 1, 4]}
results_dir: results/tradeoff
