// Travel, relocation and closeness. The twin of model/cost.py.

import { closenessOf } from "./closeness.js";
import { data, machines, plannedFlows } from "./data.js";
import { samePlace, standingIn } from "./geometry.js";
import { distancesOf } from "./ways.js";

/**
 * The moves at the start of a period: to each place that the department did not hold before.
 * An installation is from null, and a removal to null.
 */
export function movesInto(layouts, period) {
  const before = period ? layouts[period - 1] : (data.existing ?? layouts[0]);
  const after = layouts[period];
  const areTwins = (one, other) => machines[one].department === machines[other].department;
  const leftOut = (these, those) =>
    standingIn(these).filter(
      (index) => !those.some((place, k) => areTwins(k, index) && samePlace(place, these[index])),
    );
  let vacated = leftOut(before, after);
  const taken = leftOut(after, before);
  // It comes from its old place if that is given up, or else from one that a twin gave up.
  const own = taken.filter((index) => vacated.includes(index));
  vacated = vacated.filter((index) => !own.includes(index));
  const moves = taken.map((index) => {
    const source = own.includes(index) ? index : vacated.find((k) => areTwins(k, index));
    vacated = vacated.filter((k) => k !== source);
    return { index, from: before[source] ?? null, to: after[index] };
  });
  return [...moves, ...vacated.map((index) => ({ index, from: before[index], to: null }))];
}

export const isRelocation = ({ from, to }) => from !== null && to !== null;

export function costOfMove({ index, from, to }) {
  if (from === null) return machines[index].installationCost;
  return to === null ? 0 : (machines[index].rate ?? Infinity);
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
    const relocation = moves.reduce((sum, move) => sum + costOfMove(move), 0);
    const { full, empty } = travelOf(layout, plannedFlows[period]);
    const [money, closeness] = [full + empty + relocation, closenessOf(layout)];
    return { full, empty, relocation, money, closeness, moves };
  });
  const sum = (part) => periods.reduce((total, period) => total + period[part], 0);
  const parts = ["full", "empty", "relocation", "money", "closeness"].map((part) => [
    part,
    sum(part),
  ]);
  return { periods, ...Object.fromEntries(parts) };
}
