// Changes to a plan. Each gives new layouts, and leaves the old ones for undo.
// A `scope` has the period shown, and whether the change is for that period `alone`.

import { data, floor, inHall, machines } from "./data.js";
import { WALLS, boxOf, centreOf, samePlace, standingIn } from "./geometry.js";
import { leastGap } from "./rules.js";

const rounded = (value) => Number(value.toFixed(9));
const roughStep = inHall ? Math.max(...floor.size) / 100 : 1;
const power = 10 ** Math.floor(Math.log10(roughStep));
// The grid on which a hall's machines move: a round length near a hundredth of the hall.
export const STEP = power * [5, 2, 1].find((factor) => factor * power <= roughStep * 1.001);

/** Whether the machine is neither fixed nor bound to where it stands today. */
export function canMove(index) {
  return (
    !machines[index].fixed &&
    !(machines[index].rate === null && (data.existing?.[index] ?? null) !== null)
  );
}

/** The periods that a change affects: until the machine's next move, or all if it never moves. */
function periodsOf(layouts, { period, alone }, indices) {
  if (indices.some((index) => machines[index].rate === null)) {
    return [...layouts.keys()].filter((each) => layouts[each][indices[0]] !== null);
  }
  const periods = [period];
  for (let next = period + 1; !alone && next < layouts.length; next++) {
    if (!samePlace(layouts[next][indices[0]], layouts[period][indices[0]])) break;
    periods.push(next);
  }
  return periods;
}

/** Puts a machine on a location. Whatever stands there takes the machine's old one. */
function toLocation(layouts, scope, index, location) {
  const occupant = layouts[scope.period].indexOf(location);
  const periods = periodsOf(layouts, scope, occupant < 0 ? [index] : [index, occupant]);
  const displaced = periods.map((period) => layouts[period].indexOf(location));
  if (floor.blocked.includes(location) || displaced.some((k) => k >= 0 && !canMove(k)))
    return layouts;
  return layouts.map((layout, period) => {
    if (!periods.includes(period)) return layout;
    return layout.map((at, k) => (k === index ? location : at === location ? layout[index] : at));
  });
}

/** Puts a machine on a rectangle of the hall, even one that breaks a rule. */
function toRectangle(layouts, scope, index, box) {
  const periods = periodsOf(layouts, scope, [index]);
  return layouts.map((layout, period) =>
    periods.includes(period)
      ? layout.map((at, k) =>
          k === index ? [rounded(box[0]), rounded(box[1]), box[2], box[3]] : at,
        )
      : layout,
  );
}

/** The box, snapped to an earlier place, a wall, an aisle, a neighbour, a zone or the grid. */
function snapped(layouts, period, index, box) {
  const earlier = (period ? layouts[period - 1] : (data.existing ?? layouts[0]))[index];
  const isNear = (place) =>
    place?.every((value, k) => Math.abs(value - box[k]) < (k < 2 ? STEP : floor.slack));
  const known = [earlier, data.layouts[period][index]].find(isNear);
  if (known) return known;
  const corner = [0, 1].map((axis) => {
    const beside = (other, gap) => [
      other[axis] - gap - box[axis + 2],
      other[axis] + other[axis + 2] + gap,
    ];
    const within = (other, gap) => [
      other[axis] + gap,
      other[axis] + other[axis + 2] - gap - box[axis + 2],
    ];
    const margin = machines[index].wallClearance;
    const marks = [
      ...within(WALLS, margin),
      ...floor.obstacles.flatMap((obstacle) => beside(obstacle.box, margin)),
      ...floor.aisles.flatMap((aisle) => beside(aisle.box, 0)),
      ...standingIn(layouts[period]).flatMap((k) =>
        k === index ? [] : beside(layouts[period][k], leastGap(index, k)),
      ),
      ...floor.zones.flatMap((zone) => [...within(zone.box, 0), ...beside(zone.box, 0)]),
    ];
    const mark = marks.find((value) => Math.abs(value - box[axis]) < STEP / 2);
    return mark ?? STEP * Math.round(box[axis] / STEP);
  });
  return [...corner, box[2], box[3]];
}

/** The allowed location nearest to a point, or -1 if there is none. */
function nearestLocation([x, y], allowed = () => true) {
  const far = floor.cells
    .map(centreOf)
    .map(([a, b], k) => (allowed(k) ? Math.hypot(a - x, b - y) : Infinity));
  const least = Math.min(...far);
  return least < Infinity ? far.indexOf(least) : -1;
}

/** Moves a machine by a shift in the floor's units. */
export function dragged(layouts, scope, index, [across, down]) {
  const [x, y, width, depth] = boxOf(layouts[scope.period][index]);
  const box = [x + across, y + down, width, depth];
  if (!inHall) return toLocation(layouts, scope, index, nearestLocation(centreOf(box)));
  return toRectangle(layouts, scope, index, snapped(layouts, scope.period, index, box));
}

/** Moves a machine by steps, or to the next location. `direction` is one of the four unit vectors. */
export function nudged(layouts, scope, index, direction, steps) {
  const layout = layouts[scope.period];
  const box = boxOf(layout[index]);
  if (inHall) {
    const corner = direction.map((sign, axis) => box[axis] + sign * steps * STEP);
    return toRectangle(layouts, scope, index, [...corner, box[2], box[3]]);
  }
  const liesThatWay = (location) => {
    const [x, y] = [0, 1].map((axis) => floor.cells[location][axis] - box[axis]);
    const isOpen =
      !floor.blocked.includes(location) &&
      (!layout.includes(location) || canMove(layout.indexOf(location)));
    return (
      isOpen && x * direction[0] + y * direction[1] > Math.abs(x * direction[1] + y * direction[0])
    );
  };
  const location = nearestLocation(centreOf(box), liesThatWay);
  return location < 0 ? layouts : toLocation(layouts, scope, index, location);
}

/** Turns a machine by a right angle, about its centre. */
export function turned(layouts, scope, index) {
  const [x, y, width, depth] = layouts[scope.period][index];
  const shift = STEP * Math.trunc((width - depth) / 2 / STEP);
  return toRectangle(layouts, scope, index, [x + shift, y - shift, depth, width]);
}

/** Lets two machines trade places. In a hall they trade corners, and keep their sizes. */
export function swapped(layouts, scope, one, other) {
  const [first, second] = [layouts[scope.period][one], layouts[scope.period][other]];
  if (!inHall) return toLocation(layouts, scope, one, second);
  const half = toRectangle(layouts, scope, one, [second[0], second[1], first[2], first[3]]);
  return toRectangle(half, scope, other, [first[0], first[1], second[2], second[3]]);
}
