// The summed saving over time. The twin of report/business_case.py.

import { tickText, ticksUpTo } from "./chart.js";
import { data, inUnit, money } from "./data.js";
import { svg } from "./elements.js";

const PLOT = { left: 80, right: 590, top: 15, bottom: 215 };
const MOST_PERIOD_NAMES = 8;

/** For each period the summed saving once its moves are paid, and at its end. */
export function balancesOf(costs, holdingSaved = []) {
  const spread = data.periodCount / costs.periods.length; // a pooled period stands for all
  let closing = 0;
  return data.today.travel.map((travel, period) => {
    const { full, empty, relocation } = costs.periods[period] ?? costs.periods[0];
    const opening = closing - (relocation / spread - data.today.relocation[period]);
    closing = opening + travel - (full + empty) / spread + (holdingSaved[period] ?? 0);
    return { opening, closing };
  });
}

/** The time from which the summed saving stays at or above 0, or null if it ends below. */
export function paybackOf(balances) {
  const least = -1e-9 * data.today.cost;
  if (balances.at(-1).closing < least) return null;
  const period = balances.findLastIndex(({ opening }) => opening < least);
  if (period < 0) return 0;
  const { opening, closing } = balances[period];
  return period + Math.min(1, -opening / (closing - opening));
}

/** Round numbers that span the values and 0. */
function ticksAround(values) {
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const step = ticksUpTo(high - low)[1];
  const [first, last] = [Math.floor(low / step), Math.max(Math.ceil(high / step), low ? 0 : 1)];
  return Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
}

/** The chart of the summed saving, and of that with holding if it is given. */
export function savingChart(balances, withHolding) {
  const { left, right, top, bottom } = PLOT;
  const all = [...balances, ...(withHolding ?? [])];
  const ticks = ticksAround(all.flatMap(({ opening, closing }) => [opening, closing]));
  const x = (time) => left + ((right - left) * time) / balances.length;
  const y = (value) => bottom - ((bottom - top) * (value - ticks[0])) / (ticks.at(-1) - ticks[0]);
  const line = (periods, kind) => {
    const steps = periods.map((p, k) => `V${y(p.opening)}L${x(k + 1)} ${y(p.closing)}`);
    return svg("path", { class: kind, d: `M${left} ${y(0)}${steps.join("")}` });
  };
  const stride = Math.ceil(balances.length / MOST_PERIOD_NAMES);
  const names = data.periodNames.flatMap((name, k) =>
    k % stride ? [] : svg("text", { x: x(k + 0.5), y: bottom + 15, class: "tick" }, [name]),
  );
  const ends = balances.map(({ closing }, k) =>
    svg("circle", { cx: x(k + 1), cy: y(closing), r: 3, class: "dot" }, [
      svg("title", {}, [`After ${data.periodNames[k]}: ${money(closing)}`]),
    ]),
  );
  const time = paybackOf(balances);
  const label = inUnit("Summed saving", data.units.currency);
  return svg("svg", { viewBox: "0 0 610 240", "font-size": 12, role: "img", "aria-label": label }, [
    svg("path", {
      class: "grid",
      d: balances.map((_, k) => `M${x(k + 1)} ${top}V${bottom}`).join(""),
    }),
    svg("path", { class: "axis", d: `M${left} ${top}V${bottom}M${left} ${y(0)}H${right}` }),
    ...ticks.map((value) =>
      svg("text", { x: left - 6, y: y(value), class: "tick end" }, [tickText(value)]),
    ),
    ...names,
    svg("text", { transform: `translate(9 ${(top + bottom) / 2}) rotate(-90)` }, [label]),
    ...(withHolding ? [line(withHolding, "saved held")] : []),
    line(balances, "saved"),
    ...ends,
    ...(time ? [svg("circle", { cx: x(time), cy: y(0), r: 5, class: "dot picked" })] : []),
  ]);
}
