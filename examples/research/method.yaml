# A method of your own beside DSALAB and auto, on a small part of the study.
custom_methods:
  craft: {function: examples/research/craft.py:solve, options: {restarts: 2}}
methods: [dsalab, auto, craft]

problems: 5
replications: 10
relocation_cost: [15]
demand: [200]
mix: [ML1]
duplication: [1, 2, 4]
results_dir: results/method
