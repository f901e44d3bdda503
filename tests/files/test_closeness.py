"""Closeness ratings as people type them, and numbers of duplicates by period."""

import csv
from pathlib import Path

import pytest
import xlsxwriter

import ddflp_core

FLOOR = "floor: {columns: 3, rows: 2}\n"
MEANT = {
    "Mill Saw": "A",
    "Paint Saw": "U",
    "Pack Saw": "O",
    "Mill Paint": "X",
    "Mill Pack": "I",
    "Pack Paint": "E",
}
TYPED = {
    "whole": ",Saw,Mill,Paint,Pack\nSaw,-,A,U,O\nMill,A,-,X,I\nPaint,U,X,-,E\nPack,O,I,E,-",
    "crossed out": "Dept,Saw,Mill,Paint,Pack\nSaw,X,A,U,O\nMill,A,X,X,I\nPaint,U,X,X,E\n"
    "Pack,O,I,E,X",
    "upper": ",Saw,Mill,Paint,Pack\nSaw,,a,u,o\nMill,,,x,i\nPaint,,,,e\nPack",
    "lower": ",Saw,Mill,Paint,Pack\nSaw\nMill,A\nPaint,U,X\nPack,O,I,E",
    "trimmed": "From/To,Mill,Paint,Pack\nSaw,A,U,O\nMill,,X,I\nPaint,,,E",
    "reasons": ';Saw;Mill;Paint;Pack\nSaw;*;A/1,2;U;O (3)\nMill;;*;X/noise;i 4\nPaint;;;*;"E\n1"',
    "unquoted reasons": ",Saw,Mill,Paint,Pack\nSaw,,A/1,2,U,O/1,2,3\nMill,,,X/5,I\nPaint,,,,E",
    "mirrored reasons": ',Saw,Mill,Paint,Pack\nSaw,,A,U,O\nMill,1,,X,I\nPaint,,"2,3",,E\n'
    "Pack,4,1,1",
    "reasons below": ",Saw,Mill,Paint,Pack\nSaw,,A,U,O\n,,1,,2\nMill,,,X,I\n,,,3,3\nPaint,,,,E",
    "numbered": "No,Activity,1,2,3,4\n1,Saw,,A,U,O\n2,Mill,,,X,I\n3,Paint,,,,E\n4,Pack",
    "title and legend": "REL chart\n,Saw,Mill,Paint,Pack\nSaw,,A,U,O\nMill,,,X,I\n"
    "Paint,,,,E\nPack\nA,Absolutely necessary\nX,Undesirable",
    "no heading": "Saw\nMill,A\nPaint,U,X\nPack,O,I,E",
    "on the diagonal": "Saw,A,U,O\n,Mill,X,I\n,,Paint,E\n,,,Pack",
    "list": "From,To,Rating,Reason\nSaw,Mill,a,1\nSaw,Paint,U\nPack,Saw,O\n"
    "Mill,Paint,X,Sparks\nMill,Pack,I\nPaint,Pack,E\nMill,Saw,A/2",
    "other headings": "Closeness,Dept 1,Dept 2\nA,Saw,Mill\nU,Saw,Paint\nO,Pack,Saw\n"
    "X,Mill,Paint\nI,Mill,Pack\nE,Paint,Pack",
    "bare list": "Saw,Mill,A/1,2\nSaw,Paint,U\nPack,Saw,O\nMill,Paint,X\nMill,Pack,I\nPaint,Pack,E",
}


def letters(path):
    plant = ddflp_core.read(path, quiet=True)
    names = [department.name for department in plant.departments]
    assert sorted(names) == ["Mill", "Pack", "Paint", "Saw"]
    return {
        " ".join(sorted([names[one], names[other]])): letter
        for one, other, letter, _ in plant.ratings
    }


@pytest.mark.parametrize("departments", ["", "departments: [Pack, Saw, Mill, Paint]\n"])
@pytest.mark.parametrize("form", TYPED)
def test_each_way_to_type_a_chart_gives_the_same_ratings(form, departments, ddflp):
    Path("rel.csv").write_text(TYPED[form] + "\n")
    Path("plant.yaml").write_text(f"{FLOOR}{departments}closeness: rel.csv")
    ddflp("check", "plant.yaml", "--write", "pinned.yaml")
    assert letters("plant.yaml") == letters("pinned.yaml") == MEANT


