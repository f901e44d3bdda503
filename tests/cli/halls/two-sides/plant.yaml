units: {distance: m}
floor:
  width: 100
  depth: 24
  access: 3
  aisles:
    - {from: [0, 6], to: [100, 6], width: 3}
    - {from: [0, 18], to: [100, 18], width: 3}
    - {from: [98, 6], to: [98, 18], width: 3}
departments:
  - {name: In, width: 4, depth: 4.5, fixed: {x: 0, y: 0}}
  - {name: Out, width: 4, depth: 4.5, fixed: {x: 0, y: 19.5}}
  - {name: Press, width: 4, depth: 4}
products: [{name: P, route: [In, Press, Out], demand: [1000]}]
relocation_cost: 100
existing_layout: {Press: {x: 90, y: 10}}
