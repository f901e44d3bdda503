"""Bare squares of numbers, and the blanks in them."""

import numpy as np
import pytest
from tables import advice, read

from ddflp_core.errors import InputError

FLOWS = {"flows": {"file": "flows.csv"}}
SHAPES = {"full": lambda flows: flows, "upper": np.triu, "lower": np.tril}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_sparse_square_is_no_list(tmp_path, shape):
    for seed in range(100):
        rng = np.random.default_rng(seed)
        size = rng.integers(4, 9)
        flows = SHAPES[shape](rng.integers(1, 99, (size, size)) * (rng.random((size, size)) < 0.6))
        np.fill_diagonal(flows, 0)
        if (flows + flows.T).any(axis=0).all():
            rows = [[value or "" for value in row] for row in flows.tolist()]
            assert read(tmp_path, FLOWS, flows=rows).charts[0].tolist() == flows.tolist(), rows


def test_a_margin_is_not_taken_for_a_department_without_flows(tmp_path):
    text = ",,,,\n,,5,,2\n,3,,,\n,,4,,\n,1,,6,"
    with pytest.raises(InputError, match="which of the numbers form the square") as refusal:
        read(tmp_path, FLOWS, flows=text)
    plants = [
        read(tmp_path, {"flows": FLOWS["flows"] | line}, flows=text)
        for line in advice(refusal.value)
    ]
    assert sorted(len(plant.departments) for plant in plants) == [4, 5]


def test_a_blank_row_in_a_full_square_is_left_out(tmp_path):
    plant = read(tmp_path, FLOWS, flows="0,5,7,0\n1,0,9,3\n\n2,0,0,11\n13,0,0,0")
    assert plant.charts[0].tolist() == [[0, 5, 7, 0], [1, 0, 9, 3], [2, 0, 0, 11], [13, 0, 0, 0]]


@pytest.mark.parametrize("shape", SHAPES)
def test_margins_titles_and_notes_never_give_another_square(tmp_path, shape):
    accepted = 0
    for seed in range(500):
        rng = np.random.default_rng(seed)
        size, top, left = rng.integers(3, 9), *rng.integers(3, size=2)
        kept = rng.random((size, size)) < rng.choice([0.25, 0.5, 0.8, 1])
        flows = SHAPES[shape](rng.integers(1, 99, (size, size)) * kept)
        np.fill_diagonal(flows, 0)
        if not (flows + flows.T).any(axis=0).all():
            continue
        rows = [[]] * top + [[""] * left + [value or "" for value in row] for row in flows.tolist()]
        rows = [["Flows 2027"], []] * rng.integers(2) + rows + [[], ["Shifts", 2]] * rng.integers(2)
        try:
            plant = read(tmp_path, FLOWS, flows=rows)
        except InputError:
            continue
        assert plant.charts[0].tolist() == flows.tolist(), rows
        accepted += 1
    assert accepted > 100


def test_a_note_is_no_row_of_the_square(tmp_path):
    plant = read(
        tmp_path, FLOWS, flows=",,22,11,13\n,53,,84,58\n,25,81,,57\n,76,93,78,\n\nShifts,2"
    )
    assert plant.charts[0].sum(axis=1).tolist() == [46, 195, 163, 247]


@pytest.mark.parametrize(
    "text",
    [
        ",,,\n,,,\n,62,68,",
        ",-,135,,185\n,,-,20,\n,,,-,10\n,85,,,-\n\n,,,,435",
        ",,,,\n,,,,\n,42,81,,\n,,32,10,",
        ",,,\n,,4,74\n,,50,19\n,,,\n,,,",
    ],
)
def test_blanks_that_hide_where_a_square_begins_are_refused(tmp_path, text):
    with pytest.raises(InputError, match="range: "):
        read(tmp_path, FLOWS, flows=text)


@pytest.mark.parametrize("shape", ["upper", "lower"])
@pytest.mark.parametrize("left", [0, 1, 2])
def test_a_full_triangle_places_itself(tmp_path, shape, left):
    flows = SHAPES[shape](np.arange(1, 26).reshape(5, 5) * (1 - np.eye(5, dtype=int)))
    rows = [[""] * left + [value or "" for value in row] for row in flows.tolist()]
    plant = read(tmp_path, FLOWS, flows=[["Flows 2027"], [], *rows])
    assert plant.charts[0].tolist() == flows.tolist()


def rows_of(text):
    return text.replace(" / ", "\n").replace("(blank)", "")


FOUR = "0,10,20,5 / 30,0,40,5 / 50,60,0,5 / 5,15,25,0"
TRIANGLE = ",10,20,5 / ,,40,5 / ,,,5 / ,,,"
MOVES = "Saw,Mill,10 / Mill,Pack,20 / Saw,Pack,5 / Pack,Ship,25"