def test_a_workbook_has_flows_and_ratings_on_two_sheets(ddflp):
    with xlsxwriter.Workbook("all.xlsx") as book:
        for text in "From,To,Volume\nSaw,Pack,10", TYPED["upper"]:
            sheet = book.add_worksheet()
            for number, row in enumerate(csv.reader(text.splitlines()), 2):
                sheet.write_row(number, 1, row)
    Path("plant.yaml").write_text(
        f"{FLOOR}flows: all.xlsx\ncloseness: all.xlsx\nunits: {{currency: EUR}}"
    )
    assert letters("plant.yaml") == MEANT
    lines = [
        line.split() for line in ddflp("solve", "plant.yaml", "--out", "plan.json").splitlines()
    ]
    assert {line[0]: line[-1] for line in lines[3:5]} == {"Money": "EUR", "Closeness": "points"}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TYPED["upper"].replace(",x,", ",B,"), "cell D3: 'B' is no closeness rating"),
        (TYPED["upper"].replace(",x,", ",A-,"), "cell D3: 'A-' is no closeness rating"),
        (TYPED["upper"].replace(",x,", ",e/i,"), "cell D3: 'e/i' is no closeness rating"),
        (TYPED["upper"].replace(",x,", ",U (X if solvent),"), "cell D3: 'U (X if solvent)' is no"),
        (TYPED["upper"].replace(",x,", ",4,"), "cell D3: '4' is no closeness rating"),
        (
            TYPED["whole"].replace("Mill,A", "Mill,E"),
            "cell B3: 'Mill' and 'Saw' are rated E here, but A in rel.csv, cell C2",
        ),
        (TYPED["list"].replace("A/2", "O"), "cell C8: 'Mill' and 'Saw' are rated O here, but A"),
        (",Saw,Mill,Paint\nSaw,A,U\nMill,X", "cell B2: 'Saw' is rated with itself"),
        (
            TYPED["list"].replace("Pack,Saw", "Pak,Saw"),
            "cell A4: unknown department 'Pak'; did you mean 'Pack'",
        ),
        ("From,To,Volume\nSaw,Mill,3", "found no table of closeness ratings"),
    ],
)
def test_a_bad_rating_is_refused_with_its_place(table, message, ddflp):
    Path("rel.csv").write_text(table)
    Path("plant.yaml").write_text(
        f"{FLOOR}departments: [Pack, Saw, Mill, Paint]\ncloseness: rel.csv"
    )
    assert message in ddflp("check", "plant.yaml", status=2)


PURCHASE = f"""{FLOOR}periods: [2027, 2028]
departments:
  - {{name: Saw}}
  - {{name: Laser, duplicates: [0, 1]}}
products: [{{name: Lid, route: [Saw, Laser], demand: [0, 5]}}]
existing_layout: {{Saw: 0}}
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "[0, 1]",
            "[0, 1, 1]",
            "line 5: departments[1]: the list of `duplicates` of 'Laser' needs a number",
        ),
        ("[0, 1]", "[0, 1.5]", "line 5: departments[1].duplicates: must be a whole number"),
        (
            "[0, 5]",
            "[2, 5]",
            "line 5: departments[1]: 'Laser' has no duplicate in 2027, but product 'Lid'",
        ),
        ("[0, 1]", "[0, 6]", "in 2028: floor: too few locations"),
        ("[0, 1]", "1", "'Laser' needs 1 location(s), not 0; if one is still to come"),
        ("Saw: 0", "Saw: [0, 1]", "'Saw' needs 1 location(s), not 2"),
        ("periods:", "closeness_weights: {Z: 1}\nperiods:", "closeness_weights.Z: unknown letter"),
    ],
)
def test_a_bad_purchase_is_refused_with_its_place(old, new, message, ddflp):
    Path("plant.yaml").write_text(PURCHASE.replace(old, new))
    assert message in ddflp("check", "plant.yaml", status=2)


@pytest.mark.parametrize("cell", ["0;1", '"0, 1"', '"0,1"', "0 1", "0/1", '"[0, 1]"'])
def test_a_table_has_duplicates_by_period(cell, ddflp):
    Path("machines.csv").write_text(
        f"Machine,Duplicates,Installation cost\nSaw,1,\nLaser,{cell},2.5\n"
    )
    lines = [line for line in PURCHASE.splitlines() if "- {" not in line]
    Path("plant.yaml").write_text(
        "\n".join(lines).replace("departments:", "departments: machines.csv")
    )
    assert ddflp_core.solve(ddflp_core.read("plant.yaml")).cost.relocation == 2.5
