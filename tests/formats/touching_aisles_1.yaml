# The middle aisle is drawn up to the edges of the two long ones, as a drawing shows it.
floor:
  width: 80
  depth: 30
  aisles:
    - {from: [0, 8], to: [78, 8], width: 4}
    - {from: [0, 22], to: [78, 22], width: 4}
    - {from: [78, 8], to: [78, 22], width: 4}
    - {from: [10, 8], to: [10, 20], width: 3}
empty_travel: false
departments:
  - {name: Saw, width: 4, depth: 4, process_time: 1, fixed: {x: 8, y: 2}}
  - {name: Weld, width: 4, depth: 4, process_time: 2}
products: [{name: Frame, route: [Saw, Weld], demand: [100]}]
existing_layout: {Weld: {x: 8, y: 24}}
period_length: 1000
transporters: {speed: 60}
