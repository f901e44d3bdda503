"""Small tables of the kinds that planners bring, in cases/."""

from pathlib import Path

import pytest
import tables
from tables import meaning

import ddflp_core as ddflp
from ddflp_core.plantfile.plant import read_plant

CASES = {int(path.name[:2]): path for path in (Path(__file__).parent / "cases").iterdir()}
SHOP = {
    "Bracket": (["Shear", "Bend", "Pack"], (100,), None),
    "Lid": (["Shear", "Punch", "Pack"], (40,), None),
}
CUT = {("Cut", "Weld"): 80, ("Weld", "Coat"): 60}


LINE = {("Cut", "Bend"): 70, ("Bend", "Weld"): 50, ("Weld", "Coat"): 30}


def timed(bracket, lid):
    return {"Bracket": (*SHOP["Bracket"][:2], bracket), "Lid": (*SHOP["Lid"][:2], lid)}


READ = {
    2: [{("Kiln", "Glaze"): 100, ("Glaze", "Crate"): 30}],
    3: [{("Kiln", "Glaze"): 400, ("Glaze", "Crate"): 135, ("Kiln", "Crate"): 5}],
    4: timed((0.2, 0.1, 0.05), (0.1, 0.3, 0.05)),
    5: SHOP,
    6: [{("Oven", "Mixer"): 100, ("Mixer", "Cooler"): 90, ("Oven", "Cooler"): 500}],
    7: timed((2, 1, 0.5), (1, 3, 0.5)),
    8: [{("Potong", "Las"): 80, ("Potong", "Cat"): 10, ("Las", "Cat"): 60}],
    9: [CUT | {("Cut", "Coat"): 10}],
    10: SHOP,
    11: {"Bracket": SHOP["Bracket"]},
    12: {
        "Bracket": (SHOP["Bracket"][0], (0, 100, 120), None),
        "Lid": (SHOP["Lid"][0], (40, 30, 0), None),
    },
    13: SHOP,
    14: SHOP,
    15: [{("1", "2"): 10, ("1", "4"): 5, ("2", "3"): 20, ("3", "4"): 30, ("4", "1"): 35}],
    16: [{("1", "2"): 40, ("2", "3"): 30, ("3", "4"): 20, ("1", "4"): 6, ("2", "4"): 4}],
    17: [{("1", "2"): 40, ("2", "3"): 30, ("3", "4"): 20}],
    18: [CUT],
    19: [CUT],
    22: [{("1", "2"): 10, ("1", "3"): 5, ("2", "3"): 20, ("3", "1"): 25}],
    23: [{("Rampe", "Regal"): 80, ("Regal", "Montage"): 60}],
    24: [CUT],
    29: [{("Cut", "Weld"): 80}],
    30: {"P1": (["A", "B", "C"], (10, 20), None), "P2": (["A", "C", "B"], (5, 6), None)},
    35: {"P1": (["A", "B", "C"], (0, 20, 30), None), "P2": (["C", "A"], (5, 6, 0), None)},
    38: {
        "Hinge": (["Cut", "Bend", "Coat"], (100,), None),
        "Latch": (["Cut", "Drill", "Bend", "Coat"], (40,), None),
        "Strap": (["Drill", "Coat"], (25,), None),
    },
    39: [LINE],
    40: [LINE],
    44: [{("Cut", "Bend"): 80, ("Bend", "Weld"): 60, ("Cut", "Weld"): 5}],
    45: [LINE],
    46: [{("1", "2"): 70, ("1", "3"): 5, ("2", "3"): 50, ("3", "1"): 8}],
}
REFUSED = {
    1: "'Pallet ID' may be no volume(?s:.*)count_rows: true",
    20: "letter ratings",
    25: "'Bay1' is not among the columns, but 'Bay 1' is",
    26: "'Weldng' is not among the columns, but 'Welding' is",
    28: "gives no location for 'Cut'",
    31: "cells B2:D2: are merged",
    32: "cell C2: the demand is the error #REF!",
    33: "cell B3: the step is a formula",
    34: "column B is hidden",
    36: "cell C2: the flow is a formula without a stored value",
    37: "cell C2: the flow is a formula without a stored value",
    41: 'other figures beside the chart(?s:.*)range: "A1:E5"',
    42: "B3, B5 may have been typed with decimals",
}


def read(case, notes=None):
    return read_plant(CASES[case] / "plant.yaml", ([] if notes is None else notes).append)


@pytest.mark.parametrize("case", READ)
def test_read(case):
    assert meaning(read(case)) == READ[case]


@pytest.mark.parametrize("case", REFUSED)
def test_refused(case):
    with pytest.raises(ddflp.InputError, match=REFUSED[case]):
        read(case)


@pytest.mark.parametrize(("case", "names", "loads"), [(43, "0123", 92), (48, "1234", 46)])
def test_squares_below_other_numbers(case, names, loads):
    plant = read(case)
    assert [department.name for department in plant.departments] == list(names)
    assert plant.charts.sum() == loads


@pytest.mark.parametrize(
    "keys",
    [
        {"floor": {"columns": 41, "rows": 25}},
        {"departments": [{"name": "A", "duplicates": 1025}]},
        {"departments": [{"name": "A", "machines": 1001}]},
        {"transporters": {"count": 1001}},
        {"flows": {"file": "f.csv", "range": "A1:ZZ1000000"}},
    ],
)
def test_a_refusal_for_size_has_a_remedy(keys, tmp_path):
    with pytest.raises(ddflp.InputError, match=r"too large: .* To get below it, "):
        tables.read(tmp_path, {"flows": "f.csv"} | keys, f="A,B,1")


def test_floors_and_departments():
    assert read(2).floor.distances.tolist() == [[0, 10, 30], [10, 0, 20], [30, 20, 0]]
    assert read(19).floor.distances.tolist() == [[0, 10, 25], [10, 0, 15], [25, 15, 0]]
    assert [department.process_time for department in read(4).departments] == [None] * 4
    assert [department.relocation_cost for department in read(24).departments] == [900, 4000, 250]


@pytest.mark.parametrize(
    ("case", "said"),
    [
        (5, "not used: 'Batch size', 'Unit price'"),
        (18, "not used: 'Area"),
        (27, "encoding: cp"),
        (47, "2032.csv: has no rows"),
        (48, "A3:D6"),
    ],
)
def test_notes(case, said):
    read(case, notes := [])
    assert said in "\n".join(notes)


@pytest.mark.parametrize("name", ["head.dat", "tail.dat", "copy.txt", "copy.qap"])
def test_qap_files_as_they_circulate(name):
    assert ddflp.solve(ddflp.read(CASES[21] / name, quiet=True), "exact").cost.total == 18
