import csv
import io

import numpy as np
import openpyxl
import pytest
from tables import meaning

import ddflp_core as ddflp

NAMES = ["Cutting room", "Fräse", "Paint", "Weld"]


def read(folder, content, source="chart.csv", floor="{columns: 3, rows: 2}"):
    if content is not None:
        (folder / "chart.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
    (folder / "plant.yaml").write_text(f"floor: {floor}\nflows: [{source}]\n")
    return ddflp.read(folder / "plant.yaml", quiet=True)


def messy_rows(rng, chart, write):
    def maybe():
        return rng.random() < 0.5

    columns, zero, own = rng.permutation(4), rng.choice(["", "0"]), rng.choice(["", "-", "x", "0"])
    rows = [[rng.choice(["", "From \\ To", "Trips in 2027"]), *(NAMES[j] for j in columns)]]
    for i in rng.permutation(4):
        cells = [own if i == j else write(chart[i, j]) if chart[i, j] else zero for j in columns]
        rows.append([f" {NAMES[i].upper()} " if maybe() else NAMES[i], *cells])
    if maybe():
        rows = [[*rows[0], "Total"], *([*row, "99"] for row in rows[1:]), ["Total", *"12345"]]
    if maybe():
        rows[rng.integers(2)] += [""] * rng.integers(2) + ["checked by planning"]
    if maybe():
        rows.insert(3, [])
    if maybe():
        rows = [["Material flow"], ["Plant:", "North"], *[[]] * rng.integers(2), *rows]
    if maybe():
        rows += [[], [], ["Shift", "Hours"], ["Early", "8"], ["Late", "7"]]
    if maybe():
        rows = [[], [], [], *(["", *row] for row in rows)]
    return rows + [[""] * 9] * (300 * maybe())


@pytest.mark.parametrize("seed", range(60))
def test_a_messy_chart_gives_the_clean_result(seed, tmp_path):
    rng = np.random.default_rng(seed)
    chart = rng.integers(1, 9000, (4, 4)) * (rng.random((4, 4)) < 0.7) * (1 - np.eye(4))
    chart[0, 1] = 1234.5
    delimiter, marks = [(",", ",."), (";", ".,"), ("\t", " ."), (",", None)][seed % 4]
    write = (lambda x: f"{x:,g}".translate(str.maketrans(",.", marks))) if marks else float
    rows = messy_rows(rng, chart, write)
    if marks:
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
        plant = read(
            tmp_path, text.getvalue().encode(rng.choice(["utf-8-sig", "utf-16", "cp1252"]))
        )
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([cell or None for cell in row])
        book.save(tmp_path / "chart.xlsx")
        plant = read(tmp_path, None, "chart.xlsx")
    assert [department.name for department in plant.departments] == NAMES
    assert (plant.charts[0] == chart).all()


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff0,5,0\r\n0,0,7\r\n0,0,0\r\n",
        ",5,\n,,7\n,,\n",
        "Flows\n-,5,\n,-,7\n,,-\n",
        "\n\n,0,5,0\n,0,0,7\n,0,0,0,,a note\n\nShift,Hours\nEarly,8\n",
        "0 5 0\n0 0 7\n0 0 0\n",
        ",1,2,3\n1,,5,\n2,,,7\n3,,,\n",
        "from,to,volume\n1,2,2\n2,3,7\n1,2,3\nTotal,,12\n",
        "A,B,5\nB,C,7\n",
        ",,To,,\n,,A,B,C\nFrom,A,,5,\n,B,,,7\n,C,,,\n",
        ",A,B,C\nA,0,5,0\nB,0,0,7\nC,0,0,0\n\nBudget,1,2,3\n",
        ",B,C\nA,5,\nB,,7\n",
        "No,Dept,A,B,C\n1,A,0,5,0\n2,B,0,0,7\n3,C,0,0,0\n",
    ],
)
def test_forms_of_one_chart(text, tmp_path):
    assert read(tmp_path, text).charts[0].tolist() == [[0, 5, 0], [0, 0, 7], [0, 0, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (',A,B\nA,,"1,234"\nB,5,\n', "'1,234' in C2 is ambiguous"),
        (",A,B\nA,,1\nB,-5,\n", "cell B3: the flow is negative"),
        (",A,B\nA,,1\nB,many,\n", "cell B3: .* not 'many'"),
        ("0,1,2\n3,0,oops\n5,6,0\n", "cell C2: .* not 'oops'"),
        (",A,B\nA,,1\nB,2,\n\n,A,B\nA,,3\nB,4,\n", "(?s)more than one table.*A1:C3.*A5:C7"),
        ("0,1\n2,0\n\n0,3\n4,0\n", "more than one table"),
        (",A,a\nA,,1\nB,2,\n", "cell C1: department 'A' is given twice"),
        (",1,2\n1,,4\n2,4,\n", "(?s)form: chart.*form: square"),
        ("from,to,volume\n" + "".join(f"A,M{i},1\n" for i in range(6)), "too few locations"),
        ("from,to,volume\n" + "".join(f"A,M{i},1\n" for i in range(1100)), "the limit is 1,024"),
        ("A,B,\n0,1,A\n2,0,B\n", "names above it, but not to its left"),
        (",A,Fräse\nA,,1\nFräse,2,\n".encode() + b"\xe9", "line 4: a byte is not UTF-8"),
        ("\n\n", "empty"),
        ("PK\x03\x04 cut short", "not a readable .xlsx"),
    ],
    ids=lambda text: repr(text[:30]),
)
def test_refusals(text, message, tmp_path):
    with pytest.raises(ddflp.InputError, match=message):
        read(tmp_path, text)


