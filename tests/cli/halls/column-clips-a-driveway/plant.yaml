units: {distance: m}
floor:
  width: 30
  depth: 14
  clearance: 0.5
  access: 3
  aisles: [{from: [0, 12.5], to: [30, 12.5], width: 3}]
  obstacles: [{name: Column, x: 8.4, y: 5.2, width: 0.4, depth: 0.4}]
departments:
  - {name: Dock, width: 4, depth: 11, fixed: {x: 0, y: 0}}
  - {name: Mill, width: 5, depth: 5, relocation_cost: 50000}
  - {name: Saw, width: 2.2, depth: 5, turns: false}
  - {name: Pack, width: 5, depth: 5}
products: [{name: P, route: [Dock, Saw, Mill, Pack, Dock], demand: [1000]}]
relocation_cost: 100
existing_layout: {Mill: {x: 4.5, y: 0}, Saw: {x: 20, y: 6}, Pack: {x: 25, y: 6}}
