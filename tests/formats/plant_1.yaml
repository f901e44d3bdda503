format: 1
floor: {columns: 4, rows: 3, cell_width: 2, cell_depth: 2}
period_length: 4583.33
transporters: {count: 1, speed: 4.0, dispatch: fcfs}
capacity_slack: 1.0
departments:
- {name: A, duplicates: 2, machines: 4, process_time: 91.14993860355602, relocation_cost: 60.0}
- {name: B, duplicates: 2, machines: 4, process_time: 63.27695691956451, relocation_cost: 60.0}
- {name: C, duplicates: 2, machines: 4, process_time: 33.570355763988815, relocation_cost: 60.0}
- {name: D, duplicates: 2, machines: 4, process_time: 92.89520145279279, relocation_cost: 60.0}
- {name: E, duplicates: 2, machines: 4, process_time: 95.21339767261603, relocation_cost: 60.0}
- {name: F, duplicates: 2, machines: 4, process_time: 77.63883184358984, relocation_cost: 60.0}
products:
- name: P1
  route: [E, D, B]
  demand: [16.0, 13.714285714285715, 11.42857142857143, 9.142857142857142, 6.857142857142858, 4.571428571428571, 2.2857142857142856,
    0.0]
- name: P2
  route: [F, C, A]
  demand: [12.0, 10.285714285714286, 8.571428571428571, 6.857142857142858, 5.142857142857143, 3.428571428571429, 1.7142857142857144,
    0.0]
- name: P3
  route: [A, C, B, A]
  demand: [8.0, 6.857142857142858, 5.714285714285715, 4.571428571428571, 3.428571428571429, 2.2857142857142856, 1.1428571428571428,
    0.0]
- name: P4
  route: [E, F, D, C, F, A, C]
  demand: [4.0, 3.428571428571429, 2.8571428571428577, 2.2857142857142856, 1.7142857142857144, 1.1428571428571428, 0.5714285714285714,
    0.0]
- name: P5
  route: [F, A, C]
  demand: [0.0, 2.2857142857142856, 4.571428571428571, 6.857142857142858, 9.142857142857142, 11.42857142857143, 13.714285714285715,
    16.0]
- name: P6
  route: [E, B, D]
  demand: [0.0, 1.7142857142857144, 3.428571428571429, 5.142857142857143, 6.857142857142858, 8.571428571428571, 10.285714285714286,
    12.0]
- name: P7
  route: [D, B, C, D]
  demand: [0.0, 1.1428571428571428, 2.2857142857142856, 3.428571428571429, 4.571428571428571, 5.714285714285715, 6.857142857142858,
    8.0]
- name: P8
  route: [F, E, A, B, E, D, B]
  demand: [0.0, 0.5714285714285714, 1.1428571428571428, 1.7142857142857144, 2.2857142857142856, 2.8571428571428577, 3.428571428571429,
    4.0]
