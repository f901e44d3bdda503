floor: {width: 30, depth: 20, clearance: 0.5, access: 2.5, aisles: auto}
departments:
  - {name: In, width: 4, depth: 3, fixed: {x: 0, y: 0}}
  - {name: Out, width: 4, depth: 3, fixed: {x: 26, y: 17}}
  - {name: A, width: 5, depth: 3}
  - {name: B, width: 4, depth: 4}
  - {name: C, area: 24}
products:
  - {name: P, route: [In, A, B, Out], demand: [50, 80]}
  - {name: Q, route: [In, C, A, Out], demand: [40, 10]}
relocation_cost: 500