@pytest.mark.parametrize(
    ("text", "departments", "loads"),
    [
        ("0,10,20,30 / 30,0,40,70 / 50,60,0,110 / 80,70,60,210", 3, 210),
        ("0,10,20 / 30,0,40 / 50,60,0 / 80,70,60,Total", 3, 210),
        (",10,20 / 30,,40 / 50,60, / 80,70,60", 3, 210),
        (",10,20,30 / 30,,40,70 / 50,60,,110", 3, 210),
        ("0,10,20 / 30,0,40 / 50,60,0 / 80,70,60", 3, 210),
        (",, / 10,, / 20,30, / (blank) / ,,60", 3, 60),
        ("Plant North / (blank) / 3 / (blank) / ,85, / ,,70 / ,,", 3, 155),
        (f"Plant,North,2027 / (blank) / {MOVES}", 4, 60),
        (f"Plant,North,2027 / {MOVES}", 4, 60),
        (f"{MOVES} / Printed by,Bob,2027", 4, 60),
        (f"{TRIANGLE} / (blank) / Truck,Capacity / Forklift,2 / Tugger,6", 4, 85),
        (f"4 / {FOUR}", 4, 270),
        (f"Flows,2027 / {FOUR}", 4, 270),
        ("X,10,20,5 / 30,X,40,5 / 50,60,X,5 / 5,15,25,X / Source: ERP", 4, 270),
        ("Plant North / (blank) / ,170,,35 / ,,70, / ,195,,15 / ,,185, / Source: ERP", 4, 670),
        (",100,110,120 / 100,,70,160 / 110,-,,95 / 120,-,-, / Source: ERP", 3, 325),
        ("No,1,2,3,,,Shift,Hours / 1,-,145,-,check,,Early,8 / 2,-,-,85,,,Late,7 / 3,-,-,-", 3, 230),
        ("0,160,0 / 75,0,165 / 40,30,0 / Source: ERP / (blank) / Source: ERP", 3, 470),
        (",185,- / -,,195 / -,-, / Source: ERP", 3, 380),
        (",,9,, / ,,,, / ,39,,,1 / ,,1,, / 36,25,,, / (blank) / Shifts,2", 5, 111),
        (",,,, / ,,26,,25 / ,88,,,74 / ,,,, / ,,2,92, / (blank) / Shifts,2", 4, 307),
        (",,30,82 / ,,, / ,23,,12 / 20,,, / (blank) / Shifts,2", 4, 167),
        ("Year,2027 / (blank) / ,,, / 10,,, / 80,150,, / 125,155,120,", 4, 640),
        ("4 / (blank) / ,70,, / ,,155, / ,,,150 / ,,,", 4, 375),
        ("X,20,0 / 0,X,95 / 50,0,X", 3, 165),
        ("1,2,10 / 2,3,20,check / 1,3,5", 3, 35),
        ("Departments,4 / (blank) / From-To,1,2,3,4 / 1,,150,, / 2,,,45, / 3,,,,80 / 4", 4, 275),
    ],
)
def test_a_table_among_other_numbers_is_read_or_a_line_settles_it(
    tmp_path, text, departments, loads
):
    def outcome(line):
        plant = read(tmp_path, {"flows": FLOWS["flows"] | line}, flows=rows_of(text))
        return len(plant.departments), plant.charts.sum()

    try:
        outcomes = [outcome({})]
    except InputError as refusal:
        outcomes = [outcome(line) for line in advice(refusal)]
    assert (departments, loads) in outcomes


def test_a_range_holds_a_triangle(tmp_path):
    keys = {"flows": {"file": "flows.csv", "range": "A1:D4"}}
    assert read(tmp_path, keys, flows=rows_of(TRIANGLE)).charts.sum() == 85


def test_totals_do_not_make_names_of_a_symmetric_square(tmp_path):
    text = ",65,75,140 / 65,,90,155 / 75,90,,165 / 140,155,165,460"
    with pytest.raises(InputError) as refusal:
        read(tmp_path, FLOWS, flows=rows_of(text))
    plants = [read(tmp_path, {"flows": line}) for line in advice(refusal.value)]
    assert (3, 460) in [(len(plant.departments), plant.charts.sum()) for plant in plants]


def test_a_faulty_chart_is_not_offered_as_a_square(tmp_path):
    with pytest.raises(InputError, match="cell D3: the flow is negative") as refusal:
        read(tmp_path, FLOWS, flows=rows_of(",A,B,C / A,0,1,2 / B,4,0,-5 / C,7,8,0"))
    assert advice(refusal.value) == []


def test_a_word_in_the_corner_does_not_make_names_of_a_square(tmp_path):
    text = rows_of("n/a" + FOUR[1:])
    with pytest.raises(InputError, match="form: square"):
        read(tmp_path, FLOWS, flows=text)
    keys = {"flows": {"file": "flows.csv", "labels": False}}
    assert read(tmp_path, keys, flows=text).charts.sum() == 270


def test_a_last_column_that_repeats_the_only_other_may_be_its_total(tmp_path):
    with pytest.raises(InputError, match="unclear which of the numbers"):
        read(tmp_path, {"flows": "t.csv"}, t=",,,,,\n,,,,,0\n,,75,,,75\n,,56,,,56\n")
