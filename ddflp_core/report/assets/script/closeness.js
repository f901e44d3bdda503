// Closeness ratings. The twin of model/closeness.py and report/rated_pairs.py.

import { amount, data, inHall, inUnit, machines } from "./data.js";
import { byId, html, table } from "./elements.js";
import { centreOf, standingIn } from "./geometry.js";
import { distancesOf } from "./ways.js";

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A function that gives the distances between all duplicates of two departments. */
function departmentDistances(layout, distance) {
  const byDepartment = data.departments.map(() => []);
  for (const index of standingIn(layout)) byDepartment[machines[index].department].push(index);
  return (one, other) =>
    byDepartment[one].flatMap((a) =>
      byDepartment[other].map((b) => (distance(a, b) + distance(b, a)) / 2),
    );
}

/** The cost of closeness in one layout. */
export function closenessOf(layout) {
  if (!data.ratings.length) return 0;
  const between = departmentDistances(layout, distancesOf(layout));
  return data.ratings.reduce(
    (sum, [one, other, , weight]) => sum + weight * (meanOf(between(one, other)) || 0),
    0,
  );
}

/** For each rating of A or X, the pair's distance and whether that is near. Null if one is absent. */
function verdictsOf(layout, ratings) {
  const straight = (a, b) =>
    Math.hypot(...[0, 1].map((axis) => centreOf(layout[a])[axis] - centreOf(layout[b])[axis]));
  const ways = distancesOf(layout);
  const [forA, forX] = [ways, inHall ? straight : ways].map((distance) => {
    const between = departmentDistances(layout, distance);
    const all = data.departments.flatMap((_, one) =>
      data.departments.slice(0, one).flatMap((_, other) => between(one, other)),
    );
    return { between, usual: meanOf(all) };
  });
  return ratings.map(([one, other, letter]) => {
    const { between, usual } = letter === "A" ? forA : forX;
    const found = between(one, other);
    if (!found.length) return null;
    const distance = letter === "A" ? meanOf(found) : Math.min(...found);
    return { distance, isNear: distance <= usual * (1 + 1e-9) };
  });
}

/** Lists the A and X pairs, near or far, today and in the proposal. Those that fail come first. */
export function showRatedPairs(layout, today) {
  const ratings = data.ratings.filter(([, , letter]) => "AX".includes(letter));
  if (!ratings.length) return;
  const columns = [...(today ? [today] : []), layout].map((each) => verdictsOf(each, ratings));
  const fails = (verdict, letter) => verdict && verdict.isNear !== (letter === "A");
  const cell = (verdict, letter) =>
    verdict
      ? html("span", { class: fails(verdict, letter) ? "warning" : "" }, [
          `${fails(verdict, letter) ? "✗" : "✓"} ${verdict.isNear ? "near" : "far"}, ${amount(verdict.distance)}`,
        ])
      : "–";
  const rows = ratings
    .map(([one, other, letter], k) => ({
      rank: (fails(columns.at(-1)[k], letter) ? "0" : "1") + letter,
      cells: [
        `${data.departments[one]} and ${data.departments[other]}`,
        letter,
        ...columns.map((verdicts) => cell(verdicts[k], letter)),
      ],
    }))
    .sort((a, b) => a.rank.localeCompare(b.rank))
    .map(({ cells }) => cells);
  const titles = [...(today ? [data.today.layouts ? "Staying put" : "Today"] : []), "Proposal"];
  const headings = ["Pair", "Rating", ...titles.map((each) => inUnit(each, data.units.distance))];
  byId("rated").replaceChildren(table(headings, rows, headings.length));
}
