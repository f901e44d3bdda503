"""A table gives the same plant or a refusal, whatever is done to its columns."""

import numpy as np
import pytest
from tables import DEMAND, ROUTES, advice, meaning, read

import ddflp_core as ddflp

MACHINES = ["Saw", "Mill", "Lathe", "Grinder", "Oven", "Pack"]
UNKNOWN = ["Qwer", "Zuio", "Plok", "Mnbv", "Hjkl", "Ytre"]
SYNONYMS = {
    "From": ["Origin bin", "Von", "source_id", "Откуда"],
    "To": ["Target bin", "Nach", "ToDept", "Destino"],
    "Volume": ["Qty", "Menge", "Trips per week", "Cantidad"],
    "Product": ["Material", "Item no.", "Part number"],
    "Step": ["Operation", "Seq", "Vorgang"],
    "Department": ["Work centre", "Equipment", "Arbeitsplatz"],
    "Period": ["Year", "Jahr"],
    "Route": ["Routing", "Path"],
}
NUMBERS = ["Ticket no", "Unit price", "Weight (kg)", "Distance (m)", "Batch size", "Xcvb", "Wert"]
TEXTS = ["Carrier", "Comment", "Planner", "Rtzu"]


def clean_tables(rng):
    """By form: the plant file's key, the rows, and what they mean."""
    pairs = [(a, b) for a in MACHINES for b in MACHINES if a != b]
    flows = {pairs[i]: int(rng.integers(1, 900)) for i in rng.choice(30, 8, replace=False)}
    routes = {p: rng.permutation(MACHINES)[:3].tolist() for p in ("Axle", "Bolt")}
    steps = [[p, 10 * k + 10, d] for p, route in routes.items() for k, d in enumerate(route)]
    routed = {p: (routes[p], (volume,), None) for p, volume in (("Axle", 10), ("Bolt", 5))}
    demand = {p: rng.integers(1, 900, 3).tolist() for p in routes}
    fixed = {"Axle": ["Saw", "Mill", "Pack"], "Bolt": ["Mill", "Pack"]}
    wanted = {p: (fixed[p], tuple(demand[p]), None) for p in demand}
    years = "2027", "2028", "2029"
    listed = [[p, year, v] for p in demand for year, v in zip(years, demand[p], strict=True)]
    return [
        ("flows", ["From", "To", "Volume"], [[*pair, v] for pair, v in flows.items()], [flows]),
        ("routes", ["Product", "Step", "Department"], steps, routed),
        ("routes", ["Product", "Route"], [[p, " > ".join(r)] for p, r in routes.items()], routed),
        (
            "routes",
            ["Product", "Op 1", "Op 2", "Op 3"],
            [[p, *r] for p, r in routes.items()],
            routed,
        ),
        ("demand", ["Product", *years], [[p, *v] for p, v in demand.items()], wanted),
        ("demand", ["Product", "Period", "Volume"], listed, wanted),
    ]


def disguised(heading, rows, rng):
    """The rows, and the new headings of the clean table's columns."""
    unknown, hides_run = iter(rng.permutation(UNKNOWN).tolist()), rng.random() < 0.3
    names = [
        (next(unknown) if hides_run else name)
        if name not in SYNONYMS
        else str(rng.choice([name, next(unknown), rng.choice(SYNONYMS[name])]))
        for name in heading
    ]
    rows = [rows[i] for i in rng.permutation(len(rows))]
    columns = [[name, *cells] for name, cells in zip(names, zip(*rows, strict=True), strict=True)]
    for name in rng.choice(NUMBERS, rng.integers(3), replace=False):
        columns.append([name, *rng.integers(1, 5000, len(rows))])
    for name in rng.choice(TEXTS, rng.integers(3), replace=False):
        columns.append([name, *rng.choice(["north", "south", "see note"], len(rows))])
    return list(zip(*(columns[i] for i in rng.permutation(len(columns))), strict=True)), names


def read_as(folder, key, rows, **options):
    keys = {} if key == "flows" else {"routes": "routes.csv", "demand": "demand.csv"}
    keys[key] = {"file": "table.csv", **options}
    return meaning(read(folder, keys, table=rows, routes=ROUTES, demand=DEMAND))


def stated(heading, names):
    fields = {"Op": "steps", "20": "periods"}
    columns = {}
    for old, new in zip(heading, names, strict=True):
        columns.setdefault(fields.get(old[:2], old.lower()), []).append(new)
    return columns


@pytest.mark.parametrize("seed", range(12))
def test_the_same_plant_or_a_refusal(seed, tmp_path):
    rng, outcomes = np.random.default_rng(seed), []
    for _ in range(12):
        for key, heading, rows, truth in clean_tables(rng):
            table, names = disguised(heading, rows, rng)
            assert read_as(tmp_path, key, table, columns=stated(heading, names)) == truth, table
            try:
                assert read_as(tmp_path, key, table) == truth, table
                outcomes.append(True)
            except ddflp.InputError:
                outcomes.append(False)
    assert 0.3 < np.mean(outcomes) < 1


