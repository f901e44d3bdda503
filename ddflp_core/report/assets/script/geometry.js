// A place is a location's number or, in a hall, a box: [x, y, width, depth].
// A machine that is still to come, or has gone, has null.

import { data, floor, inHall, length, machines } from "./data.js";

export const boxOf = (place) => (inHall ? place : floor.cells[place]);
export const centreOf = ([x, y, width, depth]) => [x + width / 2, y + depth / 2];
export const WALLS = [0, 0, ...floor.size];

export const standingIn = (layout) => [...layout.keys()].filter((k) => layout[k] !== null);

export function samePlace(one, other) {
  if (one === null || other === null) return false;
  if (!inHall) return one === other;
  return one.every((value, k) => Math.abs(value - other[k]) <= floor.slack);
}

export function placeText(place) {
  if (!inHall) return floor.labels[place];
  const [x, y, width, depth] = place.map(length);
  return `(${x}, ${y}), ${width} × ${depth}`;
}

/** What has happened to a machine as a period starts. */
export function originText({ from, to }) {
  if (from === null) return "Is installed.";
  return to === null ? "Is removed." : `Comes from ${placeText(from)}.`;
}

/** The box that has these two points as opposite corners. */
export function spanned([x, y], [toX, toY]) {
  return [Math.min(x, toX), Math.min(y, toY), Math.abs(x - toX), Math.abs(y - toY)];
}

/** The gap between two boxes, which is negative where they overlap. */
export function gapBetween([x, y, width, depth], [left, top, across, down]) {
  return Math.max(x - left - across, left - x - width, y - top - down, top - y - depth);
}

/** Whether two places cannot be held at once. */
export function overlap(one, other) {
  if (one === null || other === null) return false;
  return inHall ? gapBetween(one, other) < -floor.slack : one === other;
}

/** How far one box is inside another, which is negative where it sticks out. */
export function marginWithin([x, y, width, depth], [left, top, across, down]) {
  return Math.min(x - left, y - top, left + across - x - width, top + down - y - depth);
}

/** The machine on whose tolerated place of today this one stands: itself, a twin, or none. */
export function stayingOn(box, index) {
  if (!(floor.toleratesToday && data.existing)) return undefined;
  const { department } = machines[index];
  return machines.find(
    (twin, k) => twin.department === department && samePlace(box, data.existing[k]),
  );
}
