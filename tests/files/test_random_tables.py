"""A table is read rightly, or refused with lines that all work and of which one is right."""

import pytest
from random_tables import GENERATORS, cases, said_by
from tables import outcomes

from ddflp_core.plantfile.pinning import pin_plant
from ddflp_core.plantfile.plant import read_plant


@pytest.mark.parametrize("start", [0, 200])
@pytest.mark.parametrize("generator", GENERATORS)
def test_no_table_is_misread_and_few_are_refused(generator, start, tmp_path):
    read = 0
    for case in cases(generator, range(start, start + 200)):
        found, was_read = outcomes(case, tmp_path)
        assert case.truth in found, case.text
        read += was_read
    assert read > 160


@pytest.mark.parametrize("generator", GENERATORS)
def test_a_pinned_plant_is_the_same_and_needs_no_detection(generator, tmp_path, monkeypatch):
    pinned = tmp_path / "elsewhere" / "pinned.yaml"
    pinned.parent.mkdir()
    read = [case for case in cases(generator, range(40)) if outcomes(case, tmp_path)[1]]
    assert len(read) > 25
    for case in read:
        outcomes(case, tmp_path)
        pinned.write_text(pin_plant(tmp_path / "plant.yaml", pinned, print)[1], encoding="utf-8")
        with monkeypatch.context() as patch:
            patch.delattr("ddflp_core.plantfile.context.detect")
            assert said_by(read_plant(pinned), case.key) == case.truth, case.text
