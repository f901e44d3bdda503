"""`check --write`, and readings that a planner pins by hand."""

from pathlib import Path

import pytest
from tables import advice, meaning, read

from ddflp_core import InputError
from ddflp_core import read as read_plant
from ddflp_core.model.identity import plant_identity

LIST = "From,To,Trips\nSaw,Mill,5\nMill,Pack,7\nTotal,,12\n"


@pytest.mark.parametrize("example", ["charts", "routes", "hall"])
@pytest.mark.parametrize("target", ["examples/{}/pinned.yaml", "far/away/pinned.yaml"])
def test_a_pinned_example_is_the_same_plant(ddflp, example, target):
    source, target = Path("examples", example, "plant.yaml"), Path(target.format(example))
    said = ddflp("check", source, "--write", target)
    assert plant_identity(read_plant(target)) == plant_identity(read_plant(source))
    text = target.read_text()
    assert text.count("form: ") == text.count("encoding: utf-8") == said.count("Read ")
    assert text.startswith(source.read_text().split("\n")[0])  # its comment
    ddflp("check", target, "--write", again := target.with_name("again.yaml"))
    assert again.read_text() == text


@pytest.mark.parametrize(
    "flows",
    [
        "flows: f.csv  # this year",
        "flows:\n  - f.csv  # this year",
        "flows:  # this year\n  - >-\n    f.csv",
        "flows:\n- file: f.csv\n  columns:\n    volume: Trips  # this year",
        "flows:\n  file: 'f.csv'\n  columns: {volume: C}  # this year",
    ],
)
def test_however_a_table_is_named_its_reading_takes_its_place(ddflp, flows):
    Path("f.csv").write_text(LIST)
    Path("p.yaml").write_text(f"name: Über\n{flows}\nfloor: {{columns: 2, rows: 2}}\n")
    ddflp("check", "p.yaml", "--write", "pinned.yaml")
    assert "# this year" in Path("pinned.yaml").read_text()
    assert meaning(read_plant("pinned.yaml")) == [{("Saw", "Mill"): 5, ("Mill", "Pack"): 7}]


def test_no_input_is_overwritten(ddflp):
    for name in "plant.yaml", "2027.csv":
        before = (path := Path("examples/charts", name)).read_text()
        assert "already" in ddflp("check", "examples/charts/plant.yaml", "--write", path, status=2)
        assert path.read_text() == before


def test_a_table_that_grows_past_its_pinned_range_gets_a_warning(ddflp):
    Path("f.csv").write_text(LIST)
    Path("p.yaml").write_text("floor: {columns: 2, rows: 2}\nflows: f.csv")
    ddflp("check", "p.yaml", "--write", "pinned.yaml")
    assert "Warning" not in ddflp("check", "pinned.yaml")
    Path("f.csv").write_text(LIST.replace("Total", "Saw,Pack,1\nTotal"))
    assert "row 5 touches the pinned range" in ddflp("check", "pinned.yaml")
    Path("f.csv").write_text(LIST.replace("Total,,12", "Saw,Pack,99"))
    assert "row 4 has names and numbers like the others" in ddflp("check", "pinned.yaml")


@pytest.mark.parametrize(
    ("keys", "text", "message"),
    [
        ({"form": "list", "columns": {"from": "A", "to": "B"}}, "a,b\nA,B", "column of `volume`"),
        ({"form": "list", "columns": {"from": "Origin"}}, LIST, "no column 'Origin'"),
        ({"form": "square"}, "0,1,2\n3,0,4\n", "2 rows by 3 columns"),
        ({"form": "square"}, '0,"1,200"\n3,0\n', "'1,200' is ambiguous"),
        ({"form": "chart", "count_rows": True}, ",A\nA,1", "are for a list"),
        ({"form": "chart", "range": "K9:L12"}, ",A\nA,1", "leaves no rows"),
    ],
)
def test_a_pinned_reading_is_taken_at_its_word(tmp_path, keys, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, {"flows": {"file": "f.csv", **keys}}, f=text)


def test_a_refused_layout_offers_a_line_for_its_option(ddflp):
    Path("f.csv").write_text(LIST)
    Path("p.yaml").write_text("floor: {columns: 3, rows: 1}\nflows: f.csv\nempty_travel: false")
    Path("idea.csv").write_text("Department,Location,Bay\nSaw,0,0\nMill,1,2\nPack,2,1")
    refusal = ddflp("evaluate", "p.yaml", "--layout", "idea.csv", status=2)
    assert len(advice(refusal)) == 2
    line = refusal.splitlines()[-1].strip()
    ddflp("evaluate", "p.yaml", "--layout", line, "--out", "plan.json")
    assert '"total": 17.0' in Path("plan.json").read_text()  # 5 × 2 + 7 × 1
    assert "already" in ddflp("evaluate", "p.yaml", "--layout", line, "--out", "idea.csv", status=2)


def test_names_like_a_duplicates_read_back(ddflp):
    Path("p.yaml").write_text(
        "floor: {columns: 3, rows: 2}\nempty_travel: false\n"
        "departments: [Saw, {name: Mill, duplicates: 2}, 'Mill #1']\n"
        "products: [{name: Peg, route: [Saw, Mill, 'Mill #1'], demand: [10]}]"
    )
    ddflp("solve", "p.yaml", "--moves", 20_000, "--out", "plan.json")
    ddflp("export", "p.yaml", "plan.json", "--layouts", "layouts.csv")
    ddflp("evaluate", "p.yaml", "--layout", "layouts.csv", "--out", "back.json")
    assert '"total": 20.0' in Path("back.json").read_text()
