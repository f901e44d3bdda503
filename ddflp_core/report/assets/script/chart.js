// Each flow's distance against its loads. Their product is its cost.

import { amount, data, inUnit, machines } from "./data.js";
import { svg } from "./elements.js";
import { distancesOf } from "./ways.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [70, 590, 15, 285]; // the edges of the plot
const MOST_DOTS = 300;

/** The flows with their distances and names, the dearest first. */
export function measuredFlows(layout, flows) {
  const distance = distancesOf(layout);
  const measured = flows
    .filter(({ from, to }) => from !== to)
    .map((flow) => ({
      ...flow,
      distance: distance(flow.from, flow.to),
      name: `${machines[flow.from].name} → ${machines[flow.to].name}`,
    }));
  return measured.sort((a, b) => b.distance * b.loads - a.distance * a.loads);
}

/** About five round numbers from 0 to beyond `most`. */
export function ticksUpTo(most) {
  const rough = (most || 1) / 5;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
  return Array.from({ length: Math.floor((most || 1) / step) + 2 }, (_, k) => k * step);
}

export const tickText = (value) =>
  Number(value.toPrecision(6)).toLocaleString("en-US", { maximumFractionDigits: 6 });

/** The chart, with a dot for each proposed flow and a ring for each of today's. */
export function flowChart(proposed, today, picked) {
  const [dots, rings] = [proposed.slice(0, MOST_DOTS), today.slice(0, MOST_DOTS)];
  const [xs, ys] = ["distance", "loads"].map((key) =>
    ticksUpTo(Math.max(0, ...[...dots, ...rings].map((flow) => flow[key]))),
  );
  const x = (distance) => LEFT + ((RIGHT - LEFT) * distance) / xs.at(-1);
  const y = (loads) => BOTTOM - ((BOTTOM - TOP) * loads) / ys.at(-1);
  const circle = (flow, kind) =>
    svg("circle", { cx: x(flow.distance), cy: y(flow.loads), r: 4, class: kind }, [
      svg("title", {}, [`${flow.name}: ${amount(flow.loads)} loads over ${amount(flow.distance)}`]),
    ]);
  const isPicked = (flow) => flow.from === picked || flow.to === picked;
  return svg(
    "svg",
    {
      viewBox: "0 0 610 330",
      "font-size": 12,
      role: "img",
      "aria-label": "Distance against loads",
    },
    [
      svg("path", { class: "axis", d: `M${LEFT} ${TOP}V${BOTTOM}H${RIGHT}` }),
      ...xs.map((value) =>
        svg("text", { x: x(value), y: BOTTOM + 13, class: "tick" }, [tickText(value)]),
      ),
      ...ys.map((value) =>
        svg("text", { x: LEFT - 6, y: y(value), class: "tick end" }, [tickText(value)]),
      ),
      svg("text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 35 }, [
        inUnit("Distance", data.units.distance),
      ]),
      svg("text", { transform: `translate(9 ${(TOP + BOTTOM) / 2}) rotate(-90)` }, ["Loads"]),
      ...rings.map((flow) => circle(flow, "ring")),
      ...dots.map((flow) => circle(flow, isPicked(flow) ? "dot picked" : "dot")),
    ],
  );
}
