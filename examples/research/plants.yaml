# Two plants, one of them a hall, under two routing rules.
plants:
  bays: examples/routes/plant.yaml
  hall: examples/hall/plant.yaml
methods: [auto]
routing: [layout, live]
clock: calendar

problems: 3  # seeds of the search
replications: 10
results_dir: results/plants
