# A routing rule of your own beside two of ours.
custom_routings:
  shortest_queue: {function: examples/research/shortest_queue.py:choose}
routing: [layout, live, shortest_queue]

problems: 5
replications: 5
relocation_cost: [15]
demand: [200]
mix: [ML1]
duplication: [1, 2, 4]
results_dir: results/routing
