// How the machines of a layout reach each other. The twin of model/ways.py.

import { joining, nearestAisle, shortestWay } from "./aisles.js";
import { data, floor, machines } from "./data.js";
import { WALLS, boxOf, centreOf, marginWithin, overlap, spanned, stayingOn } from "./geometry.js";

/** The strips from the middle of one side of a box to the first aisles ahead. */
function stripsFrom(box, width, axis, sign) {
  const centre = centreOf(box);
  const at = (along, aside = 0) => centre.map((value, k) => (k === axis ? along : value + aside));
  const start = box[axis] + (sign > 0 ? box[axis + 2] : 0);
  const ahead = floor.aisles.flatMap(({ box: strip }, aisle) => {
    const edge = strip[axis] + (sign > 0 ? 0 : strip[axis + 2]);
    const far = sign * (edge - start);
    const meets = marginWithin([...at(edge), 0, 0], strip) >= -floor.slack;
    if (far < -floor.slack || !meets) return [];
    const taken = far > floor.slack ? spanned(at(start, -width / 2), at(edge, width / 2)) : null;
    return { far, strip: taken, ...joining(centre, at(edge), aisle) };
  });
  const least = Math.min(...ahead.map(({ far }) => far));
  return ahead.filter(({ far }) => far <= least + floor.slack);
}

/** The name of what stands in a strip, if anything does, and its index if it is a machine. */
function obstruction(strip, layout) {
  const obstacle = floor.obstacles.find(({ box }) => overlap(strip, box));
  if (obstacle) return { name: obstacle.name };
  const index = layout.findIndex((box) => overlap(strip, box));
  if (index >= 0) return { name: machines[index].name, index };
  return marginWithin(strip, WALLS) < -floor.slack ? { name: "a wall" } : null;
}

/** A machine's driveways, the shortest first; and the joinings that it may use. */
function waysFrom(box, index, layout) {
  if (box === null) return { driveways: [], joinings: [] };
  const { access } = machines[index];
  const sides = access ? [0, 1].flatMap((axis) => [-1, 1].map((sign) => [axis, sign])) : [];
  const driveways = sides
    .flatMap((side) => stripsFrom(box, access, ...side))
    .map((way) => ({ ...way, blockedBy: way.strip && obstruction(way.strip, layout) }))
    .sort((a, b) => a.far - b.far);
  const clear = driveways.filter((way) => !way.blockedBy);
  const isExcused = Boolean(stayingOn(box, index)?.walledIn);
  const centre = centreOf(box);
  const nearest = isExcused || !clear.length ? joining(centre, centre, nearestAisle(centre)) : null;
  const joinings = [...clear, ...(nearest ? [nearest] : [])].sort((a, b) => a.stub - b.stub);
  return { driveways, nearest, joinings, isCutOff: access > 0 && !clear.length && !isExcused };
}

const knownWays = new WeakMap(); // an edit makes a new layout, so these never go stale

/** Each machine's ways to the aisles. */
export function waysOf(layout) {
  if (!knownWays.has(layout)) knownWays.set(layout, layout.map(waysFrom));
  return knownWays.get(layout);
}

/** The two joinings by which one machine is nearest to another, and the distance. */
export function bestWay(ways, from, to) {
  let best = { distance: Infinity };
  for (const one of ways[from].joinings) {
    for (const other of ways[to].joinings) {
      const { distance } = shortestWay(one, other);
      if (distance < best.distance - 1e-3 * floor.slack) best = { distance, one, other };
    }
  }
  return best;
}

/** A function that gives the distance between two machines of the layout. */
export function distancesOf(layout) {
  if (floor.distances) return (a, b) => floor.distances[layout[a]][layout[b]];
  if (floor.metric === "aisles") {
    const ways = waysOf(layout);
    return (a, b) => (a === b ? 0 : bestWay(ways, a, b).distance);
  }
  const centres = layout.map((place) => (place === null ? null : centreOf(boxOf(place))));
  return (a, b) => {
    const [x, y] = [centres[a][0] - centres[b][0], centres[a][1] - centres[b][1]];
    return floor.metric === "euclidean" ? Math.hypot(x, y) : Math.abs(x) + Math.abs(y);
  };
}

/** The strips that must stay free: each that a trip takes, and each machine's shortest. */
export function drivewaysInUse(layout, flows) {
  if (!floor.access) return [];
  const ways = waysOf(layout);
  const [drops, pickups] = ["to", "from"].map((end) => [...new Set(flows.map((f) => f[end]))]);
  const empty = data.emptyTravel
    ? drops.flatMap((from) => pickups.map((to) => ({ from, to })))
    : [];
  const taken = new Set(ways.flatMap(({ joinings }) => joinings.slice(0, 1)));
  for (const { from, to } of [...flows, ...empty]) {
    const { one, other } = bestWay(ways, from, to);
    taken.add(one).add(other);
  }
  return [...taken].map(({ strip }) => strip).filter(Boolean);
}
