// The page's numbers and lists.

import { costOfMove, isRelocation } from "./costs.js";
import { amount, data, inHall, inUnit, machines, money } from "./data.js";
import { byId, html, table } from "./elements.js";
import { originText, placeText } from "./geometry.js";
import { balancesOf, paybackOf, savingChart } from "./payback.js";
import { jobsOf } from "./work_order.js";

const MOST_LISTED = 8;
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Fills in the figures of the decision, and the table of cost by period. */
export function showCosts(costs, edited) {
  const moves = costs.periods.flatMap((period) => period.moves).filter(isRelocation);
  byId("total-label").textContent = `${edited ? "Your layout" : "Proposal"}, with its moves`;
  byId("total").textContent = money(costs.money);
  byId("total").dataset.value = costs.money;
  byId("moves-label").textContent = `Cost of ${counted(moves.length, "move")}`;
  byId("relocation").textContent = money(moves.reduce((sum, move) => sum + costOfMove(move), 0));
  if (data.ratings.length) byId("closeness").textContent = amount(costs.closeness);
  if (byId("saving")) showSaving(costs, moves.length, edited);
  for (const [k, row] of [...costs.periods, costs].entries()) {
    const { cells } = byId("costs").tBodies[0].rows[k];
    [row.full, row.empty, row.relocation, row.money, row.closeness].forEach((value, part) => {
      if (cells[part + 1]) cells[part + 1].textContent = amount(value);
    });
  }
}

/** Fills in the saving and the payback, and draws the summed saving. */
function showSaving(costs, moveCount, edited) {
  const [saving, balances] = [data.today.cost - costs.money, balancesOf(costs)];
  const isNone = Math.abs(saving) <= 1e-9 * data.today.cost;
  const share = isNone ? "" : ` (${Math.round((100 * Math.abs(saving)) / data.today.cost)}%)`;
  byId("saving").textContent = money(isNone ? 0 : Math.abs(saving));
  byId("saving-label").textContent = (isNone || saving > 0 ? "Saving" : "Extra cost") + share;
  const periods = paybackOf(balances);
  const when =
    periods === null
      ? `not within ${counted(data.periodCount, "period")}`
      : periods
        ? `${amount(periods)} periods`
        : "at once";
  byId("payback").textContent = moveCount ? when : "–";
  const { holdingSaved } = data.today; // which is of the plan as it was made
  const withHolding = holdingSaved && !edited ? balancesOf(costs, holdingSaved) : null;
  byId("summed").replaceChildren(savingChart(balances, withHolding));
}

/** A job's rows of the work order, each after its step. One that is parked has two. */
function stepsOf(job) {
  const { index, from, to, lift, place, earns } = job;
  const { name } = machines[index];
  const sums = [amount(costOfMove(job)), typeof earns === "number" ? amount(earns) : "–"];
  if (from === null) return [[place, name, "New: install it", placeText(to), ...sums]];
  if (to === null) return [[lift, name, placeText(from), "Remove it", ...sums]];
  if (lift === place) return [[lift, name, placeText(from), placeText(to), ...sums]];
  return [
    [lift, name, placeText(from), `Park it until step ${place}`, ...sums],
    [place, name, `Parked since step ${lift}`, placeText(to), "", ""],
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
  const parked = jobs.flat().filter((job) => isRelocation(job) && job.lift !== job.place).length;
  const parking = parked
    ? `${counted(parked, "machine")} must be parked on the way, which is not costed.`
    : "None must be parked.";
  const corner = inHall ? ": corner, and size" : "";
  const headings = ["Done", "Before", "Step", "Machine", `From${corner}`, `To${corner}`];
  const text = rows.length
    ? `In this order, each place is free when its machine arrives. ${parking} A move earns what the plan would cost more if that machine alone stayed. It has a dash if the machine must make way.`
    : "Nothing moves.";
  const origin = `${inUnit("Positions", data.units.distance)} are of a machine's top left corner, right and down from the hall's.`;
  const notes = [text, ...(inHall && rows.length ? [origin] : [])].join(" ");
  const sums = ["Cost", "Earns"].map((label) => inUnit(label, data.units.currency));
  const steps = table([...headings, ...sums], rows, headings.length);
  byId("order").replaceChildren(html("p", {}, [notes]), ...(rows.length ? [steps] : []));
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
  if (move) facts.push(originText(move));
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
