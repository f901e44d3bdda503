"""Seeded tables as people save them, each with what it means. Nothing here uses the product."""

import csv
import io
import itertools
import random
from dataclasses import dataclass, field

MACHINES = ["Saw", "Mill", "Lathe", "Grinder", "Oven", "Pack", "Paint shop", "Fräse", "Weld"]
PRODUCTS = ["Axle", "Bolt", "Hub", "Gear wheel", "Lid"]
TITLES = [["Flows 2027"]], [["Plant:", "North"]], [["Plan"], ["Year", 2027]], [["Plan, revised"]]
NOTES = (
    [["Source: ERP"]],
    [["Checked by", "Anna", 2029]],
    [["Shifts", 2]],
    [["Key", "Value", "Unit"], ["Shifts", 2, "a day"]],
    [["Truck", "Capacity"], ["Forklift", 2], ["Tugger", 6]],
    [["Tarkastanut", "Anna"]],
)
TOTALS = "Total", "Summe", "Yhteensä"
ROUTES = {"Axle": ["Saw", "Mill", "Pack"], "Bolt": ["Mill", "Pack"], "Hub": ["Saw", "Pack"]}
PERIODS = ["2027", "2028", "2029"], ["Q1", "Q2", "Q3"], ["Jan", "Feb", "Mar"], ["Year 1", "Year 2"]


@dataclass
class Case:
    """The table `rows` stands under `key` in a plant file with `keys`. `truth` is what it says."""

    key: str
    rows: list
    truth: object
    keys: dict = field(default_factory=dict)
    delimiter: str = ","
    is_padded: bool = False

    @property
    def text(self):
        width = max(map(len, self.rows)) if self.is_padded else 0
        rows = [[*row, *[""] * (width - len(row))] for row in self.rows]
        if self.delimiter == ";":
            rows = [[str(c).replace(".", ",") if type(c) is float else c for c in r] for r in rows]
        csv.writer(text := io.StringIO(), delimiter=self.delimiter).writerows(rows)
        return text.getvalue()


def products_key(routes):
    return {"products": [{"name": p, "route": r, "demand": 1} for p, r in routes.items()]}


def said_by(plant, key):
    """What the plant has from the table under the key, in the form of a case's truth."""
    names = [department.name for department in plant.departments]
    if key == "flows":
        pairs = [zip(*chart.nonzero(), strict=True) for chart in plant.charts]
        flows = [
            {(names[a], names[b]): chart[a, b] for a, b in found}
            for chart, found in zip(plant.charts, pairs, strict=True)
        ]
        return sorted(names), flows
    if key == "distances":
        return plant.floor.distances.tolist()
    if key == "routes":
        return {p.name: ([names[i] for i in p.route], p.process_times) for p in plant.products}
    if key == "demand":
        return {product.name: list(product.demand) for product in plant.products}
    if key == "process_times":
        return {product.name: list(plant.step_times(product)) for product in plant.products}
    if key == "departments":
        return {d.name: (d.machines, d.relocation_cost) for d in plant.departments}
    return dict(zip(names, plant.existing_layout, strict=True))


def among_other_things(rng, case, gaps=True):
    """The case with a title, notes, margins and gaps, each by chance."""
    rows = [list(row) for row in case.rows]
    if gaps and len(rows[0]) > 1 and rng.random() < 0.1:
        at, blanks = rng.randrange(1, len(rows[0])), [""] * rng.choice([1, 1, 2])
        rows = [row[:at] + blanks + row[at:] for row in rows]
    if rng.random() < 0.1:
        rows[rng.randrange(len(rows))] += [""] * (max(map(len, rows)) + 1) + ["see drawing 12"]
    if gaps and len(rows) > 1 and rng.random() < 0.25:
        at = rng.randrange(1, len(rows))
        rows[at:at] = rng.choice([[[]], [[]], [[], []], [[], ["Hall 2"]]])
    if rng.random() < 0.3:
        rows = [*rng.choice(TITLES), *[[]] * rng.randrange(2), *rows]
    if rng.random() < 0.3:
        rows += [*[[]] * rng.choice([1, 1, 2]), *rng.choice(NOTES)]
    elif rng.random() < 0.1:
        rows.append(["Source: ERP"])
    left = [""] * rng.choice([0, 0, 0, 1, 2])
    case.rows = [[]] * rng.choice([0, 0, 0, 1, 2]) + [left + row for row in rows]
    case.delimiter, case.is_padded = rng.choice(",,;\t"), rng.random() < 0.5
    return case


def random_flows(rng, size):
    """A matrix in which every department has a flow."""
    density, most = rng.choice([0.3, 0.5, 0.8, 1]), rng.choice([9, 99, 900])
    shape = rng.choice(["full", "full", "upper", "lower", "symmetric"])
    while True:
        flows = [[0] * size for _ in range(size)]
        for a, b in itertools.permutations(range(size), 2):
            if rng.random() < density and shape not in (("lower",) if a < b else ("upper",)):
                flows[a][b] = rng.randint(1, most)
                flows[b][a] = flows[a][b] if shape == "symmetric" else flows[b][a]
        if all(any(flows[k]) or any(row[k] for row in flows) for k in range(size)):
            return flows


