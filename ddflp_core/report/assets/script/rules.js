// The rules of a hall. The twin of model/hall_rules.py.

import { data, floor, inHall, length, machines } from "./data.js";
import {
  WALLS,
  gapBetween,
  marginWithin,
  overlap,
  spanned,
  standingIn,
  stayingOn,
} from "./geometry.js";
import { waysOf } from "./ways.js";

const APART = new Map();
for (const [one, other, gap] of data.keepApart) {
  for (const pair of [`${one} ${other}`, `${other} ${one}`]) {
    APART.set(pair, Math.max(gap, APART.get(pair) ?? 0));
  }
}
const keptApart = (a, b) => APART.get(`${machines[a].department} ${machines[b].department}`) ?? 0;
const clearanceOf = (a, b) => Math.max(machines[a].clearance, machines[b].clearance);
const gapText = (gap) => length(Math.max(0, gap));

/** The gap that two machines must keep, unless both stay. */
export const leastGap = (a, b) => Math.max(clearanceOf(a, b), keptApart(a, b));

/** What is wrong with a box's place among the walls, the obstacles and the aisles. */
function faultsOnFloor(box, { name, encloses }, margin) {
  const tooNear = (gap, what) =>
    `${name} is ${gapText(gap)} from ${what}, but the wall clearance is ${margin}.`;
  const faults = [];
  const room = marginWithin(box, WALLS);
  if (room < -floor.slack) faults.push(`${name} reaches beyond the walls.`);
  else if (room < margin - floor.slack) faults.push(tooNear(room, "a wall"));
  for (const obstacle of floor.obstacles.filter((each) => !encloses.includes(each.name))) {
    const gap = gapBetween(box, obstacle.box);
    if (gap < -floor.slack) faults.push(`${name} stands on ${obstacle.name}.`);
    else if (gap < margin - floor.slack) faults.push(tooNear(gap, obstacle.name));
  }
  if (floor.aisles.some((aisle) => overlap(box, aisle.box))) {
    faults.push(`${name} stands on an aisle.`);
  }
  return faults;
}

function faultsInZones(box, { name, zones, notIn }) {
  const faults = floor.zones
    .filter((zone) => notIn.includes(zone.name) && overlap(box, zone.box))
    .map((zone) => `${name} is in the zone ${zone.name}, which it must avoid.`);
  const holds = (zone) => zones.includes(zone.name) && marginWithin(box, zone.box) >= -floor.slack;
  if (zones.length && !floor.zones.some(holds)) {
    faults.push(`${name} is not wholly inside its zone, ${zones.join(" or ")}.`);
  }
  return faults;
}

/** What is wrong with the gap between two machines, if anything is. */
function faultOfPair(layout, one, other, bothStay) {
  const gap = gapBetween(layout[one], layout[other]);
  if (gap >= leastGap(one, other)) return null;
  const pair = `${machines[one].name} and ${machines[other].name}`;
  const apart = `${pair} are ${gapText(gap)} apart`;
  if (gap < -floor.slack) return `${pair} overlap.`;
  if (gap < keptApart(one, other) - floor.slack) {
    return `${apart}, but must be kept ${keptApart(one, other)} apart.`;
  }
  const clearance = bothStay ? 0 : clearanceOf(one, other);
  return gap < clearance - floor.slack ? `${apart}, but the clearance is ${clearance}.` : null;
}

function missingDriveways(layout) {
  return waysOf(layout).flatMap(({ isCutOff, driveways }, index) => {
    if (!isCutOff) return [];
    const { name, access } = machines[index];
    const blocker = driveways[0]?.blockedBy;
    const cause = blocker
      ? `${blocker.name} is in the way`
      : "no aisle lies straight ahead of the middle of a side";
    const text = `${name} has no driveway ${access} wide: ${cause}.`;
    return { text, machines: [index, blocker?.index] };
  });
}

const knownFaults = new WeakMap();

/** The rules that a layout breaks, each with the machines concerned. */
export function brokenRules(layout) {
  if (!inHall) return []; // on locations, no change that the page allows breaks one
  if (knownFaults.has(layout)) return knownFaults.get(layout);
  const stays = layout.map((box, index) => Boolean(stayingOn(box, index)));
  const faults = [];
  const standing = standingIn(layout);
  for (const index of standing) {
    const [box, machine] = [layout[index], machines[index]];
    const margin = stays[index] ? 0 : machine.wallClearance;
    for (const text of [...faultsOnFloor(box, machine, margin), ...faultsInZones(box, machine)]) {
      faults.push({ text, machines: [index] });
    }
    for (const other of standing.filter((k) => k > index)) {
      const text = faultOfPair(layout, index, other, stays[index] && stays[other]);
      if (text) faults.push({ text, machines: [index, other] });
    }
  }
  if (floor.access) faults.push(...missingDriveways(layout));
  knownFaults.set(layout, faults);
  return faults;
}

/** The boxes of a way to a point: a vehicle's strip or, without access, lines by either bend. */
function shapesOfWay(box, access, centre, point) {
  if (!access) {
    const bends = [
      [point[0], centre[1]],
      [centre[0], point[1]],
    ];
    return bends.map((bend) => [spanned(centre, bend), spanned(bend, point)]);
  }
  const exit = point.map((value, k) => Math.min(Math.max(value, box[k]), box[k] + box[k + 2]));
  const half = exit.map((value, k) => (value === point[k] ? access / 2 : 0));
  return [
    [
      spanned(
        exit.map((value, k) => value - half[k]),
        point.map((value, k) => value + half[k]),
      ),
    ],
  ];
}

/** A sentence for each machine whose way to the nearest aisle leads through something. */
export function crossingWays(layout) {
  if (floor.metric !== "aisles") return [];
  const solid = [...floor.obstacles, ...layout.map((box, k) => ({ box, name: machines[k].name }))];
  return waysOf(layout).flatMap(({ nearest, isCutOff }, index) => {
    if (!nearest || isCutOff || !machines[index].hasFlow) return [];
    const { entry, point } = nearest;
    const others = solid.filter(({ box }) => !overlap(box, layout[index]));
    const crossed = shapesOfWay(layout[index], machines[index].access, entry, point).map((parts) =>
      others.find(({ box }) => parts.some((part) => overlap(part, box))),
    );
    if (!crossed.every(Boolean)) return [];
    return `${machines[index].name}'s way to the aisle crosses ${crossed[0].name}, so its cost is in doubt.`;
  });
}
