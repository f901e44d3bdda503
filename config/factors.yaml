# What is studied. README.md in this folder explains every key.
relocation_cost: [1, 15, 50, .inf]  # per machine
demand: [200, 400]                  # loads per period
mix: [ML1, ML2]
duplication: [1, 2, 4, 8]           # duplicates per department

period_length: [4583.33]            # simulated with every demand
extra_period_lengths:               # and these with one demand only
  400: [6875]

mixes:                              # % of demand by product, in the first and the last period
  ML1:
    first: [40, 30, 20, 10, 0, 0, 0, 0]
    last: [0, 0, 0, 0, 40, 30, 20, 10]
  ML2:
    first: [40, 30, 20, 10, 0, 0, 0, 0]
    last: [12.5, 12.5, 12.5, 12.5, 12.5, 12.5, 12.5, 12.5]

plant:
  departments: 6
  machines: 8                       # per department, each on one cell
  columns: 8
  rows: 6
  products: 8
  periods: 8
  route_length: [2, 8]
  process_time: [10, 100]

transporters: {count: 1, speed: 4, dispatch: fcfs}
capacity_slack: 1

schedules:                          # by the most duplicates that each is meant for
  6: {cooling: 0.997, moves_per_level: 1440, moves: 5000000}
  15: {cooling: 0.998, moves_per_level: 7500, moves: 30000000}
  30: {cooling: 0.998, moves_per_level: 12000, moves: 60000000}
