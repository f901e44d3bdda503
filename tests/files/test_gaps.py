"""Blank rows, labels and notes in and around a table lose no data and add none."""

import random

import pytest
from tables import advice, meaning, read

from ddflp_core.errors import InputError

SHOP = {
    "machines": "Machine,Width,Depth,Area,Process time,Relocation cost\n"
    "Saw,4,3,,1,100\nStore,,,30,0.5,90\nMill,5,3,,3,700\nCanteen,4,4,,0,50",
    "routes": "Part,Op,Work centre\nAxle,10,Store\n,20,Saw\nHub,10,Store\n,20,Mill\n,30,Saw",
    "demand": "Part,2030,2031\nAxle,100,170\nHub,230,110",
}
IN_HALL = {
    "units": {"distance": "m", "time": "min", "currency": "EUR"},
    "floor": {"width": 30, "depth": 20},
    "departments": {"file": "machines.csv"},
    "routes": {"file": "routes.csv"},
    "demand": {"file": "demand.csv"},
}
LIST = "From,To,Trips\nSaw,Mill,100\nMill,Wash,37\nStore,Saw,211\nWash,Store,17"
FLOWS = {"flows": {"file": "flows.csv"}}
TABLES = {
    "machines": (IN_HALL, SHOP, "machines"),
    "steps": (IN_HALL, SHOP, "routes"),
    "demand": (IN_HALL, SHOP, "demand"),
    "demand list": (
        IN_HALL,
        SHOP | {"demand": "Part,Year,Qty\nAxle,2030,9\nHub,2030,8\nAxle,2031,7\nHub,2031,5"},
        "demand",
    ),
    "list": (FLOWS, {"flows": LIST}, "flows"),
    "list with new names": (FLOWS, {"flows": LIST + "\nPaint,Pack,40"}, "flows"),
    "chart": (FLOWS, {"flows": ",A,B,C,D\nA,,5,7,\nB,1,,9,3\nC,2,,,11\nD,13,,,"}, "flows"),
}
GAPS = {
    "a blank row": lambda rows: [*rows[:-1], "", rows[-1]],
    "two blank rows": lambda rows: [*rows[:-1], "", "", rows[-1]],
    "a label": lambda rows: [*rows[:-1], "", "Rework", rows[-1]],
    "a label between blanks": lambda rows: [*rows[:-1], "", "Hall 2", "", rows[-1]],
    "a blank column": lambda rows: [",,".join(row.rsplit(",", 1)) for row in rows],
    "two blank columns": lambda rows: [",,,".join(row.rsplit(",", 1)) for row in rows],
    "a footer in any language": lambda rows: [*rows, "", "Tarkastanut,Anna,2029"],
}
NOTES = "Checked by,Anna,2029", "Source:,SAP,2029", "Shifts,2", "Key,Value,Unit\nShifts,2,a day"


def whole(plant):
    return meaning(plant), plant.departments


@pytest.mark.parametrize("gap", GAPS)
@pytest.mark.parametrize("kind", TABLES)
def test_a_gap_gives_the_same_plant_or_a_refusal(tmp_path, kind, gap):
    keys, tables, name = TABLES[kind]
    clean = whole(read(tmp_path, keys, **tables))
    tables = tables | {name: "\n".join(GAPS[gap](tables[name].split("\n")))}
    try:
        plants = [read(tmp_path, keys, **tables)]
    except InputError as error:
        key = {"machines": "departments"}.get(name, name)
        plants = [read(tmp_path, keys | {key: line}, **tables) for line in advice(error)]
    assert clean in map(whole, plants)


MORE_TABLES = {
    "unheaded list": (FLOWS, {"flows": LIST.split("\n", 1)[1]}, "flows"),
    "numbered list": (FLOWS, {"flows": "1,2,50\n2,3,70\n3,4,21\n4,1,17\n1,3,9\n2,4,33"}, "flows"),
    "numbered chart": (FLOWS, {"flows": ",1,2,3\n1,0,5,7\n2,1,0,9\n3,2,0,0"}, "flows"),
    "square": (FLOWS, {"flows": "0,5,7,0\n1,0,9,3\n2,0,0,11\n13,0,0,0"}, "flows"),
    "step columns": (
        IN_HALL,
        SHOP | {"routes": "Part,Step 1,Step 2,Step 3\nAxle,Store,Saw,Mill\nHub,Store,Mill,Saw"},
        "routes",
    ),
}


def untidy(text, rng):
    """With blank columns and rows, labels, a title, notes and a margin, each by chance."""
    rows = [line.split(",") for line in text.split("\n")]
    for _ in range(rng.choice([0, 1, 1, 2])):
        at, blanks = rng.randrange(1, len(rows[0])), [""] * rng.choice([1, 1, 2])
        rows = [row[:at] + blanks + row[at:] for row in rows]
    lines = [",".join(row) for row in rows]
    for _ in range(rng.choice([0, 1, 1, 2])):
        at = rng.randrange(1, len(lines))
        lines[at:at] = rng.choice([[""], [""], ["", ""], ["", "Hall 2"], ["", "Hall 2", ""]])
    if rng.random() < 0.3:
        lines = ["Plan for the new hall", *[""] * rng.randrange(2), *lines]
    if rng.random() < 0.3:
        lines += [""] * rng.choice([1, 2]) + rng.choice(NOTES).split("\n")
    margin = "," * rng.choice([0, 0, 1, 2])
    return "\n".join(margin + line for line in lines)