def test_a_range_and_a_decimal_mark_settle_doubt(tmp_path):
    text = ',A,B\nA,,1\nB,2,\n\n,A,B\nA,,"1,234"\nB,4,\n'
    plant = read(tmp_path, text, '{file: chart.csv, range: "A5:C7", decimal: "."}')
    assert plant.charts[0].tolist() == [[0, 1234], [4, 0]]


def test_a_formula_without_a_value_is_not_a_zero(tmp_path):
    book = openpyxl.Workbook()
    for row in [None, "A", "B"], ["A", None, "=2+3"], ["B", 1, None]:
        book.active.append(row)
    book.save(tmp_path / "chart.xlsx")
    with pytest.raises(ddflp.InputError, match="cell C2: the flow is a formula"):
        read(tmp_path, None, "{file: chart.xlsx, sheet: sheet}")


@pytest.mark.parametrize(
    ("text", "back"),
    [
        (",X,Y,Z\nX,,3,4\nY,,,5\nZ,,,\n", 3),
        ("0,0,0\n3,0,0\n4,5,0\n", 3),
        (",3,4\n,,5\n,,\n", 3),
        (",X,Y\nY,3,\nZ,4,5\n", 3),
        (",X,Y,Z\nZ,4,5,0\nX,0,3,4\nY,9,0,5\n", 9),
    ],
)
def test_distance_tables(text, back, tmp_path):
    (tmp_path / "d.csv").write_text(text)
    floor = read(tmp_path, "A,B,1\n", floor="{distances: d.csv}").floor
    assert floor.distances.tolist() == [[0, 3, 4], [back, 0, 5], [4, 5, 0]]


def offered(folder, text):
    """The charts of the lines that the text's refusal offers."""
    with pytest.raises(ddflp.InputError) as refusal:
        read(folder, text)
    return [
        read(folder, None, line).charts[0].tolist() for line in str(refusal.value).split("\n")[1:]
    ]


@pytest.mark.parametrize("top", ["A,B,C", "Rec,Mach,Ship", "Receiving,Machinng,Shipping"])
def test_other_names_along_the_top_may_be_the_same_departments(top, tmp_path):
    text = f"From/To,{top}\nReceiving,,10,5\nMachining,3,,20\nShipping,1,2,"
    assert offered(tmp_path, text)[0] == [[0, 3, 20], [10, 0, 5], [2, 1, 0]]


