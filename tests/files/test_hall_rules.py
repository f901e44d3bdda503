"""A hall's rules as a plant file gives them, and the refusal of those that cannot be met."""

import pytest
from halls import written

import ddflp_core as ddflp

CRANE = {"name": "Crane", "x": 0, "y": 0, "width": 9, "depth": 6}
AISLE = {"from": [0, 8], "to": [30, 8], "width": 3}
FLOOR = {"width": 30, "depth": 16, "aisles": [AISLE], "zones": [CRANE]}
COLUMN = {"name": "Column", "x": 20, "y": 3, "width": 1, "depth": 1}
APART = {"departments": ["A", "B"], "gap": 5}


def read(folder, floor=None, a=None, b=None, **more):
    size = {"width": 4, "depth": 4}
    content = {
        "floor": FLOOR | (floor or {}),
        "departments": [{"name": "A"} | size | (a or {}), {"name": "B"} | size | (b or {})],
        "products": [{"name": "P", "route": ["A", "B"], "demand": [10]}],
    }
    return ddflp.read(written(folder, content | more))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"floor": {"access": 2, "aisles": []}}, "floor.access: needs `aisles`"),
        ({"floor": {"access": 2, "metric": "euclidean"}}, "leave out `metric: euclidean`"),
        ({"floor": {"access": 0}}, "floor.access: must be a number above 0"),
        ({"floor": {"zones": [CRANE | {"x": 40}]}}, r"zones\[0\]: 'Crane' lies outside"),
        ({"a": {"access": 2}}, "'A' has `access`, which needs `access` under `floor`"),
        ({"a": {"zone": "Crain"}}, r"departments\[0\]: 'A': zone: .* did you mean 'Crane'"),
        ({"a": {"encloses": "Column"}}, "needs `obstacles` under `floor`"),
        ({"a": {"zone": "Crane", "not_in": "crane"}}, "under both `zone` and `not_in`"),
        ({"keep_apart": [APART | {"departments": ["A", "C"]}]}, "unknown department 'C'"),
        ({"keep_apart": [APART | {"departments": ["A"]}]}, "must name two departments"),
        ({"keep_apart": [APART | {"gap": 23}]}, "'A' and 'B' can be at most 22 apart"),
        ({"a": {"zone": "Crane", "width": 10}}, r"'A' .* fits nowhere .* its `zone` \('Crane'\)"),
        ({"floor": {"wall_clearance": 3}}, "fits nowhere .* lower the `wall_clearance`"),
        (
            {"a": {"zone": "Crane", "duplicates": 2}, "b": {"zone": "Crane", "duplicates": 2}},
            "'Crane' has a free area of 54, but 'A', 'B' need 64",
        ),
        ({"a": {"zone": "Crane", "fixed": {"x": 9, "y": 0}}}, "fixed: 'A' is not wholly inside"),
        (
            {
                "floor": {"access": 2, "obstacles": [COLUMN | {"y": 5}]},
                "a": {"fixed": {"x": 18, "y": 0}},
            },
            "fixed: 'A' has no driveway 2 wide: 'Column' is in the way",
        ),
        (
            {"a": {"zone": "Crane"}, "b": {"zone": "Crane"}, "floor": {"clearance": 1.5}},
            "(?s)found no valid layout.* drop a zone.* nearest attempt, 'A' and 'B'",
        ),
    ],
)
def test_refusals(keys, message, tmp_path):
    with pytest.raises(ddflp.InputError, match=message):
        ddflp.solve(read(tmp_path, **keys), moves=500_000)


@pytest.mark.parametrize(
    "keys", [{"keep_apart": [APART]}, {"departments": [{"name": "A", "zone": "Z"}, "B"]}]
)
def test_a_floor_of_locations_refuses_a_halls_rules(keys, tmp_path):
    products = [{"name": "P", "route": ["A", "B"], "demand": [1]}]
    content = {"floor": {"columns": 2, "rows": 1}, "products": products} | keys
    with pytest.raises(ddflp.InputError, match="needs a hall"):
        ddflp.read(written(tmp_path, content))