@pytest.mark.parametrize(
    ("key", "text", "truth"),
    [
        ("flows", "Nr,From,To\n1,A,B\n2,A,B\n", [{("A", "B"): 2}]),
        ("flows", "From,To,Trips,Pallets\nA,B,3,9\n", [{("A", "B"): 3}]),
        ("flows", 'From,To,"a: b",Xy\nA,B,3,9\n', [{("A", "B"): 3}]),
        ("flows", "From,To,Qty,Qty\nA,B,3,9\n", [{("A", "B"): 3}]),
        (
            "flows",
            "Mistä,Mihin,Määrä\n1,2,4\n2,3,5\n3,4,6\n",
            [{("1", "2"): 4, ("2", "3"): 5, ("3", "4"): 6}],
        ),
        ("flows", "1,2,4\n2,3,5\n3,4,6\n", [{("1", "2"): 4, ("2", "3"): 5, ("3", "4"): 6}]),
        ("flows", "From,To,Loads,Cost\nA,B,3,6\nB,C,5,10\n", [{("A", "B"): 3, ("B", "C"): 5}]),
        ("demand", "Product,Kevät,Syksy\nAxle,1,2\nBolt,3,4\n", [(1, 2), (3, 4)]),
        ("demand", "Product,Q1,Q2,Rest\nAxle,1,2,7\nBolt,3,4,9\n", [(1, 2), (3, 4)]),
    ],
)
def test_a_line_that_is_offered_gives_the_truth(key, text, truth, tmp_path):
    with pytest.raises(ddflp.InputError) as refusal:
        read_as(tmp_path, key, text)
    found = [read_as(tmp_path, key, text, **line) for line in advice(refusal.value)]
    assert truth in (found if key == "flows" else [[p[1] for p in one.values()] for one in found])


def test_labels_false_does_not_make_a_square_of_a_list(tmp_path):
    with pytest.raises(ddflp.InputError, match="From and To headings"):
        read_as(tmp_path, "flows", "Mistä,Mihin,Määrä\n1,2,4\n2,3,5\n3,4,6\n", labels=False)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "Report,North,,\nx,y,z,w\n7,B,A,3\n7,C,B,4\n",
            {"columns": {"from": "C", "to": "B", "volume": "D"}},
        ),
        ("7,B,A,3\n7,C,B,4\n", {"columns": {"from": "C", "to": "B", "volume": "D"}}),
        (
            "B,A,C\nA,B,3\nB,C,4\n",
            {"columns": {"from": "B", "to": "A", "volume": "C"}, "range": "A1:C3"},
        ),
        ("From,To\n" + "A,B\n" * 3 + "B,C\n" * 4, {"count_rows": True}),
        ("A,B\n" * 3 + "B,C\n" * 4, {"count_rows": True}),
        ("From,To,Qty\nA,B,3\nB,C,4\nYhteensä,,7\n", {}),
        ("From,To,Qty\nA,B,3\nA yht.,,3\nB,C,4\nB yht.,,4\nKaikki,,7\n", {}),
        ("From,To,Qty\nA,B,3\nFrom,To,Qty\nB,C,4\n", {}),
        (",To,Qty,Cost\nA,B,1,3\nB,C,4,1\n", {"columns": {"from": "A", "volume": "C"}}),
        ("From,To,Qty\nA,B,3\nB,C,4\nSource: ERP,,\nTotal,,7\n", {}),
        ("From,To,Qty\n\nA,B,3\n\nB,C,4\n", {}),
        ("Dept 2,Dept 1,Flow\nB,A,3\nC,B,4\n", {}),
        ("From To Qty\nA B 3\nB\tC 4\n", {}),
        ("From,To,Qty\nA,B,3 // checked\nB,C,4 # twice\n", {}),
        ("From,To,Qty\n,,(pallets)\nA,B,3\nB,C,4\n", {}),
        ("Location,,Qty\nFrom,To,\nA,B,3\nB,C,4\n", {}),
        ("x,A,B,C,Yht\nA,0,3,0,3\nB,0,0,4,4\nC,0,0,0,0\nYht,0,3,4,\n", {}),
    ],
)
def test_forms_of_one_list(text, options, tmp_path):
    assert read_as(tmp_path, "flows", text, **options) == [{("A", "B"): 3, ("B", "C"): 4}]


def test_equal_flows_are_no_totals(tmp_path):
    (flows,) = read_as(tmp_path, "flows", ",A,B,C\nA,,5,5\nB,5,,5\nC,5,5,\n")
    assert len(flows) == 6


