import numpy as np
import pytest
from tables import ROUTES, advice, read

import ddflp_core as ddflp
from ddflp_core.detect.periods import time_orders

KEYS = {"routes": "routes.csv", "demand": "demand.csv"}


@pytest.mark.parametrize(
    "labels",
    [
        ["2", "9", "10"],
        ["Q4 2027", "Q1 2028", "Q2 2028"],
        ["Jan", "Feb", "März", "April"],
        ["Dec 2027", "Jan 2028", "Feb 2028"],
        ["15.12.2027", "01.02.2028", "15.02.2028"],
        ["12/15/2027", "02/01/2028", "02/15/2028"],
        ["2027-W52", "2028-W1", "2028-W10"],
    ],
)
def test_time_order(labels):
    for rng in map(np.random.default_rng, range(8)):
        mixed = rng.permutation(labels).tolist()
        assert [[mixed[index] for index in order] for order in time_orders(mixed)] == [labels]


@pytest.mark.parametrize(
    "labels", [["Nov", "Dec", "Jan"], ["W51", "W52", "W1"], ["Dec-27", "Jan-28"], ["Low", "High"]]
)
def test_an_order_that_stands(labels):
    assert time_orders(labels) == [list(range(len(labels)))]


def test_an_unclear_order_is_settled_by_the_plant_file(tmp_path):
    demand = "Product,Q3,Q4,Q1,Q2\nAxle,3,4,1,2\nBolt,0,0,0,1\n"
    with pytest.raises(ddflp.InputError, match="order of the periods") as refusal:
        read(tmp_path, KEYS, routes=ROUTES, demand=demand)
    found = [
        read(tmp_path, KEYS | {"demand": line}).products[0].demand for line in advice(refusal.value)
    ]
    assert found == [(1, 2, 3, 4), (3, 4, 1, 2)]


@pytest.mark.parametrize(
    "demand",
    [
        "Product,Q2,Q1,Yhteensä,Price\nAxle,2,1,3,9\nBolt,4,3,7,9\nKaikki,6,4,10,\n",
        "Product,Q1,Q2,2027\nAxle,1,2,3\nBolt,3,4,7\n",
        "Product,2027,2028\nAxle,1,2\nBolt,3,4\n",
        "Product,2027,,2028,\n,H2,Price,H1,Price\nAxle,1,9,2,9\nBolt,3,9,4,9\n",
        "Description,Item,Demand 2027,Demand 2028,Price 2027\nx,Axle,1,2,5\ny,Bolt,3,4,6\n",
        ",Axle,Bolt,Yht\nFeb,2,4,6\nJan,1,3,4\nYht,3,7,10\nUnit price,5,6,\n",
        "Product,2027A,2028F\nAxle,1,2\nBolt,3,4\n",
        "Product,Year,Qty\nAxle,1,1\nAxle,2,2\nAxle,Total,3\nBolt,1,3\nBolt,2,4\n",
        "Item,Month,Year,Qty\nAxle,1,2028,2\nAxle,1,2027,1\nBolt,1,2027,3\nBolt,1,2028,4\n",
        "Product,,Q1,,Q2\nAxle,,1,,2\nBolt,,3,,4\n",
        "Axle,1,2\nBolt,3,4\n",
        "Order,Item,Month,Qty\n500,Axle,1,1\n502,Bolt,1,3\n503,Axle,2,2\n507,Bolt,2,4\n",
        "Axle,Bolt\n1,3\n2,4\n",
    ],
)
def test_forms_of_one_demand(demand, tmp_path):
    assert read(tmp_path, KEYS, routes=ROUTES, demand=demand).demand.tolist() == [[1, 3], [2, 4]]