@pytest.mark.parametrize("text", ["Distance (ft),A,B", "Distances in feet\n,A,B"])
def test_a_distance_chart_in_another_unit_is_refused(text, tmp_path):
    (tmp_path / "d.csv").write_text(text + "\nA,0,30\nB,30,0")
    with pytest.raises(ddflp.InputError, match=r"another unit \(ft\)"):
        read(tmp_path, "A,B,1", floor="{distances: d.csv}\nunits: {distance: m}")


BACKWARDS = ",A,B\nA,,7\nB,5,\n"


@pytest.mark.parametrize(
    "text",
    [
        "To\\From" + BACKWARDS,
        "Nach \\ Von" + BACKWARDS,
        "To ↓ / From →" + BACKWARDS,
        ",,From,\n,,A,B\nTo,A,,7\n,B,5,\n",
    ],
)
def test_columns_are_origins_where_the_chart_says_so(text, tmp_path):
    assert read(tmp_path, text).charts[0].tolist() == [[0, 5], [7, 0]]


@pytest.mark.parametrize("corner", ["To/From", "To"])
def test_a_corner_that_leaves_the_origins_open(corner, tmp_path):
    assert offered(tmp_path, corner + BACKWARDS) == [[[0, 7], [5, 0]], [[0, 5], [7, 0]]]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Area,Building", ["40,1", "64,", "28,2"]),
        ("Width,Depth", ["4,3", "6,", ","]),
        ("Gewicht", ["900", "250", "4000"]),
        ("Max ratio,Storey", ["3,", "3,1", "2,"]),
        ("Høyde", ["", "2.5", ""]),
    ],
)
@pytest.mark.parametrize("is_below", [False, True])
def test_figures_beside_a_chart_are_never_taken_for_flows(headings, cells, is_below, tmp_path):
    lines = [
        f",A,B,C,{headings}",
        *map(",".join, zip(["A,,5,", "B,2,,7", "C,,,"], cells, strict=True)),
    ]
    rows, truth = [line.split(",") for line in lines], np.array([[0, 5, 0], [2, 0, 7], [0, 0, 0]])
    if is_below:
        rows, truth = zip(*rows, strict=True), truth.T
    assert truth.tolist() in offered(tmp_path, "\n".join(map(",".join, rows)))


@pytest.mark.parametrize(
    ("text", "flows"),
    [
        ("From/To,A,B,C,Kaikki\nA,,3,7,10\nKaikki,0,3,7,\n", {("A", "B"): 3, ("A", "C"): 7}),
        (
            "From/To,A,B,C,Kaikki\nB,2,x,-,2\nC,3,-,x,3\nKaikki,5,0,0,5\n",
            {("B", "A"): 2, ("C", "A"): 3},
        ),
    ],
)
def test_a_total_of_one_line_is_told_by_the_other_edge(text, flows, tmp_path):
    assert meaning(read(tmp_path, text)) == [flows]


def test_a_mark_on_the_diagonal_raises_no_doubt(tmp_path):
    plant = read(tmp_path, "Trips in 2027,1,2,3\n3,7,6,x\n")
    assert meaning(plant) == [{("3", "1"): 7, ("3", "2"): 6}]


def test_a_column_between_a_gap_and_the_rest_of_the_chart_is_read(tmp_path):
    text = "From/To,Mill,Pack,,,Lathe,Oven\nMill,,4,,,0,3\nPack,1,,,,8,0\nOven,0,0,,,9,\n"
    assert meaning(read(tmp_path, text))[0]["Oven", "Lathe"] == 9


def test_a_last_column_beyond_a_wide_gap_is_asked_about(tmp_path):
    with pytest.raises(ddflp.InputError, match="the columns after C may be part of it"):
        read(tmp_path, ",Mill,Oven,,,Saw\nMill,x,2,,,6\nOven,,x,,,7\n")


def test_a_zero_is_no_corner_of_two_totals(tmp_path):
    plant = read(tmp_path, "From/To,A,B,C,D,E\nC,0,8,0,0,0\nD,2,5,0,0,7\n")
    assert meaning(plant)[0]["D", "E"] == 7
