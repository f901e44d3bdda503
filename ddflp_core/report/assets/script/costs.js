// Travel and relocation. The twin of model/cost.py.

import { data, machines, plannedFlows } from "./data.js";
import { distancesOf, samePlace } from "./geometry.js";

/** A machine moves if its department did not hold that very place before. */
export function movesInto(layouts, period) {
  const before = period ? layouts[period - 1] : (data.today?.layout ?? layouts[0]);
  const after = layouts[period];
  const isIn = (layout, place, index) =>
    layout.some(
      (other, k) =>
        machines[k].department === machines[index].department && samePlace(other, place),
    );
  const vacated = [...before.keys()].filter((index) => !isIn(after, before[index], index));
  const moves = [];
  for (const [index, to] of after.entries()) {
    if (isIn(before, to, index)) continue;
    const own = vacated.indexOf(index);
    const twin = vacated.findIndex((k) => machines[k].department === machines[index].department);
    const [source = index] = twin < 0 ? [] : vacated.splice(own < 0 ? twin : own, 1);
    moves.push({ index, from: before[source], to, cost: machines[index].rate ?? Infinity });
  }
  return moves;
}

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
  for (const [a, dropped] of data.emptyTravel && trips ? drops.entries() : []) {
    for (const [b, taken] of pickups.entries()) {
      if (dropped && taken) empty += (dropped * taken * distance(a, b)) / trips;
    }
  }
  return { full: full * data.costPerDistance, empty: empty * data.costPerDistance };
}

export function costsOf(layouts) {
  const periods = layouts.map((layout, period) => {
    const moves = movesInto(layouts, period);
    const relocation = moves.reduce((sum, move) => sum + move.cost, 0);
    const { full, empty } = travelOf(layout, plannedFlows[period]);
    return { full, empty, relocation, total: full + empty + relocation, moves };
  });
  const sum = (part) => periods.reduce((total, own) => total + own[part], 0);
  const parts = ["full", "empty", "relocation", "total"].map((part) => [part, sum(part)]);
  return { periods, ...Object.fromEntries(parts) };
}

/** The periods in which the mean saving in travel repays the moves. Null if never. */
export function paybackOf(costs) {
  const saved = (data.today.cost - costs.full - costs.empty) / data.periodCount;
  const movesLater = costs.periods.slice(1).some((own) => own.moves.length);
  if (costs.total > data.today.cost && movesLater) return null;
  if (!costs.relocation) return saved >= -1e-9 * data.today.cost ? 0 : null;
  return saved > 1e-12 * data.today.cost ? costs.relocation / saved : null;
}
