from dataclasses import replace
from pathlib import Path

import pytest
from support import random_routes

import ddflp_core as ddflp
from ddflp_core.model.checks import check_plant
from ddflp_core.model.limits import LIMITS, check_limit
from ddflp_core.model.plant import Product

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize("what", LIMITS)
def test_every_limit_is_inclusive_and_its_refusal_has_a_remedy(what):
    check_limit(what, LIMITS[what])
    with pytest.raises(ddflp.InputError, match=r"too large: .* To get below it, \w+ \w+"):
        check_limit(what, LIMITS[what] + 1)


def test_a_grid_with_too_many_cells_is_pointed_to_larger_cells_or_a_hall():
    with pytest.raises(ddflp.InputError, match=r"1,025 locations; .* larger cells, .* a hall"):
        ddflp.read(CASES / "15-size-refusal-without-remedy/plant.yaml")


def test_too_long_a_route_is_refused_by_its_product():
    plant = replace(random_routes(0), products=(Product("Wafer", (0, 1) * 500 + (0,), (1,)),))
    with pytest.raises(ddflp.InputError, match=r"'Wafer': too large: 1,001 steps .* split the"):
        check_plant(plant)


@pytest.mark.parametrize("function", [ddflp.simulate, ddflp.compare])
def test_too_many_replications_are_refused_with_a_remedy(function):
    plant = random_routes(0)
    with pytest.raises(ddflp.InputError, match=r"replications: too large: .* run fewer"):
        function(plant, ddflp.solve(plant, moves=1), replications=100_001)
