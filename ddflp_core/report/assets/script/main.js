// Pointer, keyboard and buttons.

import { data, inHall, machines } from "./data.js";
import { download } from "./download.js";
import { canMove, dragged, nudged, swapped, turned } from "./edits.js";
import { byId } from "./elements.js";
import { SCALE } from "./floor_view.js";
import { show, showForPrint, state } from "./view.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const LEAST_DRAG = 4; // pixels; less is a click
const LONG_STEP = 5; // steps, with Shift
const LARGE_FLOOR = 60; // with more machines, the floors start out large
let drag = null;

const currentScope = () => ({ period: state.period, alone: byId("alone").checked });

function machineAt(event) {
  const shape = event.target.closest?.(".machine");
  return shape ? Number(shape.dataset.index) : null;
}

function update(changes) {
  Object.assign(state, changes);
  if (state.layouts[state.period][state.picked] === null) {
    Object.assign(state, { picked: null, swapping: false }); // it is absent in this period
  }
  show();
}

/** Shows changed layouts, and keeps the ones before for undo. */
function commit(layouts, before = state.layouts) {
  if (String(layouts) !== String(before)) state.history.push(before);
  update({ layouts, swapping: false });
}

/** Picks a machine, or completes a swap with it. */
function pick(index) {
  if (
    state.swapping &&
    state.layouts[state.period][index] != null &&
    index !== state.picked &&
    canMove(index)
  ) {
    commit(swapped(state.layouts, currentScope(), state.picked, index));
  } else {
    update({ picked: index, swapping: false });
  }
}

function turnPicked() {
  if (inHall && state.picked !== null && canMove(state.picked) && machines[state.picked].turns) {
    commit(turned(state.layouts, currentScope(), state.picked));
  }
}

function undo() {
  if (state.history.length) update({ layouts: state.history.pop(), swapping: false });
}

byId("today")?.addEventListener("click", (event) => pick(machineAt(event)));
byId("proposal").addEventListener("pointerdown", (event) => {
  const index = machineAt(event);
  if (event.button) return;
  if (index !== null && canMove(index) && !state.swapping) {
    const pixels = byId("proposal").firstChild.getScreenCTM().a * SCALE;
    drag = { index, pixels, x: event.clientX, y: event.clientY, before: state.layouts };
    byId("proposal").setPointerCapture(event.pointerId);
  }
  if (index !== null) event.preventDefault();
  pick(index);
  byId("proposal").querySelector(`[data-index="${index}"]`)?.focus({ preventScroll: true });
});
byId("proposal").addEventListener("pointermove", (event) => {
  const shift = drag && [event.clientX - drag.x, event.clientY - drag.y];
  if (!drag || (!drag.hasBegun && Math.hypot(...shift) < LEAST_DRAG)) return;
  drag.hasBegun = true;
  const layouts = dragged(
    drag.before,
    currentScope(),
    drag.index,
    shift.map((value) => value / drag.pixels),
  );
  if (String(layouts) !== String(state.layouts)) update({ layouts });
});
byId("proposal").addEventListener("pointerup", () => {
  if (drag) commit(state.layouts, drag.before);
  drag = null;
});
byId("proposal").addEventListener("pointercancel", () => {
  if (drag) update({ layouts: drag.before });
  drag = null;
});

byId("proposal").addEventListener("keydown", (event) => {
  const [index, key] = [machineAt(event), event.key.toLowerCase()];
  if (index === null || event.ctrlKey || event.metaKey || event.altKey) return;
  if (key === "enter" || key === " " || (key === "s" && state.swapping)) {
    pick(index);
  } else if (key === "s" && canMove(index)) {
    update({ picked: index, swapping: true });
  } else if (key === "r") {
    state.picked = index;
    turnPicked();
  } else if (event.key in ARROWS && canMove(index)) {
    state.picked = index;
    commit(
      nudged(
        state.layouts,
        currentScope(),
        index,
        ARROWS[event.key],
        event.shiftKey ? LONG_STEP : 1,
      ),
    );
  } else {
    return;
  }
  event.preventDefault();
});
document.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z") undo();
  if (event.key === "Escape") update({ picked: null, swapping: false });
});

const CLICKS = {
  back: () => update({ period: state.period - 1 }),
  on: () => update({ period: state.period + 1 }),
  turn: turnPicked,
  swap: () => update({ swapping: !state.swapping }),
  undo,
  reset: () => commit(data.layouts),
  download: () => download(state.layouts),
  flows: () => document.body.classList.toggle("no-flows", !byId("flows").checked),
  large: () => byId("floors").classList.toggle("large", byId("large").checked),
};
for (const [id, action] of Object.entries(CLICKS)) byId(id).addEventListener("click", action);
byId("period").addEventListener("change", (event) =>
  update({ period: event.target.selectedIndex }),
);
window.addEventListener("beforeprint", showForPrint);
byId("large").checked = machines.length > LARGE_FLOOR;
CLICKS.large();
show();
