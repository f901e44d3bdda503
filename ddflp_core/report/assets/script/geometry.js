// A place is a location's number or, in a hall, [x, y, width, depth].

import { joining, shortestWay } from "./aisles.js";
import { floor, inHall, length, machines } from "./data.js";

export const boxOf = (place) => (inHall ? place : floor.cells[place]);
export const centreOf = ([x, y, width, depth]) => [x + width / 2, y + depth / 2];

export function samePlace(one, other) {
  if (!inHall) return one === other;
  return one.every((value, k) => Math.abs(value - other[k]) <= floor.slack);
}

export function placeText(place) {
  if (!inHall) return floor.labels[place];
  const [x, y, width, depth] = place.map(length);
  return `(${x}, ${y}), ${width} × ${depth}`;
}

/** A function that gives the distance between two machines of the layout. */
export function distancesOf(layout) {
  if (floor.distances) return (a, b) => floor.distances[layout[a]][layout[b]];
  const centres = layout.map((place) => centreOf(boxOf(place)));
  if (floor.metric === "aisles") {
    const joinings = centres.map(joining);
    return (a, b) => (a === b ? 0 : shortestWay(joinings[a], joinings[b]).distance);
  }
  return (a, b) => {
    const [x, y] = [centres[a][0] - centres[b][0], centres[a][1] - centres[b][1]];
    return floor.metric === "euclidean" ? Math.hypot(x, y) : Math.abs(x) + Math.abs(y);
  };
}

/** The gap between two boxes, which is negative where they overlap. */
function gapBetween(one, other) {
  const gaps = [0, 1].flatMap((k) => [
    one[k] - other[k] - other[k + 2],
    other[k] - one[k] - one[k + 2],
  ]);
  return Math.max(...gaps);
}

/** The rules that a layout breaks, each with the machines concerned. */
export function brokenRules(layout) {
  if (!inHall) return []; // on locations, no change that the page allows breaks one
  const faults = [];
  for (const [index, box] of layout.entries()) {
    const { name } = machines[index];
    const add = (text, ...others) => faults.push({ text, machines: [index, ...others] });
    const room = [box[0], box[1], floor.size[0] - box[0] - box[2], floor.size[1] - box[1] - box[3]];
    if (Math.min(...room) < -floor.slack) add(`${name} reaches beyond the walls.`);
    for (const closed of [...floor.obstacles, ...floor.aisles]) {
      if (gapBetween(box, closed.box) < -floor.slack) {
        add(`${name} stands on ${closed.name ?? "an aisle"}.`);
      }
    }
    for (let other = index + 1; other < layout.length; other++) {
      const gap = gapBetween(box, layout[other]);
      const pair = `${name} and ${machines[other].name}`;
      if (gap < -floor.slack) add(`${pair} overlap.`, other);
      else if (gap < floor.clearance - floor.slack) {
        add(`${pair} are ${length(gap)} apart, but the clearance is ${floor.clearance}.`, other);
      }
    }
  }
  return faults;
}
