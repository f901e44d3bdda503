# A machine shop with several lathes, mills and drills. Times are minutes; the figures are made up.
floor: {columns: 5, rows: 3, cell_width: 9, cell_depth: 6}
period_length: 28800
transporters: {count: 1, speed: 30}
relocation_cost: 900
departments:
  - {name: Receiving, process_time: 5, fixed: {column: 0, row: 1}}
  - {name: Saw, process_time: 14}
  - {name: Lathe, duplicates: 3, process_time: 52}
  - {name: Mill, duplicates: 3, machines: 2, process_time: 110}
  - {name: Drill, duplicates: 2, process_time: 30}
  - {name: Grinder, duplicates: 2, process_time: 48}
  - {name: Shipping, process_time: 6, fixed: {column: 4, row: 1}}
routes: routes.csv
demand: demand.csv
