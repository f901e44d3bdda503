// One layout, drawn to scale.

import { data, floor, inHall, length, machines } from "./data.js";
import { canMove } from "./edits.js";
import { svg } from "./elements.js";
import { flowLines } from "./flow_lines.js";
import { boxOf, centreOf, originText, placeText, standingIn } from "./geometry.js";

const MARGIN = floor.toScale ? 34 : 4;
const MOST_ORIGINS = 12; // with more moves, only the picked machine shows where it came from
export const SCALE = Math.min(1000 / floor.size[0], 1300 / floor.size[1]);
const toScreen = (point) => [0, 1].map((axis) => (point[axis] - floor.origin[axis]) * SCALE);

function rectangle(box, attributes = {}) {
  const [x, y] = toScreen(box);
  return svg("rect", { x, y, width: box[2] * SCALE, height: box[3] * SCALE, ...attributes });
}

/** A name that fits the box: on one line or several, and turned if that lets it be much larger. */
function nameIn(box, name, attributes = {}) {
  const words = name.split(" ");
  const half = Math.ceil(words.length / 2);
  const split = [words.slice(0, half).join(" "), words.slice(half).join(" ")].filter(Boolean);
  const options = [[name], split, ...(words.length === 3 ? [words] : [])].flatMap((lines) =>
    [0, -90].map((turn) => {
      const [along, across] = turn ? [box[3], box[2]] : [box[2], box[3]];
      const longest = Math.max(...lines.map((line) => line.length));
      const size = Math.min(
        21,
        (SCALE * along) / (0.68 * longest + 0.3),
        (SCALE * across) / 1.3 / lines.length,
      );
      return { lines, turn, size, merit: size * (turn ? 0.75 : 1) * (lines.length > 1 ? 0.9 : 1) };
    }),
  );
  const { lines, turn, size } = options.reduce((a, b) => (b.merit > a.merit ? b : a));
  const transform = `translate(${toScreen(centreOf(box))}) rotate(${turn})`;
  const texts = lines.map((line, k) =>
    svg("text", { y: size * 1.15 * (k - (lines.length - 1) / 2) }, [line]),
  );
  return svg("g", { transform, "font-size": size, ...attributes }, texts);
}

/** The floor's width and depth, marked along its edges. */
function dimensions() {
  const [width, depth] = floor.size.map((side) => side * SCALE);
  const label = (side, transform) =>
    svg("text", { transform, class: "tick", "font-size": 18 }, [
      `${length(side)} ${data.units.distance}`,
    ]);
  return [
    svg("path", {
      class: "dimension",
      d: `M0 -15v10m0 -5H${width}m0 -5v10M-15 0h10m-5 0V${depth}m-5 0h10`,
    }),
    label(floor.size[0], `translate(${width / 2} -23)`),
    label(floor.size[1], `translate(-23 ${depth / 2}) rotate(-90)`),
  ];
}

/** What lies below the machines: walls, and locations or aisles and obstacles. */
function ground() {
  const walls = floor.toScale
    ? [rectangle([...floor.origin, ...floor.size], { class: "walls" }), ...dimensions()]
    : [];
  if (!inHall) {
    const kind = (location) => (floor.blocked.includes(location) ? "closed" : "cell");
    return [
      ...walls,
      ...floor.cells.map((cell, location) => rectangle(cell, { class: kind(location) })),
    ];
  }
  const obstacles = floor.obstacles.flatMap(({ name, box }) => [
    rectangle(box, { class: "closed" }),
    ...(Math.max(box[2], box[3]) * SCALE > 50 ? [nameIn(box, name)] : []),
  ]);
  return [
    ...walls,
    ...floor.aisles.map(({ box }) => rectangle(box, { class: "aisle" })),
    ...obstacles,
  ];
}

/** The obstacles that a machine may be built around, which would be hidden below it. */
function enclosedObstacles() {
  return (floor.obstacles ?? [])
    .filter(({ name }) => machines.some(({ encloses }) => encloses.includes(name)))
    .map(({ box }) => rectangle(box, { class: "closed" }));
}