@pytest.mark.parametrize(
    "text",
    [
        "Month,From,To,Qty\n2027-02,A,B,2\n2027-01,B,C,4\n2027-02,A,B,1\n",
        "From,To,Feb,Jan\nA,B,3,\nB,C,,4\n",
    ],
)
def test_periods_in_one_flow_list(text, tmp_path):
    assert read_as(tmp_path, "flows", text) == [{("B", "C"): 4}, {("A", "B"): 3}]


@pytest.mark.parametrize(
    "text",
    [
        "Product,Step 1,Time 1,Step 2,Time 2\nAxle,Saw,2,Mill,3.5\nBolt,Mill,4,,\n",
        "Product,Op 1,Time,Op 2,Time\nAxle,Saw,2,Mill,3.5\nBolt,Mill,4,,\n",
        "Product,Route,Times\nAxle,Saw-Mill,2-3.5\nBolt,Mill,4\n",
        "Item,Op,Machine,Cycle time (s)\nAxle,OP100,Mill,3.5\nAxle,OP20,Saw,2\nBolt,OP10,Mill,4\n",
    ],
)
def test_times_beside_the_routes(text, tmp_path):
    truth = {"Axle": (["Saw", "Mill"], (10,), (2, 3.5)), "Bolt": (["Mill"], (5,), (4,))}
    assert read_as(tmp_path, "routes", text) == truth


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"volum": "Qty"}}, "did you mean 'volume'"),
        ({"columns": {"volume": "Quantiy"}}, "no column 'Quantiy'; did you mean 'Quantity'"),
        ({"columns": {"from": "A", "to": "From"}}, "named twice"),
        ({"columns": {"volume": "C"}, "count_rows": True}, "name no volume"),
        ({"encoding": "base64"}, "'base64' is unknown"),
        ({"encoding": "cp1254"}, "is in UTF-8"),
    ],
)
def test_wrong_options(options, message, tmp_path):
    with pytest.raises(ddflp.InputError, match=message):
        read_as(tmp_path, "flows", "From,To,Quantity\nFräse,B,3\n", **options)


def test_a_stated_encoding(tmp_path):
    (tmp_path / "f.csv").write_bytes("Nereden;Nereye;Sefer\nDövme;Taşlama;8\n".encode("cp1254"))
    plant = read(tmp_path, {"flows": {"file": "f.csv", "encoding": "cp1254"}}, notes := [])
    assert meaning(plant) == [{("Dövme", "Taşlama"): 8}]
    assert len(notes) == 1


def test_coordinates(tmp_path):
    keys = {"floor": {"locations": "at.csv", "metric": "euclidean"}, "flows": "f.csv"}
    floor = read(tmp_path, keys, at="Bay,Y,X (m)\nN,-4,0\nX,0,3\n", f="A,B,1\n").floor
    assert (floor.names, floor.distances[0, 1]) == (("N", "X"), 5)


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("flows", "Item,From,To,Qty,Unit cost\nBolt,A,B,3,9\nCog,B,C,4,2\n", "item's price"),
        ("flows", "From,To,Qty,UoM\nA,B,3,PAL\nB,C,4,KG\n", "several units"),
        ("flows", "From,To,Qty\nA,B,1,200\nB,C,4\n", "D2 has a number under no heading"),
        ("flows", "From,To,Qty\nA,NULL,1\n", "cell B2: the department is missing"),
        ("flows", "Source ref,Bin,To bin,Qty\nP1,A,B,3\nP2,B,C,4\n", "could each be the from"),
        ("flows", "Month,From,To,Qty\nJan,A,B,1\nFeb,A,B,2\nQ1,A,B,3\n", "may be a total"),
        ("demand", "Product,2027 Actual,2027 Budget\nAxle,1,2\nBolt,3,4\n", "the same period"),
        ("routes", "Product,Route\nAxle,Saw/Mill\nBolt,Mill/Saw\n", "separate the steps"),
        ("routes", "Product,Machine 1,Machine 2\nAxle,1,0\nBolt,1,1\n", "matrix"),
    ],
)
def test_numbers_that_mean_something_else(key, text, message, tmp_path):
    with pytest.raises(ddflp.InputError, match=message):
        read_as(tmp_path, key, text)


@pytest.mark.parametrize(
    ("last", "count"), [("Pack", 3), ("Pack,1\nKaikki", 3), ("Oven,1\nPack", 4)]
)
def test_a_department_in_use_is_no_total(last, count, tmp_path):
    table = f"Department,Machines\nSaw,1\nMill,1\n{last},{2 + last.count(',')}\n"
    keys = {"routes": "r.csv", "demand": "d.csv", "departments": "t.csv"}
    assert len(read(tmp_path, keys, r=ROUTES, d=DEMAND, t=table).departments) == count
