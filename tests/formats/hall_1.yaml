format: 1
floor:
  width: 40
  depth: 30
  clearance: 1.0
  metric: aisles
  aisles:
  - from: [0, 9]
    to: [40, 9]
    width: 2
  - from: [40, 21]
    to: [6, 21]
    width: 2.5
  - from: [25, 9]
    to: [25, 30]
    width: 2
  - from: [6, 9]
    to: [6, 21]
  - from: [20, 9]
    to: [33, 9]
    width: 3
  obstacles:
  - {name: Pit, x: 15, y: 14, width: 0.4, depth: 3}
departments:
- name: Dock
  width: 5
  depth: 4
  fixed: {x: 0, y: 0}
  process_time: 2.2307702229625077
- {name: M0, duplicates: 1, relocation_cost: 0.0, area: 18, max_aspect: 2.5, process_time: 1.7673551085237669}
- {name: M1, duplicates: 2, relocation_cost: 500.0, width: 6, depth: 3.3, turns: true,
  process_time: 2.994419871578422}
- {name: M2, duplicates: 2, relocation_cost: 500.0, width: 5, depth: 3.3, turns: false,
  process_time: 2.96167067755246}
- {name: M3, duplicates: 2, relocation_cost: 500.0, area: 35, min_side: 2.5, process_time: 2.3710839689613894}
- {name: M4, duplicates: 2, relocation_cost: 50.0, width: 2, depth: 2.0, turns: false,
  process_time: 2.3009185525356326}
- {name: M5, duplicates: 1, relocation_cost: 500.0, area: 10, min_side: 2.5, process_time: 2.37689346114188}
products:
- name: P0
  route: [Dock, M0, M1, M3, M5]
  demand: [64, 76]
- name: P1
  route: [Dock, M2, M3, M4, M5]
  demand: [64, 80]
- name: P2
  route: [Dock, M4, M1, M3, M0]
  demand: [51, 22]
period_length: 1000
transporters: {speed: 60}
empty_travel: false
cost_per_distance: 0.5
