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

/** Where a centre joins the nearest aisle. In a tie, that is the one listed first. */
export function joining(centre) {
  const options = floor.aisles.map(({ low, high }) => {
    const point = centre.map((value, axis) => Math.min(Math.max(value, low[axis]), high[axis]));
    return { point, stub: Math.abs(point[0] - centre[0]) + Math.abs(point[1] - centre[1]) };
  });
  const least = Math.min(...options.map((option) => option.stub));
  const aisle = options.findIndex((option) => option.stub <= least + floor.slack);
  let stretch = firstStretch[aisle];
  while (along(options[aisle].point) > along(nodes[stretches[stretch][1]])) stretch++;
  return { ...options[aisle], ends: stretches[stretch] };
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
