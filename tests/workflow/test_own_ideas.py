"""The user's own method, routing rule and plants, through the real Snakemake."""

import re
import shutil

import numpy as np
import polars as pl
import pytest
import yaml
from scipy import stats
from study_folder import StudyFolder, work
from support import ROOT

SHUFFLE = re.search(r"```python\n(.*?)```", (ROOT / "docs/own_ideas.md").read_text(), re.S)[1]


def folder_for(parent, example):
    """The example's own keys, at the size of the tiny study."""
    study = StudyFolder(parent)
    shutil.copytree(ROOT / "examples", study.path / "examples", dirs_exist_ok=True)
    keys = yaml.safe_load((ROOT / f"examples/research/{example}.yaml").read_text())
    del keys["results_dir"]
    study.settings = keys | study.settings
    (study.path / "mine").mkdir()
    return study


def test_a_method_is_compared_and_an_edit_reruns_its_work_alone(tmp_path):
    study = folder_for(tmp_path, "method")
    study.run("results/tables/method_comparison.csv", "results/figures/method_comparison.png")
    table = pl.read_csv(study.results / "tables/method_comparison.csv")
    assert set(table.select("method", "capacity").rows()) == {
        ("auto", "machines"),
        ("craft", "peak"),
    }
    assert table["cpu_seconds"].min() > 0
    wip = study.table().pivot("method", index="problem", values="wip", aggregate_function="mean")
    ratios = (wip["craft"] / wip["dsalab"]).log()
    interval = stats.ttest_1samp(ratios, 0).confidence_interval()
    row = table.filter(method="craft", measure="wip").select("low", "high").row(0)
    assert row == pytest.approx(100 * np.expm1(interval), abs=1e-3)

    (study.path / "mine/helper.py").write_text(SHUFFLE)
    (study.path / "mine/main.py").write_text(
        "import helper\n\ndef solve(plant, seed, shift=0):\n"
        "    return helper.solve(plant, seed + shift)\n"
    )

    def with_shift(shift):
        mine = {"function": "mine/main.py:solve", "options": {"shift": shift}}
        study.settings["custom_methods"]["mine"] = mine
        assert study.cases_of("simulate", methods=["dsalab", "auto", "craft", "mine"]) == (1, 1)
        return study.table().filter(method="mine")

    first, shifted = with_shift(0), with_shift(1)
    (study.path / "mine/helper.py").write_text(SHUFFLE.replace("(seed)", "(seed - 1)"))
    study.run("simulate")
    assert study.table().filter(method="mine").equals(first) and not shifted.equals(first)


def test_a_failing_method_is_named_and_the_others_are_kept(tmp_path):
    study = folder_for(tmp_path, "method")
    (study.path / "mine/bad.py").write_text(
        "def raises(plant, seed):\n    return 1 / 0\n\n"
        "def piles(plant, seed):\n    return {name: [0, 1] for name in plant.department_names}\n"
    )
    own = {name: f"mine/bad.py:{name}" for name in ("raises", "piles")}
    output = study.run("solve", custom_methods=own, methods=[*own, "dsalab"], fails=True)
    assert "the method 'raises' failed on problem 1 of" in output
    assert re.search(r'bad.py", line 2, in raises\s+return 1 / 0', output)
    assert re.search("the method 'piles' is refused on problem 1 of .*share location", output)
    assert work(study.run("solve", methods=["dsalab"])) == (0, 0)

    own["piles"] = "mine/bad.py:pile"
    output = study.run("solve", methods=[*own, "dsalab"], fails=True)
    assert "has no function 'pile'" in output and work(output) == (0, 0)


def test_a_method_is_in_the_benchmark(tmp_path):
    study = folder_for(tmp_path, "method")
    (study.path / "mine/three.dat").write_text("3\n0 1 2\n1 0 1\n2 1 0\n0 0 9\n0 0 1\n9 1 0\n")
    section = {"instances": "mine", "seeds": 1, "methods": ["exact", "craft"]}
    study.run("benchmark", benchmark=section)
    runs = pl.read_parquet(study.results / "benchmark.parquet")
    assert dict(runs.select("method", "cost").rows()) == {"exact": 20, "craft": 20}


def test_a_rule_runs_on_salabim_and_its_state_does_not_outlive_a_replication(tmp_path):
    study = folder_for(tmp_path, "routing")
    (study.path / "mine/turns.py").write_text(
        "import itertools\nturn = itertools.count()\n\n"
        "def choose(load, candidates):\n    return candidates[next(turn) % len(candidates)]\n"
    )
    study.settings["custom_routings"]["turns"] = "mine/turns.py:choose"
    study.settings["routing"].append("turns")
    assert study.run("results/figures/factor_routing.png").count("use salabim") == 1
    runs = study.table()
    assert runs.group_by("routing").agg(pl.col("wip").mean())["wip"].n_unique() == 4
    shutil.rmtree(study.results)
    study.run("simulate", routing="turns", problems_per_job=1)
    assert study.table()["wip"].equals(runs.filter(routing="turns")["wip"])


def test_a_study_of_two_plants(tmp_path):
    study = folder_for(tmp_path, "plants")
    study.settings["plants"]["charts"] = "examples/charts/plant.yaml"
    assert "'charts' is not simulated" in study.run(search_effort=0.02)
    figures = {file.stem for file in study.results.glob("figures/*.png")}
    assert figures == {"wip_vs_cost", "factor_effects", "factor_routing"}
    assert set(study.table("solutions")["plant"]) == {"bays", "hall", "charts"}
    runs = study.table()
    assert set(runs["plant"]) == {"bays", "hall"} and runs["demand"].is_null().all()

    file = study.path / "examples/hall/plant.yaml"
    file.write_text(file.read_text() + "\n# A comment changes no data.\n")
    table = study.path / "examples/routes/demand.csv"
    table.write_text(re.sub(r"\d+\s*$", "1\n", table.read_text()))
    assert study.cases_of("simulate") == (1, 2)
    assert study.table().filter(plant="hall").equals(runs.filter(plant="hall"))
    assert not study.table().equals(runs)
    assert re.search("hall.*dsalab|dsalab.*hall", study.run(methods=["dsalab"], fails=True))