@pytest.mark.parametrize(
    ("floor", "warning"),
    [
        ({"access": 4}, "is 3 wide, but `access` is 4"),
        (
            {"access": 3, "obstacles": [COLUMN | {"y": 6}]},
            "is 2.5 wide between walls or obstacles",
        ),
        (
            {"access": 2, "obstacles": [COLUMN | {"y": y, "depth": 2} for y in (5.5, 8.5)]},
            "is 1 wide",
        ),
        ({"access": 2, "obstacles": [COLUMN | {"y": 6.5}, COLUMN | {"x": 9, "y": 8.5}]}, None),
        ({"access": 3, "obstacles": [COLUMN]}, None),
    ],
)
def test_an_aisle_narrower_than_the_driveways_gets_a_warning(floor, warning, tmp_path, recwarn):
    read(tmp_path, floor)
    printed = " ".join(str(each.message) for each in recwarn)
    assert warning in printed if warning else not printed


def test_rules_are_columns_of_a_departments_table(tmp_path):
    (tmp_path / "m.csv").write_text(
        "Machine,Width,Depth,Clearance,Access,Zone,Not in,Encloses\n"
        "A,4,4,1.5,,crane; 2,-,\nB,4,4,,1,,Crane,Column\n"
    )
    floor = {"access": 2, "obstacles": [COLUMN], "zones": [CRANE, CRANE | {"name": "2"}]}
    found = read(tmp_path, floor, departments="m.csv").departments
    assert [(d.clearance, d.access, d.zones, d.not_in, d.encloses) for d in found] == [
        (1.5, None, ("Crane", "2"), (), ()),
        (None, 1, (), ("Crane",), ("Column",)),
    ]


def test_a_column_of_the_planners_own_is_named_and_not_applied(tmp_path, recwarn):
    (tmp_path / "m.csv").write_text(
        "Machine,Width,Depth,Zone,Access\nA,4,4,North,key\nB,4,4,South,\n"
    )
    assert not read(tmp_path, {"zones": []}, departments="m.csv").departments[0].zones
    access, zone = (str(warning.message) for warning in recwarn)
    assert "'Access' is not applied. It needs `access` under `floor`" in access
    assert "'Zone' is not applied. It needs `zones` under `floor`" in zone


@pytest.mark.parametrize(
    ("corner", "valid"), [({"x": 4.2, "y": 0}, True), ({"x": 4.3, "y": 0}, False)]
)
def test_only_those_that_stay_keep_an_old_gap(corner, valid, tmp_path):
    today = {"A": {"x": 0, "y": 0}, "B": {"x": 4.2, "y": 0}}
    plant = read(tmp_path, {"clearance": 1, "wall_clearance": 0.5}, existing_layout=today)
    (tmp_path / "idea.csv").write_text("Machine,X,Y\nA,0,0\nB,{x},{y}\n".format(**corner))
    idea = ddflp.evaluate(plant, layout=tmp_path / "idea.csv")
    if valid:
        assert ddflp.layout_table(plant, idea)["x"].to_list() == [0, 4.2]
    else:
        with pytest.raises(ddflp.InputError, match="'B' is 0 from a wall"):
            ddflp.layout_table(plant, idea)


def test_a_machine_that_is_walled_in_today_is_tolerated_and_named(tmp_path, ddflp):
    today = {"A": {"x": 0, "y": 0}, "B": {"x": 0, "y": 4.2}}
    floor = {"access": 2, "aisles": [AISLE | {"from": [0, 10], "to": [30, 10]}]}
    read(tmp_path, floor, existing_layout=today, relocation_cost=1e6)
    printed = ddflp("solve", "plant.yaml", "--moves", "500000", "--out", "plan.json")
    assert "Tolerated as it stands today: 'A' has no driveway 2 wide: 'B' is in the way." in printed
    assert "`floor.tolerate_existing: false`" in printed
    assert "Machine relocations: 0" in printed


def test_the_page_says_that_an_aisle_is_too_narrow_for_one_department(tmp_path):
    with pytest.warns(ddflp.InputWarning, match="is 3 wide"):
        plant = read(tmp_path, {"access": 2}, {"access": 4})
    ddflp.write_report(tmp_path / "report.html", plant, ddflp.solve(plant, moves=100_000))
    assert (
        "aisle 1 is 3 wide, but the `access` of &#39;A&#39; is 4"
        in (tmp_path / "report.html").read_text()
    )