def flow_truth(names, *periods):
    pairs = list(itertools.product(enumerate(names), repeat=2))
    return sorted(names), [
        {(a, b): f[i][j] for (i, a), (j, b) in pairs if f[i][j]} for f in periods
    ]


def written(rng, flows):
    """The matrix with blanks, zeros or dashes, and some mark on its diagonal."""
    zero = rng.choice(["", "", 0, 0, "-"])
    diagonal = rng.choice([zero, zero, "", 0, "-", "x"])
    return [
        [diagonal if i == j else v or zero for j, v in enumerate(r)] for i, r in enumerate(flows)
    ]


def with_totals(rng, rows, flows):
    """The body with a row of totals, a column, or both. Also whether it has each."""
    below, beside = rng.choice([(True, True), (True, False), (False, True)])
    if beside:
        rows = [[*row, sum(line)] for row, line in zip(rows, flows, strict=True)]
    if below:
        corner = [rng.choice(["", sum(map(sum, flows))])] if beside else []
        rows = [*rows, [*map(sum, zip(*flows, strict=True)), *corner]]
    return rows, below, beside


def square(rng):
    flows = random_flows(rng, rng.randint(3, 8))
    rows = written(rng, flows)
    if rng.random() < 0.1:
        rows = with_totals(rng, rows, flows)[0]
    if rng.random() < 0.1:
        rows = [[len(flows)], *[[]] * rng.randrange(2), *rows]
    names = [str(k + 1) for k in range(len(flows))]
    return among_other_things(rng, Case("flows", rows, flow_truth(names, flows)), gaps=False)


def chart(rng):
    size = rng.randint(3, 8)
    names = rng.sample(MACHINES, size)
    names = rng.choice([names, names, list("ABCDEFGH"[:size]), [str(k + 1) for k in range(size)]])
    flows = random_flows(rng, size)
    body, top, side = written(rng, flows), list(names), list(names)
    if rng.random() < 0.2:
        body, below, beside = with_totals(rng, body, flows)
        word = rng.choice(TOTALS)
        top, side = top + [word] * beside, side + [word] * below
    elif rng.random() < 0.15:
        top += ["Area m2"]
        body = [[*row, rng.randint(10, 99)] for row in body]
    corner = rng.choice(["", "", "From \\ To", "From/To", "Dept", "Trips in 2027"])
    rows = [[corner, *top], *([name, *row] for name, row in zip(side, body, strict=True))]
    if rng.random() < 0.3:  # a department that only receives needs no row
        rows = [
            r for r, line in itertools.zip_longest(rows, [[1], *flows]) if line is None or any(line)
        ]
    return among_other_things(rng, Case("flows", rows, flow_truth(names, flows)))


def flow_list(rng):
    size = rng.randint(3, 7)
    names = rng.choice([rng.sample(MACHINES, size)] * 3 + [[str(k + 1) for k in range(size)]])
    flows = random_flows(rng, size)
    truth = flow_truth(names, flows)
    rows = [[a, b, volume] for (a, b), volume in truth[1][0].items()]
    if rng.random() < 0.5:
        rng.shuffle(rows)
    heading = rng.choice(
        [None, ["From", "To", "Volume"], ["Von", "Nach", "Menge"], ["Source", "Target", "Xq"]]
    )
    if heading and rng.random() < 0.3:
        at, name = rng.randrange(4), rng.choice(["Distance (m)", "Carrier", "Batch size"])
        heading.insert(at, name)
        for row in rows:
            row.insert(
                at, rng.choice(["fork", "cart"]) if name == "Carrier" else rng.randint(1, 99)
            )
    elif rng.random() < 0.2:
        rows.append([rng.choice(TOTALS), "", sum(map(sum, flows))])
    return among_other_things(rng, Case("flows", [heading, *rows] if heading else rows, truth))


def distances(rng):
    size = rng.randint(3, 7)
    points = [(3 * k + rng.randint(0, 2), rng.randint(0, 30)) for k in range(size)]
    truth = [[abs(a - c) + abs(b - d) for c, d in points] for a, b in points]
    names, form = [f"Bay {k + 1}" for k in range(size)], rng.randrange(3)
    if form == 0:
        pairs = itertools.combinations(range(size), 2)
        rows = [["From", "To", "Distance"], *([names[a], names[b], truth[a][b]] for a, b in pairs)]
    else:
        half = rng.choice([lambda i, j: True, lambda i, j: i < j, lambda i, j: i > j])
        rows = written(
            rng, [[d * half(i, j) for j, d in enumerate(r)] for i, r in enumerate(truth)]
        )
    if form == 1:
        rows = [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]
    case = Case("distances", rows, truth, products_key({"Axle": ["Saw", "Mill"]}))
    return among_other_things(rng, case, gaps=form < 2)