/** The zones' outlines and names, which lie above the machines. */
function zoneOutlines() {
  const shapes = (floor.zones ?? []).flatMap(({ name, box }) => {
    const [x, y] = toScreen([Math.max(0, box[0]), Math.max(0, box[1])]);
    return [rectangle(box), svg("text", { x: x + 5, y: y + 12, "font-size": 16 }, [name])];
  });
  return svg("g", { class: "zones" }, shapes);
}

function locationLabels() {
  return (floor.cells ?? []).map((cell, location) => {
    const size = Math.min(14, (SCALE * Math.min(cell[2], cell[3])) / 6);
    const [x, y] = toScreen(cell);
    const place = { x: x + 0.7 * size, y: y + 1.1 * size };
    return svg("text", { ...place, class: "corner", "font-size": size }, [floor.labels[location]]);
  });
}

/** Where each moved machine stood before, with a line to where it stands now. */
function origins(moves) {
  const lines = moves.flatMap(({ from, to }) => {
    if (from === null) return [];
    if (to === null) return rectangle(boxOf(from));
    const [one, other] = [from, to].map((place) => toScreen(centreOf(boxOf(place))));
    return [rectangle(boxOf(from)), svg("path", { d: `M${one}L${other}` })];
  });
  return svg("g", { class: "origins" }, lines);
}

/** A machine's rectangle, marked and described by its state. */
function machineShape(index, place, { moves, faults, picked, editable }) {
  const { name, fill } = machines[index];
  const move = moves.find((candidate) => candidate.index === index);
  const broken = faults
    .filter((fault) => fault.machines.includes(index))
    .map((fault) => fault.text);
  const marks = { machine: true, moved: move, broken: broken.length, picked: index === picked };
  marks.installed = move?.from === null;
  marks.loose = editable && canMove(index);
  const about = [`${name}: ${placeText(place)}${canMove(index) ? "" : ", fixed"}`, ...broken];
  if (move) about.push(originText(move).slice(0, -1));
  const [x, y, width, depth] = boxOf(place);
  const rim = inHall ? 0 : 0.03 * Math.min(width, depth);
  const shape = rectangle([x + rim, y + rim, width - 2 * rim, depth - 2 * rim], { fill });
  const attributes = {
    class: Object.keys(marks)
      .filter((mark) => marks[mark])
      .join(" "),
  };
  if (editable)
    Object.assign(attributes, { tabindex: 0, role: "button", "aria-label": about.join(". ") });
  return svg("g", { ...attributes, "data-index": index, "data-name": name }, [
    shape,
    svg("title", {}, [about.join("\n")]),
  ]);
}

/** The drawing. `view` has the flows' shapes and the heaviest, driveways, moves, faults and the pick. */
export function floorView(layout, view) {
  const [width, depth] = floor.size.map((side) => side * SCALE);
  const viewBox = [-MARGIN, -MARGIN, width + MARGIN + 4, depth + MARGIN + 4].join(" ");
  const few = view.moves.length <= MOST_ORIGINS ? view.moves : [];
  const picked = view.moves.filter(({ index }) => index === view.picked);
  // On locations the machines cover the floor, and would hide all that lies below them.
  const [below, above] = inHall ? [few, picked] : [[], few.length ? few : picked];
  return svg("svg", { viewBox, role: "group" }, [
    ...ground(),
    ...view.driveways.map((strip) => rectangle(strip, { class: "driveway" })),
    origins(below),
    ...standingIn(layout).map((index) => machineShape(index, layout[index], view)),
    ...enclosedObstacles(),
    flowLines(view.shapes, view.heaviest, toScreen),
    origins(above),
    zoneOutlines(),
    ...locationLabels(),
    ...standingIn(layout).map((index) =>
      nameIn(boxOf(layout[index]), machines[index].name, { class: "names" }),
    ),
  ]);
}
