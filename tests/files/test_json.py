"""Tables in JSON give what the same tables give in a spreadsheet."""

import json

import pytest
from tables import meaning, read

from ddflp_core import InputError

FLOWS = [{("A", "B"): 3, ("B", "C"): 4.5}]
RECORDS = [{"from": "A", "to": "B", "volume": 3}, {"volume": 4.5, "to": "C", "from": "B"}]


def read_json(folder, content, name="t.json", **keys):
    text = content if isinstance(content, str) else json.dumps(content, indent=1)
    (folder / name).write_text(text)
    return meaning(read(folder, {"flows": {"file": name, **keys}}))


@pytest.mark.parametrize("name", ["t.json", "t.txt"])
@pytest.mark.parametrize(
    "content",
    [
        RECORDS,
        {"A": {"B": 3}, "B": {"C": 4.5}},
        {"A": {"A": 0, "B": 3, "C": None}, "B": {"C": 4.5}, "C": {}},
        [["From", "To", "Loads"], ["A", "B", 3], ["B", "C", 4.5]],
        [["A", "B", 3], ["B", "C", 4.5]],
        {"from": ["A", "B"], "to": ["B", "C"], "volume": [3, 4.5]},
        {"From": {"0": "A", "1": "B"}, "To": {"0": "B", "1": "C"}, "Trips": {"0": 3, "1": 4.5}},
        {"departments": ["A", "B", "C"], "matrix": [[0, 3, 0], [0, 0, 4.5], [0, 0, 0]]},
        {
            "columns": ["From", "To", "Trips"],
            "index": [0, 1],
            "data": [["A", "B", 3], ["B", "C", 4.5]],
        },
        {"plant": "North", "flows": RECORDS},
    ],
)
def test_forms_of_one_table(content, name, tmp_path):
    assert read_json(tmp_path, content, name) == FLOWS


def test_keys_that_hold_tables_are_sheets(tmp_path):
    years = {"2027": [[0, 1], [2, 0]], "2028": [[0, 5], [0, 0]]}
    assert read_json(tmp_path, years, sheet="2028") == [{("1", "2"): 5}]
    with pytest.raises(InputError, match=r"(?s)more than one table.*sheet: 2027.*sheet: 2028"):
        read_json(tmp_path, years)


def test_routes_and_demand_as_lists(tmp_path):
    products = [
        {"product": "Axle", "route": ["Saw", "Mill"]},
        {"product": "Hub", "route": ["Mill"]},
    ]
    (tmp_path / "r.json").write_text(json.dumps(products))
    (tmp_path / "d.json").write_text(json.dumps({"Axle": [1, 2], "Hub": [3, 4]}))
    found = meaning(read(tmp_path, {"routes": "r.json", "demand": "d.json"}))
    assert found == {"Axle": (["Saw", "Mill"], (1, 2), None), "Hub": (["Mill"], (3, 4), None)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[\n{"from": "A",}]', "line 2: not valid JSON"),
        ('// flows\n[{"from": "A", "to": "B", "volume": 1}]', "line 1: not valid JSON"),
        ('{"A": {"B": 1, "B": 2}}', "'B' is given twice"),
        ("[[[0, 1], [2, 0]]]", "not a table"),
        ("[" * 100_000, "too deeply"),
        ('[{"from": "A", "to": "B", "volume": NaN}]', "cell C2: .* not 'NaN'"),
        ("[]", "empty"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_json(tmp_path, text)