@pytest.mark.parametrize("kind", TABLES | MORE_TABLES)
def test_gaps_together_never_give_another_plant(tmp_path, kind):
    keys, tables, name = (TABLES | MORE_TABLES)[kind]
    clean, accepted = whole(read(tmp_path, keys, **tables)), 0
    for seed in range(150):
        text = untidy(tables[name], random.Random(seed))
        try:
            plant = read(tmp_path, keys, **tables | {name: text})
        except InputError:
            continue
        assert whole(plant) == clean, text
        accepted += 1
    assert accepted


@pytest.mark.parametrize("note", NOTES)
@pytest.mark.parametrize("blanks", ["\n\n", "\n\n\n"])
@pytest.mark.parametrize("kind", TABLES | MORE_TABLES)
def test_notes_below_are_left_out(tmp_path, kind, blanks, note):
    keys, tables, name = (TABLES | MORE_TABLES)[kind]
    noted = tables | {name: tables[name] + blanks + note}
    assert whole(read(tmp_path, keys, **noted)) == whole(read(tmp_path, keys, **tables))


@pytest.mark.parametrize(
    ("kind", "other"),
    [("chart", "Osasto,Ala\nA,20\nB,30"), ("list", "Osasto,Ala\nSaw,20\nMill,30")],
)
def test_another_table_below_is_left_out(tmp_path, kind, other):
    keys, tables, name = TABLES[kind]
    both = tables | {name: f"{tables[name]}\n\n\n{other}"}
    assert whole(read(tmp_path, keys, **both)) == whole(read(tmp_path, keys, **tables))


def with_heading(folder, heading):
    rows = SHOP["machines"].split("\n", 1)[1]
    return read(folder, IN_HALL, **SHOP | {"machines": f"{heading}\n{rows}"})


HEADING = SHOP["machines"].split("\n")[0]


@pytest.mark.parametrize(
    "heading",
    [
        ",Footprint,,,Process,Relocation\nMachine,Width,Depth,Area,time,cost",
        "Machine,Footprint,,,Process,Relocation\n,Width,Depth,Area,time,cost",
        ",,,,,Relocation\nMachine,Width,Depth,Area,Process time,cost",
        f"{HEADING}\n,m,m,m2,min,EUR",
        f",m,m,m2,min,EUR\n{HEADING}",
        f"Bob's machines in\n{HEADING}",
    ],
)
def test_a_heading_of_two_rows_is_one(tmp_path, heading):
    assert whole(with_heading(tmp_path, heading)) == whole(with_heading(tmp_path, HEADING))


@pytest.mark.parametrize(
    "heading",
    [
        f",ft,ft,sq ft,,\n{HEADING}",
        f",Size (mm),,,,\n{HEADING}",
        f",Size (m),,,Times (s),\n{HEADING}",
        f"All sizes in mm\n{HEADING}",
        f"{HEADING}\n,m,m,m2,s,EUR",
        HEADING.replace("cost", "cost (USD)"),
        HEADING.replace("cost", "cost (kEUR)"),
        HEADING.replace("cost", "cost (€ 000)"),
        HEADING.replace("time", "time (min/100 pcs)"),
    ],
)
def test_another_unit_is_refused_wherever_the_heading_has_it(tmp_path, heading):
    with pytest.raises(InputError, match="converted"):
        with_heading(tmp_path, heading)


def test_thousands_and_totals_are_remarked_on(tmp_path):
    notes = []
    read(tmp_path, IN_HALL, notes, **SHOP | {"demand": "Part,2030 (k pcs)\nAxle,1\nHub,2"})
    read(tmp_path, FLOWS, notes, flows=LIST + "\nTotal,,300")
    assert "'2030 (k pcs)' is scaled" in str(notes)
    assert "rows left out: 6 ('Total')" in str(notes)
    assert "row 6 is 300, but the rows read add up to 365" in str(notes)


def test_periods_beyond_an_empty_column_name_the_rows_of_demand(tmp_path):
    demand = ",,Axle,Bolt\n,,,\nJan,,4,6\nFeb,,3,7\nTotal,,7,13\n"
    keys = {"routes": "routes.csv", "demand": "demand.csv"}
    plant = read(tmp_path, keys, routes="Product,Route\nAxle,A > B\nBolt,B > A\n", demand=demand)
    assert plant.demand.tolist() == [[4, 6], [3, 7]]


def test_a_setting_above_a_heading_with_an_empty_corner_is_a_title(tmp_path):
    demand = "Year,2027\n\n,Year 1,,,Year 2\n\nHall 2\nAxle,8,,,7\nBolt,9,,,2\n"
    keys = {"routes": "routes.csv", "demand": "demand.csv"}
    plant = read(tmp_path, keys, routes="Product,Route\nAxle,A > B\nBolt,B > A\n", demand=demand)
    assert plant.demand.tolist() == [[8, 9], [7, 2]]
