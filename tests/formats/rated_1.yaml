floor: {columns: 3, rows: 2}
departments: [Saw, {name: Weld, duplicates: 2}, Paint]
closeness: [{from: Saw, to: Weld, rating: A}, {from: Weld, to: Paint, rating: X}]
