# The works of finished.yaml, with a third laser from 2028 and a price for work in process.
name: Northgate Sheet Metal
units: {distance: m, time: min, currency: EUR}
floor:
  clearance: 1  # the least gap between two machines
  access: 3  # the width that a forklift needs to reach a machine
  width: 60.0
  depth: 36.0
  aisles:
  - from: [0.0, 10.0]
    to: [60.0, 10.0]
    width: 3.0
  - from: [0.0, 26.0]
    to: [60.0, 26.0]
    width: 3.0
  - from: [30.0, 11.5]
    to: [30.0, 24.5]
    width: 3.0
  obstacles:
  - {name: Office, x: 48.0, y: 28.0, width: 12.0, depth: 8.0}
  - {name: Obstacle, x: 15.0, y: 17.5, width: 1.0, depth: 1.0}
  - {name: Obstacle, x: 45.0, y: 17.5, width: 1.0, depth: 1.0}
departments:
- {name: Assembly, width: 10.0, depth: 6.0}
- {name: Deburr, width: 4.0, depth: 3.0}
- {name: Dispatch, width: 9.0, depth: 8.0}
- {name: Goods in, width: 9.0, depth: 8.0}
- {name: Grind, width: 4.0, depth: 3.0}
- {name: Laser, duplicates: [2, 3, 3], width: 9.0, depth: 5.0, relocation_cost: 9000, installation_cost: 12000}
- {name: Pack, width: 6.0, depth: 4.0}
- {name: Paint, width: 14.0, depth: 7.0, relocation_cost: 60000}
- {name: Press brake, duplicates: 3, width: 5.0, depth: 4.0}
- {name: Punch, width: 7.0, depth: 5.0, relocation_cost: 5000}
- {name: Sheet store, width: 10.0, depth: 8.0}
- {name: Weld, duplicates: 3, width: 4.0, depth: 4.0}
existing_layout:
  Assembly: {x: 47.0, y: 18.0, width: 10.0, depth: 6.0}
  Deburr: {x: 54.0, y: 12.0, width: 4.0, depth: 3.0}
  Dispatch: {x: 0.0, y: 28.0, width: 9.0, depth: 8.0}
  Goods in: {x: 0.0, y: 0.0, width: 9.0, depth: 8.0}
  Grind: {x: 22.0, y: 12.0, width: 4.0, depth: 3.0}
  Laser:
  - {x: 11.0, y: 3.0, width: 9.0, depth: 5.0}
  - {x: 21.0, y: 3.0, width: 9.0, depth: 5.0}
  Pack: {x: 40.0, y: 28.0, width: 6.0, depth: 4.0}
  Paint: {x: 16.0, y: 28.0, width: 14.0, depth: 7.0}
  Press brake:
  - {x: 2.0, y: 12.0, width: 5.0, depth: 4.0}
  - {x: 8.0, y: 12.0, width: 5.0, depth: 4.0}
  - {x: 2.0, y: 20.0, width: 5.0, depth: 4.0}
  Punch: {x: 35.0, y: 3.0, width: 7.0, depth: 5.0}
  Sheet store: {x: 49.0, y: 0.0, width: 10.0, depth: 8.0}
  Weld:
  - {x: 34.0, y: 12.0, width: 4.0, depth: 4.0}
  - {x: 39.0, y: 12.0, width: 4.0, depth: 4.0}
  - {x: 34.0, y: 20.0, width: 4.0, depth: 4.0}
routes: routes.csv
demand: demand.csv
fixed:  # the docks cannot move
  Goods in: {x: 0, y: 0}
  Dispatch: {x: 0, y: 28}
relocation_cost: 1500  # to move a machine that has no price of its own
cost_per_distance: 0.02  # for a metre by forklift
transporters: {count: 2, speed: 60}  # two forklifts, at 60 metres a minute
period_length: 100000  # working minutes in a year
variability: 0.5  # a machine's times vary by about half their mean
holding_cost: 400  # for one pallet in process, a year
