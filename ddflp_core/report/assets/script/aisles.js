// Ways along the aisles. The twin of model/aisles.py.

import { floor } from "./data.js";

const { nodes = [], stretches = [], firstStretch = [] } = floor.graph ?? {};
// An aisle runs along one axis, so this sum orders its points and measures between them.
const along = (point) => point[0] + point[1];
// Floyd and Warshall's shortest paths between nodes, and the next node on each.
const paths = nodes.map((_, a) => nodes.map((__, b) => (a === b ? 0 : Infinity)));
const onward = nodes.map(() => nodes.map((_, b) => b));
for (const [a, b] of stretches) paths[a][b] = paths[b][a] = along(nodes[b]) - along(nodes[a]);
for (let via = 0; via < nodes.length; via++) {
  for (let a = 0; a < nodes.length; a++) {
    for (let b = 0; b < nodes.length; b++) {
      if (paths[a][via] + paths[via][b] < paths[a][b]) {
        paths[a][b] = paths[a][via] + paths[via][b];
        onward[a][b] = onward[a][via];
      }
    }
  }
}

const onLine = (start, { low, high }) =>
  start.map((value, axis) => Math.min(Math.max(value, low[axis]), high[axis]));
const walk = (one, other) => Math.abs(one[0] - other[0]) + Math.abs(one[1] - other[1]);

/** The aisle whose centre line is nearest. In a tie, that is the one listed first. */
export function nearestAisle(centre) {
  const stubs = floor.aisles.map((aisle) => walk(centre, onLine(centre, aisle)));
  const least = Math.min(...stubs);
  return stubs.findIndex((stub) => stub <= least + floor.slack);
}

/** Where a centre joins an aisle's centre line, by way of the point at which it enters. */
export function joining(centre, entry, aisle) {
  const point = onLine(entry, floor.aisles[aisle]);
  let stretch = firstStretch[aisle];
  while (along(point) > along(nodes[stretches[stretch][1]])) stretch++;
  return { point, entry, stub: walk(centre, entry) + walk(entry, point), ends: stretches[stretch] };
}

/** The shortest way between two joinings: its length with both stubs, and its first and last node. */
export function shortestWay(one, other) {
  const stubs = one.stub + other.stub;
  const leg = (point, to) => Math.abs(along(point) - along(to));
  if (one.ends[0] === other.ends[0] && one.ends[1] === other.ends[1]) {
    return { distance: stubs + leg(one.point, other.point) };
  }
  let best = { distance: Infinity };
  for (const first of one.ends) {
    for (const last of other.ends) {
      const legs = leg(one.point, nodes[first]) + leg(other.point, nodes[last]);
      const distance = stubs + legs + paths[first][last];
      if (distance < best.distance) best = { distance, first, last };
    }
  }
  return best;
}

/** The points at which the shortest way between two joinings starts, turns and ends. */
export function cornersOfWay(one, other) {
  const { first, last } = shortestWay(one, other);
  const corners = [one.point];
  if (first !== undefined) {
    for (let node = first; node !== last; node = onward[node][last]) corners.push(nodes[node]);
    corners.push(nodes[last]);
  }
  return [...corners, other.point];
}
