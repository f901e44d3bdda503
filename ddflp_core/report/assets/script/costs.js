// Travel and relocation. The twin of model/cost.py.

import { data, machines, plannedFlows } from "./data.js";
import { samePlace } from "./geometry.js";
import { distancesOf } from "./ways.js";

/** The moves at the start of a period: to each place that the department did not hold before. */
export function movesInto(layouts, period) {
  const before = period ? layouts[period - 1] : (data.today?.layout ?? layouts[0]);
  const after = layouts[period];
  const isIn = (layout, place, index) =>
    layout.some(
      (other, k) =>
        machines[k].department === machines[index].department && samePlace(other, place),
    );
  let vacated = [...before.keys()].filter((index) => !isIn(after, before[index], index));
  const moves = [];
  for (const [index, to] of after.entries()) {
    if (isIn(before, to, index)) continue;
    // It comes from its old place if that is given up, or else from one that a twin gave up.
    const twin = vacated.find((k) => machines[k].department === machines[index].department);
    const source = vacated.includes(index) ? index : (twin ?? index);
    vacated = vacated.filter((k) => k !== source);
    moves.push({ index, from: before[source], to, cost: machines[index].rate ?? Infinity });
  }
  return moves;
}

/** The cost of full and of empty travel in one period. */
export function travelOf(layout, flows) {
  const distance = distancesOf(layout);
  const [drops, pickups] = [machines.map(() => 0), machines.map(() => 0)];
  let [full, empty, trips] = [0, 0, 0];
  for (const { from, to, loads } of flows) {
    full += loads * distance(from, to);
    drops[to] += loads;
    pickups[from] += loads;
    trips += loads;
  }
  if (data.emptyTravel) {
    for (const [a, dropped] of drops.entries()) {
      for (const [b, taken] of pickups.entries()) {
        if (dropped && taken) empty += (dropped * taken * distance(a, b)) / trips;
      }
    }
  }
  return { full: full * data.costPerDistance, empty: empty * data.costPerDistance };
}

/** Each period's costs and moves, and the costs over all periods. */
export function costsOf(layouts) {
  const periods = layouts.map((layout, period) => {
    const moves = movesInto(layouts, period);
    const relocation = moves.reduce((sum, move) => sum + move.cost, 0);
    const { full, empty } = travelOf(layout, plannedFlows[period]);
    return { full, empty, relocation, total: full + empty + relocation, moves };
  });
  const sum = (part) => periods.reduce((total, period) => total + period[part], 0);
  const parts = ["full", "empty", "relocation", "total"].map((part) => [part, sum(part)]);
  return { periods, ...Object.fromEntries(parts) };
}

/** The periods in which the mean saving in travel repays the moves. Null if never. */
export function paybackOf(costs) {
  const saved = (data.today.cost - costs.full - costs.empty) / data.periodCount;
  const movesLater = costs.periods.slice(1).some((period) => period.moves.length);
  if (costs.total > data.today.cost && movesLater) return null;
  if (!costs.relocation) return saved >= -1e-9 * data.today.cost ? 0 : null;
  return saved > 1e-12 * data.today.cost ? costs.relocation / saved : null;
}