def routes(rng):
    steps = {p: rng.sample(MACHINES[:6], rng.randint(2, 4)) for p in ROUTES}
    times = {p: tuple(rng.randint(1, 19) / 2 for _ in route) for p, route in steps.items()}
    product, form = rng.choice(["Product", "Part", "Material", "Tuote"]), rng.randrange(5)
    longest, is_timed = max(map(len, steps.values())), form == 3
    if form == 0:
        rows = [[product, *(f"Step {k + 1}" for k in range(longest))]]
        rows += [[p, *route, *[""] * (longest - len(route))] for p, route in steps.items()]
    elif form == 1:
        joint = rng.choice([" > ", "-", " -> "])
        rows = [[product, "Route"], *([p, joint.join(route)] for p, route in steps.items())]
    elif form == 4:
        rows = [[p, *route, *[""] * (longest - len(route))] for p, route in steps.items()]
    else:
        repeats = rng.random() < 0.7
        rows = [[product, "Op", "Work centre", "Time (min)"]] + [
            [p if repeats or k == 0 else "", 10 * k + 10, name, times[p][k]]
            for p, route in steps.items()
            for k, name in enumerate(route)
        ]
        rows = [row[: 4 if is_timed else 3] for row in rows]
    truth = {p: (route, times[p] if is_timed else None) for p, route in steps.items()}
    return among_other_things(rng, Case("routes", rows, truth, {"demand": "demand.csv"}))


def demand(rng):
    periods, form = rng.choice(PERIODS), rng.randrange(4)
    truth = {p: [rng.randint(1, 900) for _ in periods] for p in ROUTES}
    lines = [[p, *volumes] for p, volumes in truth.items()]
    if form == 0:
        rows = [[rng.choice(["Product", "Item", ""]), *periods], *lines]
        if rng.random() < 0.3:
            name = rng.choice(["Unit price", "Batch size"])
            rows = [[*rows[0], name], *([*row, rng.randint(1, 50)] for row in rows[1:])]
        elif rng.random() < 0.3:
            rows.append([rng.choice(TOTALS), *map(sum, zip(*truth.values(), strict=True))])
    elif form == 1:
        rows = [
            list(row) for row in zip([rng.choice(["Period", ""]), *periods], *lines, strict=True)
        ]
        if rng.random() < 0.3:
            rows.append([rng.choice(TOTALS), *map(sum, truth.values())])
    elif form == 2:
        entries = [[p, period, truth[p][k]] for k, period in enumerate(periods) for p in truth]
        rows = [["Product", "Period", "Demand"], *(sorted(entries, key=lambda e: e[0]))]
    else:
        rows = lines
    return among_other_things(rng, Case("demand", rows, truth, {"routes": "routes.csv"}))


def process_times(rng):
    times = {name: rng.randint(1, 19) / 2 for name in ("Saw", "Mill", "Pack")}
    truth = {p: [times[name] for name in route] for p, route in ROUTES.items()}
    rows = rng.choice(
        [
            [["Department", "Time (min)"], *map(list, times.items())],
            [*map(list, times.items())],
            [["Product", "Step", "Time"]]
            + [[p, k + 1, time] for p in truth for k, time in enumerate(truth[p])],
            [["Product", "Step 1", "Step 2", "Step 3"], *([p, *truth[p], ""][:4] for p in truth)],
        ]
    )
    return among_other_things(rng, Case("process_times", rows, truth, products_key(ROUTES)))


def departments(rng):
    names = ["Saw", "Mill", "Pack", *rng.sample(MACHINES[6:], rng.randrange(3))]
    truth = {name: (rng.randint(1, 3), rng.randint(1, 90) * 50) for name in names}
    rows = [[rng.choice(["Department", "Machine", "Name"]), "Machines", "Relocation cost"]]
    rows += [[name, *figures] for name, figures in truth.items()]
    if rng.random() < 0.2:
        rows.append([rng.choice(TOTALS), *map(sum, zip(*truth.values(), strict=True))])
    return among_other_things(rng, Case("departments", rows, truth, products_key(ROUTES)))


def layout(rng):
    truth = dict(zip(("Mill", "Pack", "Saw"), rng.sample(range(12), 3), strict=True))
    rows = rng.choice(
        [
            [["Department", "Location"], *map(list, truth.items())],
            [["Machine", "Column", "Row"], *([n, at % 4, at // 4] for n, at in truth.items())],
        ]
    )
    return among_other_things(rng, Case("existing_layout", rows, truth, products_key(ROUTES)))


GENERATORS = square, chart, flow_list, distances, routes, demand, process_times, departments, layout
OTHER_FILES = {
    "routes.csv": "Product,Route\n" + "".join(f"{p},{' > '.join(r)}\n" for p, r in ROUTES.items()),
    "demand.csv": "Product,Demand\n" + "".join(f"{product},1\n" for product in ROUTES),
}


def cases(generator, seeds):
    return (generator(random.Random(f"{generator.__name__} {seed}")) for seed in seeds)


def plant_keys(case, table):
    """The plant file's keys, with `table` where the case's table is named."""
    if case.key == "distances":
        return case.keys | {"floor": {"distances": table}}
    table = [table] if case.key == "flows" else table
    return case.keys | {"floor": {"columns": 4, "rows": 6}, case.key: table}
