// The page's numbers and lists.

import { paybackOf } from "./costs.js";
import { amount, data, inHall, inUnit, machines, money } from "./data.js";
import { byId, html, table } from "./elements.js";
import { placeText } from "./geometry.js";
import { jobsOf } from "./work_order.js";

const MOST_LISTED = 8;

/** Fills in the figures of the decision, and the table of cost by period. */
export function showCosts(costs, edited) {
  const count = costs.periods.reduce((sum, period) => sum + period.moves.length, 0);
  byId("total-label").textContent = `${edited ? "Your layout" : "Proposal"}, with its moves`;
  byId("total").textContent = money(costs.total);
  byId("total").dataset.value = costs.total;
  byId("moves-label").textContent = `Cost of ${count} move${count === 1 ? "" : "s"}`;
  byId("relocation").textContent = money(costs.relocation);
  if (data.today) {
    const [saving, periods] = [data.today.cost - costs.total, paybackOf(costs)];
    const isNone = Math.abs(saving) <= 1e-9 * data.today.cost;
    const share =
      isNone || !data.today.cost
        ? ""
        : ` (${Math.round((100 * Math.abs(saving)) / data.today.cost)}%)`;
    byId("saving").textContent = money(isNone ? 0 : Math.abs(saving));
    byId("saving-label").textContent = (isNone || saving > 0 ? "Saving" : "Extra cost") + share;
    const when = periods === null ? "never" : periods ? `${amount(periods)} periods` : "at once";
    byId("payback").textContent = count ? when : "–";
  }
  for (const [k, row] of [...costs.periods, costs].entries()) {
    const { cells } = byId("costs").tBodies[0].rows[k];
    [row.full, row.empty, row.relocation, row.total].forEach((value, part) => {
      cells[part + 1].textContent = amount(value);
    });
  }
}

/** A job's rows of the work order, each after its step. One that is parked has two. */
function stepsOf({ index, from, to, lift, place }) {
  const { name, rate } = machines[index];
  const cost = amount(rate ?? Infinity);
  if (lift === place) return [[lift, name, placeText(from), placeText(to), cost]];
  return [
    [lift, name, placeText(from), `Park it until step ${place}`, cost],
    [place, name, `Parked since step ${lift}`, placeText(to), ""],
  ];
}

/** Lists the moves step by step, with the period before which they are due. */
export function showWorkOrder(layouts, costs) {
  const jobs = costs.periods.map(({ moves }, period) => jobsOf(layouts, period, moves));
  const rows = jobs.flatMap((ofPeriod, period) =>
    ofPeriod
      .flatMap(stepsOf)
      .sort((a, b) => a[0] - b[0])
      .map((cells) => ["☐", data.periods[period], ...cells]),
  );
  const parked = jobs.flat().filter(({ lift, place }) => lift !== place).length;
  const parking = parked
    ? `${parked} machine${parked === 1 ? "" : "s"} must be parked on the way, which is not costed.`
    : "None must be parked.";
  const corner = inHall ? ": corner, and size" : "";
  const headings = ["Done", "Before", "Step", "Machine", `From${corner}`, `To${corner}`];
  const text = rows.length
    ? `In this order, each place is free when its machine arrives. ${parking}`
    : "Nothing moves.";
  const steps = table([...headings, inUnit("Cost", data.units.currency)], rows, headings.length);
  byId("order").replaceChildren(html("p", {}, [text]), ...(rows.length ? [steps] : []));
}

/** Lists the picked machine's flows and load, or else the dearest flows of all. */
export function showFlows(flows, period, picked, move) {
  const isAll = picked === null;
  const shown = flows.filter(({ from, to }) => isAll || from === picked || to === picked);
  const rows = shown
    .slice(0, MOST_LISTED)
    .map(({ name, loads, distance }) => [
      name,
      amount(loads),
      amount(distance),
      amount(loads * distance * data.costPerDistance),
    ]);
  const facts = [];
  if (!isAll && data.loads)
    facts.push(`Has work for ${Math.round(100 * data.loads[period][picked])}% of its time.`);
  if (!isAll && machines[picked].fixed) facts.push("Is fixed.");
  if (move) facts.push(`Comes from ${placeText(move.from)}.`);
  if (shown.length > MOST_LISTED && !isAll)
    facts.push(`These are the dearest of its ${shown.length} flows.`);
  const headings = [
    "Flow",
    "Loads",
    inUnit("Distance", data.units.distance),
    inUnit("Cost", data.units.currency),
  ];
  byId("picked").replaceChildren(
    html("h2", {}, [
      `${isAll ? "The dearest flows" : machines[picked].name} in ${data.periods[period]}`,
    ]),
    html("p", {}, [facts.join(" ")]),
    rows.length ? table(headings, rows) : html("p", {}, ["No flows."]),
  );
}

/** Lists the period's broken rules and doubts, and names any other period that breaks a rule. */
export function showFaults(byPeriod, period, doubts) {
  const texts = byPeriod[period].map((fault) => fault.text);
  const elsewhere = data.periods.filter((_, k) => k !== period && byPeriod[k].length);
  if (elsewhere.length)
    texts.push(`A rule is broken in ${elsewhere.join(", ")}${texts.length ? " too" : ""}.`);
  byId("faults").replaceChildren(...[...texts, ...doubts].map((text) => html("li", {}, [text])));
}
