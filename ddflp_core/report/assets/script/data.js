// What the page was made from, and how its figures are written.

export const data = JSON.parse(document.getElementById("data").textContent);
export const { floor, machines } = data;
export const inHall = !floor.cells;

/** Flows, from a flat list of from, to and loads. */
function triples(flat) {
  const flows = [];
  for (let k = 0; k < flat.length; k += 3) {
    flows.push({ from: flat[k], to: flat[k + 1], loads: flat[k + 2] });
  }
  return flows;
}

export const plannedFlows = data.flows.map(triples);
export const todaysFlows = data.today?.flows?.map(triples) ?? plannedFlows;

/** A number with at least three significant digits, and never an exponent. */
export function amount(value) {
  const size = Math.abs(value) < 1e-9 ? 100 : Math.abs(value);
  const decimals = Math.min(8, Math.max(0, 2 - Math.floor(Math.log10(size))));
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return (Math.abs(value) < 1e-9 ? 0 : value).toLocaleString("en-US", digits);
}

export const money = (value) => `${amount(value)} ${data.units.currency}`.trim();
export const length = (value) => String(Number(value.toFixed(2)));
export const inUnit = (label, unit) => (unit ? `${label} (${unit})` : label);
