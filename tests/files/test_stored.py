"""Files in tests/formats were written by format 1 and must open in every later release."""

import json
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal
from support import ROOT

import ddflp_core as ddflp
from ddflp_core.files.atomic import replacing
from ddflp_core.files.results import read_provenance, read_results
from ddflp_core.study.results import Results
from ddflp_core.study.tables.registry import make_table

STORED = ROOT / "tests/formats"


def test_format_1_opens_whole(tmp_path):
    plant = ddflp.read(STORED / "plant_1.yaml")
    ddflp.write_plan(tmp_path / "plan.json", plant, ddflp.read_plan(STORED / "plan_1.json", plant))
    written, stored = (
        json.loads(f.read_text()) for f in (tmp_path / "plan.json", STORED / "plan_1.json")
    )
    assert written == stored
    assert read_provenance(STORED / "runs_1.parquet")["format"] == 1
    assert read_results(STORED / "runs_1.parquet").equals(
        pl.read_parquet(STORED / "runs_1.parquet")
    )


@pytest.mark.parametrize(
    ("name", "prefix", "version"),
    [("hall", "", 2), ("new_hall", "", 3), ("purchase", "purchase_", 3), ("rated", "rated_", 3)],
)
def test_a_plant_and_its_later_plan_open_whole(name, prefix, version, tmp_path):
    plant, path = ddflp.read(STORED / f"{name}_1.yaml"), STORED / f"{prefix}plan_{version}.json"
    ddflp.write_plan(tmp_path / "plan.json", plant, ddflp.read_plan(path, plant))
    written, stored = (json.loads(f.read_text()) for f in (tmp_path / "plan.json", path))
    assert written == stored
    assert stored["format"] == version


def test_a_plan_and_runs_from_before_aisles_were_joined_open_with_a_note(tmp_path, capsys):
    plant = ddflp.read(STORED / "touching_aisles_1.yaml")
    plan = ddflp.read_plan(STORED / "touching_aisles_plan_2.json", plant)
    assert "corrected from 15,800.00 to 2,200.00" in capsys.readouterr().err
    assert plan.cost.total == plan.initial_cost.total == 2200
    runs = read_results(STORED / "touching_aisles_runs_1.parquet")
    ddflp.write_report(tmp_path / "report.html", plant, plan, runs)
    assert "before touching aisles were joined" in (tmp_path / "report.html").read_text()


def test_no_other_wrong_cost_is_corrected(tmp_path):
    text = (STORED / "touching_aisles_plan_2.json").read_text().replace("15800", "15700")
    (tmp_path / "plan.json").write_text(text)
    with pytest.raises(ddflp.InputError, match=r"the plan says 15,700\.00"):
        ddflp.read_plan(tmp_path / "plan.json", ddflp.read(STORED / "touching_aisles_1.yaml"))


def test_a_study_with_a_further_factor_still_gives_its_table():
    results = Results(
        [STORED / f"factor_study_1/{name}.parquet" for name in ("solutions", "replications")]
    )
    stored = pl.read_csv(STORED / "factor_study_1/factor_transporters_count.csv")
    assert_frame_equal(make_table("factor_transporters_count", results), stored, check_dtypes=False)


def test_a_study_of_format_1_still_gives_its_table():
    results = Results(
        [STORED / f"study_1/{name}.parquet" for name in ("solutions", "replications")]
    )
    stored = pl.read_csv(STORED / "study_1/simulation_results.csv")
    assert_frame_equal(make_table("simulation_results", results), stored, check_dtypes=False)
    assert len(make_table("solver_results", results)) == 4


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda plan: plan["flows"].pop(), "not conserved"),
        (lambda plan: plan["layouts"].pop(), "layouts: the plant needs 8"),
        (lambda plan: plan["layouts"][0].update(A=plan["layouts"][0]["B"]), "share location"),
        (lambda plan: plan["cost"].update(full_travel=1), "cost.full_travel"),
        (lambda plan: plan.update(format=4), "newer ddflp"),
    ],
)
def test_a_plan_is_checked_when_loaded(spoil, message, tmp_path):
    spoil(plan := json.loads((STORED / "plan_1.json").read_text()))
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    with pytest.raises(ddflp.InputError, match=message):
        ddflp.read_plan(tmp_path / "plan.json", ddflp.read(STORED / "plant_1.yaml"))


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (path := tmp_path / "plan.json").write_text("old")
    with pytest.raises(OSError, match="No space"), replacing(path) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [Path.read_text(file) for file in tmp_path.iterdir()] == ["old"]


def test_qaplib_counts_the_diagonal_and_both_directions(tmp_path):
    (tmp_path / "q.dat").write_text("2\n\n1 2\n3 4\n\n50 6\n7 8\n")
    assert ddflp.solve(ddflp.read(tmp_path / "q.dat")).cost.total == 50 + 2 * 6 + 3 * 7 + 4 * 8
