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
    with pytest.raises(InputError, match="where this square begins") as refusal:
        read(tmp_path, FLOWS, flows=text)
    plants = [
        read(tmp_path, {"flows": FLOWS["flows"] | line}, flows=text)
        for line in advice(refusal.value)
    ]
    assert sorted(len(plant.departments) for plant in plants) == [4, 5]


def test_a_piece_is_not_taken_for_the_square(tmp_path):
    with pytest.raises(InputError, match="goes on in cell C1"):
        read(tmp_path, FLOWS, flows=",,9,,\n,,,,\n,39,,,1\n,,1,,\n36,25,,,\n\nShifts,2")


def test_a_blank_row_in_a_full_square_is_left_out(tmp_path):
    plant = read(tmp_path, FLOWS, flows="0,5,7,0\n1,0,9,3\n\n2,0,0,11\n13,0,0,0")
    assert plant.charts[0].tolist() == [[0, 5, 7, 0], [1, 0, 9, 3], [2, 0, 0, 11], [13, 0, 0, 0]]
