# The works of plant.yaml, with a third laser from 2028 and a price for work in process.
name: Northgate Sheet Metal
units: {distance: m, time: min, currency: EUR}
floor:
  width: 60
  depth: 36
  clearance: 1
  access: 3  # the width that a forklift needs to reach a machine
  aisles:
    - {from: [0, 10], to: [60, 10], width: 3}
    - {from: [0, 26], to: [60, 26], width: 3}
    - {from: [30, 10], to: [30, 26], width: 3}
  obstacles:
    - {name: Office, x: 48, y: 28, width: 12, depth: 8}
    - {name: Column, x: 15, y: 17.5, width: 1, depth: 1}
    - {name: Column, x: 45, y: 17.5, width: 1, depth: 1}
departments: purchase.csv
routes: routes.csv
demand: demand.csv
existing_layout: today.csv
fixed:
  Goods in: {x: 0, y: 0}
  Dispatch: {x: 0, y: 28}
period_length: 100000  # working minutes in a year
variability: 0.5
cost_per_distance: 0.02
transporters: {count: 2, speed: 60}
holding_cost: 400  # for one pallet in process, a year
