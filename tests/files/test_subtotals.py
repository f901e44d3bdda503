"""Repeated pairs add up, but no load counts twice."""

import pytest
from tables import advice, meaning, read

from ddflp_core.errors import InputError

FLOWS = {("Saw", "Mill"): 11, ("Saw", "Pack"): 3, ("Mill", "Pack"): 7}
BY_PRODUCT = "From,To,Product,Qty\nSaw,Mill,P1,5\nSaw,Mill,P2,6\nSaw,Pack,P1,3\nMill,Pack,P1,7\n"
BY_PAIR = "From,To,Qty\nSaw,Mill,11\nSaw,Pack,3\nMill,Pack,7\n"


def flows(folder, text, **keys):
    return meaning(read(folder, {"flows": "t.csv"} | keys, t=text))


def offered(folder, text):
    with pytest.raises(InputError) as error:
        flows(folder, text)
    return [flows(folder, text, flows=[line]) for line in advice(error.value)]


@pytest.mark.parametrize("word", ["Total", "All", "(All)", "All products", "Summe", "Subtotal"])
def test_subtotal_in_an_unused_column_is_left_out(tmp_path, word):
    text = BY_PRODUCT + f"Saw,Mill,{word},11\nMill,Pack,{word},7\n"
    assert flows(tmp_path, text) == [FLOWS]


def test_subtotals_of_each_end_are_left_out(tmp_path):
    text = BY_PAIR + "Saw,All,14\nMill,All,7\nAll,Mill,11\nAll,Pack,10\nAll,All,21\n"
    assert flows(tmp_path, text) == [FLOWS]


def test_subtotals_are_by_period(tmp_path):
    rows = "2027,P1,5", "2027,P2,6", "2027,All,11", "2028,All,4"
    text = "From,To,Year,Product,Qty\n" + "".join(f"Saw,Mill,{row}\n" for row in rows)
    assert flows(tmp_path, text) == [{("Saw", "Mill"): 11}, {("Saw", "Mill"): 4}]


def test_a_pair_that_has_only_a_total_keeps_it(tmp_path):
    assert flows(tmp_path, BY_PRODUCT + "Pack,Saw,All,2\n") == [FLOWS | {("Pack", "Saw"): 2}]


def test_a_subtotal_that_is_off_is_asked_about(tmp_path):
    with_it = FLOWS | {("Saw", "Mill"): 13}
    assert offered(tmp_path, BY_PRODUCT + "Saw,Mill,All,2\n") == [[FLOWS], [with_it]]


def test_a_declared_department_is_no_subtotal(tmp_path):
    found = flows(tmp_path, BY_PAIR + "Mill,All,7\n", departments=["Saw", "Mill", "Pack", "All"])
    assert found == [FLOWS | {("Mill", "All"): 7}]


def test_scenarios_of_one_pair_are_offered_each_and_together(tmp_path):
    text = "From,To,Version,Qty\nSaw,Mill,Plan,5\nSaw,Mill,Actual,6\n"
    assert offered(tmp_path, text) == [[{("Saw", "Mill"): loads}] for loads in (5, 6, 11)]


def test_scenarios_of_different_periods_are_read(tmp_path):
    text = "From,To,Year,Version,Qty\nSaw,Mill,2026,Actual,6\nSaw,Mill,2027,Plan,5\n"
    assert flows(tmp_path, text) == [{("Saw", "Mill"): 6}, {("Saw", "Mill"): 5}]
