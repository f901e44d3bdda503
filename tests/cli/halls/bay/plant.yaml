units: {distance: m}
floor:
  width: 30
  depth: 17
  access: 3
  clearance: 0.5
  aisles: [{from: [0, 15.5], to: [30, 15.5], width: 3}]
  obstacles: [{name: Wall, x: 12, y: 0, width: 0.3, depth: 14}]
departments:
  - {name: A, width: 4, depth: 4}
  - {name: B, width: 4, depth: 4}
  - {name: Press, width: 6, depth: 6}
products: [{name: P, route: [A, Press, B], demand: [1000]}]
relocation_cost: 10
existing_layout: {A: {x: 13, y: 10}, B: {x: 18, y: 10}, Press: {x: 23, y: 8}}
