floor: {width: 40, depth: 12, clearance: 1, access: 2, aisles: [{from: [0, 10], to: [40, 10], width: 4}]}
periods: [2027, 2028, 2029]
period_length: 10000
holding_cost: 50
relocation_cost: 4000
departments:
  - {name: Stores, width: 6, depth: 6, process_time: 0, fixed: {x: 0, y: 2}}
  - {name: Mill, width: 4, depth: 4, process_time: 8, duplicates: [2, 2, 1]}
  - {name: Laser, width: 6, depth: 4, process_time: 5, duplicates: [0, 1, 1], installation_cost: 5000}
products:
  - {name: Block, route: [Stores, Mill], demand: [600, 700, 200]}
  - {name: Cover, route: [Stores, Laser, Mill], demand: [0, 700, 900]}
existing_layout: {Mill: [{x: 36, y: 4}, {x: 14, y: 4}], Laser: []}
