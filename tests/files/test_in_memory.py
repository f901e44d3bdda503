"""Plants, layouts and plans that never touch a file."""

import json
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from changing_plants import changing_grid, changing_hall
from halls import random_hall, written
from support import ROOT, random_charts, random_routes

import ddflp_core as ddflp
from ddflp_core.model.identity import Origin

NAMES = ["Saw", "Mill", "Pack"]
SQUARE = np.array([[0, 40, 3], [0, 0, 25], [7, 0, 0]])
TRIPS = {
    "From": ["Saw", "Saw", "Mill", "Pack"],
    "To": ["Mill", "Pack", "Pack", "Saw"],
    "Trips": [40, 3, 25, 7],
}
ROW = {"columns": 3, "rows": 1}


def assert_survives(plant):
    keys = json.loads(json.dumps(plant.to_dict()))
    with warnings.catch_warnings(action="ignore", category=ddflp.InputWarning):
        again = ddflp.make_plant(**keys)
    assert again.to_dict() == keys
    assert str(Origin.of(again)) == str(Origin.of(plant))
    for field in "departments", "products", "transporters", "ratings", "keep_apart", "units":
        assert getattr(again, field) == getattr(plant, field), field
    assert np.array_equal(again.flow_matrices(), plant.flow_matrices())


@pytest.mark.parametrize("seed", range(12))
def test_a_random_plant_is_made_again_from_its_keys(seed, tmp_path):
    for content in changing_grid(seed), changing_hall(seed, tmp_path), random_hall(seed):
        assert_survives(ddflp.read(written(tmp_path, content), quiet=True))
    assert_survives(random_routes(seed))
    assert_survives(random_charts(seed))


@pytest.mark.parametrize(
    "file", ["charts/plant.yaml", "routes/plant.yaml", "hall/plant.yaml", "hall/purchase.yaml"]
)
def test_an_example_is_made_again_from_its_keys(file):
    assert_survives(ddflp.read(ROOT / "examples" / file, quiet=True))


@pytest.mark.parametrize(
    "flows",
    [
        SQUARE,
        SQUARE[None],
        [SQUARE],
        SQUARE.tolist(),
        pl.DataFrame(TRIPS),
        pd.DataFrame(TRIPS),
        pd.DataFrame(SQUARE),
        pl.DataFrame(SQUARE),
        pd.DataFrame(SQUARE, NAMES, NAMES).iloc[::-1],
        pd.DataFrame(TRIPS).groupby(["From", "To"]).sum(),
        pd.DataFrame(TRIPS).pivot(index="From", columns="To", values="Trips"),
    ],
)
def test_every_kind_of_table_gives_the_same_flows(flows):
    plant = ddflp.make_plant(floor=ROW, departments=NAMES, flows=flows)
    assert plant.department_names == NAMES
    assert plant.flow_matrices().tolist() == [SQUARE.tolist()]


def test_routes_give_flow_matrices_by_period():
    products = pl.DataFrame(
        {"name": ["A", "B"], "route": [NAMES, ["Pack", "Mill", "Pack"]], "demand": [[5, 6], [1, 0]]}
    )
    flows = ddflp.make_plant(floor=ROW, departments=NAMES, products=products).flow_matrices()
    assert flows.tolist() == [
        [[0, 5, 0], [0, 0, 6], [0, 1, 0]],
        [[0, 6, 0], [0, 0, 6], [0, 0, 0]],
    ]


@pytest.mark.parametrize("seed", range(5))
def test_the_matrices_give_the_cost_of_mapped_layouts(seed):
    rng, keys = np.random.default_rng(seed), {"departments": NAMES, "empty_travel": False}
    distances, flows = rng.integers(1, 9, (5, 5)), rng.integers(1, 9, (2, 3, 3))
    distances, flows = distances * (1 - np.eye(5)), flows * (1 - np.eye(3))
    plant = ddflp.make_plant(floor={"distances": distances}, flows=flows, relocation_cost=9, **keys)
    assert np.array_equal(plant.distance_matrix(), distances)
    places = np.array([rng.permutation(5)[:3] for _ in flows])
    cost = ddflp.evaluate(
        plant, layout=[dict(zip(NAMES, p[:, None], strict=True)) for p in places]
    ).cost
    assert cost.relocation == 9 * (places[0] != places[1]).sum()
    travel = sum(
        (chart * distances[np.ix_(p, p)]).sum() for chart, p in zip(flows, places, strict=True)
    )
    assert cost.full_travel == pytest.approx(travel)


