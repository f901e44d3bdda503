// The order in which a period's moves can be made, each onto a place that is free.

import { data } from "./data.js";
import { overlap } from "./geometry.js";

/** Whether the move waits for itself, by way of others that have not been lifted. */
function isOnRing(move, waitsFor) {
  const reached = new Set(waitsFor(move));
  for (const other of reached) for (const next of waitsFor(other)) reached.add(next);
  return reached.has(move);
}

/** Gives moves their steps. Unlike report/work_order.py, it may park more than is needed. */
function withSteps(moves) {
  const jobs = moves.map((move) => ({ ...move }));
  const blockers = new Map(
    jobs.map((job) => [job, jobs.filter((other) => other !== job && overlap(job.to, other.from))]),
  );
  const waitsFor = (job) => blockers.get(job).filter((other) => !other.lift);
  for (let step = 1; jobs.some((job) => !job.place); step++) {
    const ready = jobs.filter((job) => !job.place && !waitsFor(job).length);
    const job = ready.find(({ lift }) => lift) ?? ready[0];
    if (job) Object.assign(job, { lift: job.lift ?? step, place: step });
    else jobs.find((each) => !each.lift && isOnRing(each, waitsFor)).lift = step;
  }
  return jobs;
}

/** The period's moves, each with the steps at which it is lifted and placed. */
export function jobsOf(layouts, period, moves) {
  const isAsPlanned = (k) => k < 0 || String(layouts[k]) === String(data.layouts[k]);
  if (!(isAsPlanned(period) && isAsPlanned(period - 1))) return withSteps(moves);
  const isUnchanged = layouts.every((_, k) => isAsPlanned(k));
  return data.workOrder[period].map((job) => (isUnchanged ? job : { ...job, earns: null }));
}
