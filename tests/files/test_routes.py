import numpy as np
import pytest

import ddflp_core as ddflp

ROUTES = "Product,Step 1,Step 2,Step 3\nAxle,Saw,Mill,Saw\nBolt,Mill,X-ray,\n"
DEMAND = "Product,2027,2028\nAxle,10,20\nBolt,0,5.5\n"
PRODUCTS = [("Axle", (1, 0, 1), (10, 20)), ("Bolt", (0, 2), (0, 5.5))]
DECLARED = "departments: [Mill, Saw, X-ray]\n"


def read(folder, routes=ROUTES, demand=DEMAND, more=DECLARED, other=""):
    plant = f"floor: {{columns: 3, rows: 2}}\nroutes: routes.csv\ndemand: demand.csv\n{more}"
    files = {"routes.csv": routes, "demand.csv": demand, "other.csv": other, "plant.yaml": plant}
    for name, text in files.items():
        (folder / name).write_text(text)
    return ddflp.read(folder / "plant.yaml", quiet=True)


def products(plant):
    return [(product.name, product.route, product.demand) for product in plant.products]


def among_other_things(text, rng):
    rows = text.splitlines()
    if rng.random() < 0.5:
        rows[0] += ",,see drawing 12"
    rows = ["Works data", *[""] * rng.integers(2)] * rng.integers(2) + rows
    rows += ["", "Shift,Lead", "Early,North", "Late,South"] * rng.integers(2)
    return "".join(
        "," * bool(rng.bit_generator.seed_seq.entropy % 2) + row + "\r\n" for row in rows
    )


@pytest.mark.parametrize(
    "routes",
    [
        ROUTES,
        "Product,Route\nAxle,Saw-Mill-Saw\nBolt,Mill-X-ray\n",
        "Part,Description,Routing\nAxle,long,saw > MILL > Saw\nBolt,short,Mill -> X-ray\n",
        "Axle,Saw,Mill,Saw\nBolt,Mill,X-ray\n",
        "Product,Op,Machine\nAxle,30,Saw\nAxle,10,Saw\nAxle,20,Mill\nBolt,10,Mill\n,20,X-ray\n",
        "Product,Route,,\n\n,1,2,3\nAxle,Saw,Mill,Saw\nBolt,Mill,X-ray,\n",
        "Step 3,Step 2,Step 1,Product\nSaw,Mill,Saw,Axle\n,X-ray,Mill,Bolt\n",
        "Route,Product\nSaw-Mill-Saw,Axle\n\nMill-X-ray,Bolt\n",
        ROUTES.replace("\nBolt", "\n\nBolt"),
    ],
)
@pytest.mark.parametrize(
    "demand",
    [
        DEMAND,
        "Year,Bolt,Axle\n2027,,10\n2028,5.5,20\nTotal,5.5,30\n",
        ",Q1,Q2,Total\nbolt,-,5.5,5.5\nAxle,10,20,30\n",
        "Product,Period,Demand\nBolt,2,5.5\nAxle,1,10\nAxle,2,20\n",
    ],
)
def test_forms_of_one_plant(routes, demand, tmp_path):
    assert products(read(tmp_path, routes, demand)) == PRODUCTS
    for rng in map(np.random.default_rng, range(6)):
        messy = among_other_things(routes, rng), among_other_things(demand, rng)
        assert products(read(tmp_path, *messy)) == PRODUCTS


@pytest.mark.parametrize(
    "times",
    [
        "Department,Time (min)\nSaw,2\nMill,3\nX-ray,4\n",
        "Saw,2\nMill,3\nX-ray,4\n",
        "Time (min),Saw,Mill,X-ray\nAxle,2,3,\nBolt,,3,4\n",
        "Product,Step,Time\nAxle,1,2\nAxle,2,3\nAxle,3,2\nBolt,1,3\nBolt,2,4\n",
        "Product,Step 1,Step 2,Step 3\nAxle,2,3,2\nBolt,3,4,\n",
    ],
)
def test_process_times(times, tmp_path):
    plant = read(tmp_path, more="process_times: other.csv", other=times)
    assert list(map(plant.step_times, plant.products)) == [(2, 3, 2), (3, 4)]


def test_one_table_may_hold_routes_and_demand(tmp_path):
    both = "Product,Route,2028,2027\nAxle,Saw>Mill>Saw,20,10\nBolt,Mill>X-ray,5.5,0\n"
    assert products(read(tmp_path, both, both)) == PRODUCTS


@pytest.mark.parametrize(
    "end", ["Page 1 of 1", "Note: counted in May,\nTotal,3", "Total,3\n\nShifts,2"]
)
def test_notes_are_no_departments(end, tmp_path):
    table = f"Department,Machines\nMill,1\nSaw,1\nX-ray,1\n{end}"
    assert len(read(tmp_path, more="departments: other.csv", other=table).departments) == 3


def test_departments_from_a_table(tmp_path):
    table = "Department,Duplicates,Machines,Relocation cost\nSaw,2,3,inf\nMill,,,40\nX-ray,1,1,\n"
    plant = read(tmp_path, more="departments: other.csv\nrelocation_cost: 7", other=table)
    found = [(d.duplicates, d.machines, d.relocation_cost) for d in plant.departments]
    assert found == [(2, 3, np.inf), (1, 1, 40), (1, 1, 7)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"routes": ROUTES.replace("X-ray", "Mil")}, "cell C3: unknown department 'Mil'; did you"),
        ({"demand": DEMAND + "Cog,1,2\n"}, "cell A4: unknown product 'Cog'"),
        ({"demand": "Product,2027\nAxle,1\n"}, "no demand for product 'Bolt'"),
        ({"demand": DEMAND.replace("20\n", "-2\n")}, "cell C2: the demand is negative"),
        (
            {"more": "departments: [{name: Mill, capacity: 1}, Saw, X-ray]"},
            "capacity 1 is too little",
        ),
        (
            {"more": "departments: [{name: Mill, process_time: 1}, Saw, X-ray]"},
            "'Saw' has no process",
        ),
        ({"more": "relocation_costs: 5"}, "line 4: .*did you mean 'relocation_cost'"),
        ({"more": "fixed: {Saw: 9}"}, "line 4: fixed.Saw: location must be"),
        ({"more": "fixed: {Saw: 1, Mill: 1}"}, "share location 1"),
        ({"more": "existing_layout: {Saw: 1}"}, "'Mill' needs 1 location"),
        ({"routes": "Product,Route\nAxle,Saw Mill\n", "more": ""}, "separate the steps"),
        (
            {
                "more": "units: {time: min}\nprocess_times: other.csv",
                "other": "Machine,Time,Unit\nSaw,9,s",
            },
            "another unit",
        ),
        (
            {"routes": "Part,Op,Machine,Time,Base quantity\nAxle,1,Saw,9,100\nBolt,1,Mill,5,100"},
            "per piece",
        ),
        ({"more": "format: 2"}, "needs a newer ddflp"),
    ],
)
def test_refusals(change, message, tmp_path):
    with pytest.raises(ddflp.InputError, match=message):
        read(tmp_path, **change)
