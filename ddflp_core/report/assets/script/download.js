// The layouts as the table that `ddflp evaluate --layout` reads.

import { data, floor, inHall, machines } from "./data.js";
import { html } from "./elements.js";
import { standingIn } from "./geometry.js";

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
const quoted = (text) => `"${text.replace(/^[=+\-@]/, "'$&").replaceAll('"', '""')}"`;

/** Saves the layouts as layout.csv. */
export function download(layouts) {
  const rows = layouts.flatMap((layout, period) =>
    standingIn(layout).map((index) => [
      quoted(data.periods[period]),
      quoted(machines[index].name),
      inHall ? layout[index] : quoted(floor.labels[layout[index]]),
    ]),
  );
  const heading = `period,duplicate,${inHall ? "x,y,width,depth" : "location"}`;
  const file = new Blob([`\ufeff${[heading, ...rows].join("\n")}\n`], { type: "text/csv" });
  html("a", { href: URL.createObjectURL(file), download: "layout.csv" }).click();
}
