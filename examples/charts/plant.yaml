# A joinery whose work shifts from doors to kitchens. The figures are made up.
floor: {columns: 4, rows: 3, cell_width: 12, cell_depth: 8, blocked: [5]}
flows: [2027.csv, 2028.csv, 2029.csv]
periods: [2027, 2028, 2029]
relocation_cost: 4000
empty_travel: false
fixed: {Receiving: 0, Shipping: 11}
existing_layout: today.csv
