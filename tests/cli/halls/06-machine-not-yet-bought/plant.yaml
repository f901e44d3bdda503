floor: {width: 60, depth: 12, clearance: 1, aisles: [{from: [0, 10], to: [60, 10], width: 4}]}
empty_travel: false
periods: [2027, 2028]
relocation_cost: 20000
departments:
  - {name: Stores, width: 6, depth: 6, fixed: {x: 0, y: 2}}
  - {name: Bend, width: 4, depth: 4}
  - {name: Laser, width: 6, depth: 4, relocation_cost: 0}
products:
  - {name: Bracket, route: [Stores, Bend], demand: [500, 500]}
  - {name: Cover, route: [Stores, Laser, Bend], demand: [0, 1000]}
existing_layout: {Bend: {x: 7, y: 4}, Laser: {x: 54, y: 4}}
