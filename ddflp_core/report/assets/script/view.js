// What the reader has chosen and changed, and the page as it follows from that.

import { flowChart, measuredFlows } from "./chart.js";
import { showRatedPairs } from "./closeness.js";
import { costsOf } from "./costs.js";
import { data, inHall, machines, money, plannedFlows, todaysFlows } from "./data.js";
import { canMove } from "./edits.js";
import { byId, html } from "./elements.js";
import { showCosts, showFaults, showFlows, showWorkOrder } from "./figures.js";
import { floorView } from "./floor_view.js";
import { flowShapes } from "./flow_lines.js";
import { brokenRules, crossingWays } from "./rules.js";
import { drivewaysInUse } from "./ways.js";

export const state = {
  layouts: data.layouts,
  history: [],
  period: 0,
  picked: null,
  swapping: false,
};
const plannedTotal = costsOf(data.layouts).money;

/** The shapes of the picked machine's flows, or of all. */
function shapesOf(layout, flows, picked) {
  const shown = flows.filter(({ from, to }) => picked === null || from === picked || to === picked);
  return flowShapes(layout, shown);
}

/** The layout of staying put in a period, if the plant has one. */
const todays = (period) => data.today && (data.today.layouts?.[period] ?? data.existing);

const heaviestOf = (shapes) => Math.max(1e-9, ...shapes.map((shape) => shape.loads));

/** Draws both floors on one scale of flow, and keeps the keyboard's focus. */
function showFloors(moves, faults) {
  const { layouts, period, picked } = state;
  const shapes = shapesOf(layouts[period], plannedFlows[period], picked);
  const before = data.today ? shapesOf(todays(period), todaysFlows[period], picked) : [];
  const heaviest = heaviestOf([...shapes, ...before]);
  const focused = byId("proposal").contains(document.activeElement)
    ? document.activeElement.dataset.index
    : undefined;
  const driveways = drivewaysInUse(layouts[period], plannedFlows[period]);
  const view = { shapes, heaviest, driveways, moves, faults, picked, editable: true };
  byId("proposal").replaceChildren(floorView(layouts[period], view));
  byId("proposal").querySelector(`[data-index="${focused}"]`)?.focus({ preventScroll: true });
  if (data.today) {
    const today = {
      shapes: before,
      heaviest,
      driveways: drivewaysInUse(todays(period), todaysFlows[period]),
      moves: [],
      faults: brokenRules(todays(period)),
      picked,
    };
    byId("today").replaceChildren(floorView(todays(period), today));
  }
}

function showControls(edited) {
  const { period, picked } = state;
  const isLoose = picked !== null && canMove(picked) && state.layouts[period][picked] !== null;
  byId("period").selectedIndex = period;
  byId("back").disabled = period === 0;
  byId("on").disabled = period === data.periods.length - 1;
  byId("turn").hidden = !inHall;
  byId("turn").disabled = !(isLoose && machines[picked].turns);
  byId("swap").disabled = !isLoose;
  byId("swap").setAttribute("aria-pressed", state.swapping);
  byId("undo").disabled = !state.history.length;
  byId("reset").disabled = !edited;
  byId("caption").textContent = `${edited ? "Your layout" : "Proposal"}: ${data.periods[period]}`;
  if (data.today?.layouts)
    byId("today-caption").textContent = `Staying put: ${data.periods[period]}`;
}

/** Brings the whole page up to date with the state. */
export function show() {
  const { layouts, period, picked } = state;
  const edited = String(layouts) !== String(data.layouts);
  const costs = costsOf(layouts);
  const { moves } = costs.periods[period];
  const faults = layouts.map(brokenRules);
  const flows = measuredFlows(layouts[period], plannedFlows[period]);
  const before = data.today ? measuredFlows(todays(period), todaysFlows[period]) : [];
  const change = costs.money - plannedTotal;
  document.body.classList.toggle("edited", edited);
  byId("running").textContent = edited
    ? `${change < 0 ? "" : "+"}${money(change)} against the proposal`
    : "";
  showControls(edited);
  showFloors(moves, faults[period]);
  showFaults(faults, period, edited ? crossingWays(layouts[period]) : []);
  showCosts(costs, edited);
  showWorkOrder(layouts, costs);
  showFlows(
    flows,
    period,
    picked,
    moves.find((move) => move.index === picked),
  );
  showRatedPairs(layouts[period], todays(period));
  byId("chart").replaceChildren(flowChart(flows, before, picked));
}

/** Draws each other period in which something moves, since paper has no control for the period. */
export function showForPrint() {
  const figures = costsOf(state.layouts).periods.flatMap(({ moves }, period) => {
    if (period === state.period || (period && !moves.length)) return [];
    const layout = state.layouts[period];
    const shapes = shapesOf(layout, plannedFlows[period], null);
    const view = {
      shapes,
      heaviest: heaviestOf(shapes),
      driveways: drivewaysInUse(layout, plannedFlows[period]),
      moves,
      faults: brokenRules(layout),
      picked: null,
    };
    return html("figure", {}, [
      html("figcaption", {}, [data.periods[period]]),
      floorView(layout, view),
    ]);
  });
  byId("printed").replaceChildren(...figures);
}
