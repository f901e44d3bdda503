"""A tiny study, run by the real Snakemake in a folder with a space in its path."""

import json
import os
import shutil
import subprocess
import sys

import polars as pl
import pytest
from support import ROOT

from ddflp_core.files.provenance import recorded
from ddflp_core.sources import copy_workflow

TINY = {
    "problems": 2,
    "replications": 2,
    "search_effort": 0.002,
    "engine": "native",
    "flow_solver": "highs",
    "relocation_cost": [15],
    "demand": [40],
    "mix": ["ML1"],
    "duplication": [2],
}

spawns_snakemake = pytest.mark.skipif(
    " " in sys.executable, reason="Snakemake cannot start itself from a path with a space"
)


class StudyFolder:
    def __init__(self, parent, own_source=False):
        self.path, self.settings = parent / "my study", dict(TINY)
        self.results = self.path / "results"
        copy_workflow(ROOT, self.path)
        if own_source:
            shutil.copytree(ROOT / "ddflp_core", self.path / "ddflp_core")

    def copied(self, parent, *left_out):
        """Its results in a fresh study folder, with every file newer than those made from it."""
        copy = StudyFolder(parent)
        copy.settings = dict(self.settings)
        shutil.copytree(self.results, copy.results, ignore=shutil.ignore_patterns(*left_out))
        files = sorted(copy.results.rglob("*.*"), key=lambda file: -file.stat().st_mtime_ns)
        for number, file in enumerate(files):
            os.utime(file, (1e9 + number, 1e9 + number))
        return copy

    def start(self, *arguments, env=None, preexec_fn=None, **changes):
        self.settings |= changes
        (self.path / "tiny.yaml").write_text(json.dumps(self.settings))
        return subprocess.Popen(
            [
                sys.executable,
                "-m",
                "snakemake",
                "--cores",
                "1",
                "--configfile",
                "tiny.yaml",
                "--nocolor",
                *arguments,
            ],
            cwd=self.path,
            env=os.environ | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            preexec_fn=preexec_fn,
        )

    def run(self, *arguments, fails=False, **options):
        process = self.start(*arguments, **options)
        output = process.communicate()[0]
        assert bool(process.returncode) == fails, output
        return output

    def parts(self, kind="*"):
        return {
            f: f.stat().st_mtime_ns for f in self.path.glob(f"results/parts/{kind}/*/*.parquet")
        }

    def part(self, kind, level):
        (found,) = (file for file in self.parts(kind) if level in file.parent.name)
        return found

    def cases_of(self, *arguments, **changes):
        """Runs the study. Returns how many cases it solved, and how many it simulated."""
        before = self.parts()
        self.run(*arguments, **changes)
        return tuple(
            sum(
                len(recorded(file)["pieces"])
                for file, _ in self.parts(kind).items() - before.items()
            )
            for kind in ("plans", "replications")
        )

    def table(self, name="replications"):
        table = pl.read_parquet(self.path / f"results/{name}.parquet")
        return table.drop("seconds", "cpu_seconds", strict=False)


def jobs(output, rule):
    return output.count(f"rule {rule}:\n")


def work(output):
    return jobs(output, "solve_batch"), jobs(output, "simulate_batch")
