// Flows on the floor, as wide as their loads.

import { cornersOfWay } from "./aisles.js";
import { floor } from "./data.js";
import { svg } from "./elements.js";
import { boxOf, centreOf } from "./geometry.js";
import { bestWay, waysOf } from "./ways.js";

const MOST_ARROWS = 50;

/** The pieces of aisle that flows use, each once and with the sum of their loads. */
function piecesOfAisle(centres, ways, flows) {
  const pieces = new Map();
  const add = (one, other, loads) => {
    const ends = [one, other].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    const piece = pieces.get(String(ends)) ?? { ends, loads: 0 };
    pieces.set(String(ends), { ends, loads: piece.loads + loads });
  };
  const marks = ways.flatMap(({ joinings }) => joinings.map(({ point }) => point));
  for (const { from, to, loads } of flows) {
    const { one, other } = bestWay(ways, from, to);
    const corners = [
      centres[from],
      one.entry,
      ...cornersOfWay(one, other),
      other.entry,
      centres[to],
    ];
    for (let k = 1; k < corners.length; k++) add(corners[k - 1], corners[k], loads);
  }
  const whole = [...pieces.values()];
  pieces.clear();
  for (const { ends, loads } of whole) {
    const isOn = (mark) =>
      mark.every((value, axis) => ends[0][axis] <= value && value <= ends[1][axis]);
    const cuts = [...ends, ...marks.filter(isOn)].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    for (let k = 1; k < cuts.length; k++) add(cuts[k - 1], cuts[k], loads);
  }
  return [...pieces.values()].filter(({ ends }) => String(ends[0]) !== String(ends[1]));
}

/** An arrow that stops short of the names, and bows to keep the two directions apart. */
function arrow([x, y], [toX, toY], width) {
  const far = Math.hypot(toX - x, toY - y) || 1;
  const [u, v] = [(toX - x) / far, (toY - y) / far];
  const [short, bow, tip] = [Math.min(28, far / 4), Math.min(45, far / 7), 5 + width];
  const end = [toX - u * (short + tip) - v * 8, toY - v * (short + tip) + u * 8];
  const path = `M${x + u * short - v * 8} ${y + v * short + u * 8}Q${(x + toX) / 2 - v * bow} ${(y + toY) / 2 + u * bow} ${end}`;
  const head = [
    [u * 1.3, v * 1.3],
    [-v * 0.7, u * 0.7],
    [v * 0.7, -u * 0.7],
  ];
  const points = head.map(([a, b]) => [end[0] + a * tip, end[1] + b * tip]).join(" ");
  return [svg("path", { d: path, "stroke-width": width }), svg("polygon", { points })];
}

/** The lines to be drawn, with `loads` each, so that two floors can share one scale of width. */
export function flowShapes(layout, flows) {
  const centres = layout.map((place) => (place === null ? null : centreOf(boxOf(place))));
  const between = flows.filter(({ from, to }) => from !== to);
  if (floor.metric === "aisles") return piecesOfAisle(centres, waysOf(layout), between);
  const largest = between.sort((a, b) => b.loads - a.loads).slice(0, MOST_ARROWS);
  return largest.map(({ from, to, loads }) => ({ ends: [centres[from], centres[to]], loads }));
}

/** Draws the shapes, with widths in proportion to the `heaviest` loads. */
export function flowLines(shapes, heaviest, toScreen) {
  const lines = shapes.flatMap(({ ends, loads }) => {
    const [one, other] = ends.map(toScreen);
    if (floor.metric !== "aisles") return arrow(one, other, 0.7 + (12 * loads) / heaviest);
    return svg("path", { d: `M${one}L${other}`, "stroke-width": 0.7 + (26 * loads) / heaviest });
  });
  return svg("g", { class: "flows" }, lines);
}