def test_a_plan_is_what_its_file_holds_and_its_layouts_can_be_given_back(tmp_path):
    plant = ddflp.read(ROOT / "examples/hall/purchase.yaml", quiet=True)
    plan = ddflp.solve(plant, moves=2e6)
    ddflp.write_plan(tmp_path / "plan.json", plant, plan)
    assert plan.to_dict() == json.loads((tmp_path / "plan.json").read_text())
    again = ddflp.evaluate(plant, layout=plan.to_dict()["layouts"])
    assert again.to_dict()["layouts"] == plan.to_dict()["layouts"]
    with pytest.raises(ddflp.InputError, match="a hall has no locations"):
        plant.distance_matrix()


def test_what_a_plant_gives_is_a_copy():
    plant = ddflp.make_plant(floor=ROW, departments=NAMES, flows=SQUARE)
    before = plant.to_dict()
    plant.flow_matrices()[:] = plant.distance_matrix()[:] = 0
    plant.to_dict()["departments"].clear()
    assert plant.to_dict() == before


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"flows": -SQUARE}, "flows.*-40"),
        ({"flows": np.ones((2, 2))}, "flows"),
        ({"flows": SQUARE + np.inf}, "flows"),
        ({"flows": object()}, "flows: must be"),
        ({"floor": {"columns": 0, "rows": 1}}, "floor.columns"),
        ({"relocaton_cost": 1}, "relocaton_cost.*relocation_cost"),
    ],
)
def test_an_error_names_the_argument(keys, message):
    with pytest.raises(ddflp.InputError, match=message):
        ddflp.make_plant(**{"floor": ROW, "departments": NAMES, "flows": SQUARE} | keys)


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ({"Saw": [0], "Mill": [0], "Pack": [1]}, "layout: .*share location"),
        ({"Saw": [0], "Mill": [1]}, "layout.*Pack"),
        ({"Saw": [0], "Mill": [1], "Pak": [2]}, "layout.*'Pak'"),
        ({"Saw": [0], "Mill": [1], "Pack": [-1]}, r"layout\['Pack'\]"),
        ([{}, {}], "layout: needs one for each of 1 period"),
        ([0, 1, 2], "layout: must be"),
    ],
)
def test_a_wrong_layout_is_refused(layout, message):
    plant = ddflp.make_plant(floor=ROW, departments=NAMES, flows=SQUARE)
    with pytest.raises(ddflp.InputError, match=message):
        ddflp.evaluate(plant, layout=layout)


def test_a_doubt_is_a_warning_of_our_category_from_the_callers_line():
    with pytest.warns(ddflp.InputWarning, match="Lathe") as caught:
        ddflp.make_plant(
            floor={"columns": 4, "rows": 1},
            flows=pl.DataFrame(TRIPS),
            closeness=[{"from": "Saw", "to": "Lathe", "rating": "A"}],
        )
    assert caught[0].filename == __file__


@pytest.mark.parametrize("labels", [[1, 2, 3], ["1", "2", "3"], [101, 205, 310], [2, 0, 1]])
def test_the_numbers_that_label_a_frame_are_names_and_no_data(labels):
    frame = pd.DataFrame(SQUARE, labels, labels)
    trips = frame.rename_axis(index="From", columns="To").stack().rename("Trips")
    sparse = trips[trips > 0].unstack()
    for flows in frame, frame.iloc[::-1], {"rows": frame}, trips, trips.reset_index(), sparse:
        plant = ddflp.make_plant(floor=ROW, departments=labels, flows=flows)
        assert plant.flow_matrices().tolist() == [SQUARE.tolist()]
    ways = (SQUARE + 1) * (1 - np.eye(3))
    plant = ddflp.make_plant(floor={"distances": pd.DataFrame(ways, labels, labels)}, flows=frame)
    assert plant.distance_matrix().tolist() == ways.tolist()
    assert_survives(plant)


def test_a_layout_table_can_be_given_back_as_a_frame():
    plant = ddflp.read(ROOT / "examples/routes/plant.yaml", quiet=True)
    plan = ddflp.solve(plant, moves=100_000)
    again = ddflp.evaluate(plant, layout=ddflp.layout_table(plant, plan))
    assert again.to_dict()["layouts"] == plan.to_dict()["layouts"]


def test_in_a_mapping_a_number_is_an_index_and_text_is_a_name():
    ways = pd.DataFrame((SQUARE + 1) * (1 - np.eye(3)), [2, 0, 1], [2, 0, 1])
    plant = ddflp.make_plant(floor={"distances": ways}, departments=NAMES, flows=SQUARE)
    for places in [0, 1, 2], ["2", "0", "1"]:
        plan = ddflp.evaluate(plant, layout=dict(zip(NAMES, places, strict=True)))
        assert plan.cost.full_travel == pytest.approx((SQUARE * plant.distance_matrix()).sum())
