"""What jobs get under `--sdm conda`, whose environment has the libraries but not ddflp."""

import os
import subprocess
import sys
from importlib import metadata

import yaml
from support import ROOT

from ddflp_core.sources import PACKAGE
from ddflp_core.study.jobs.conda import pinned_environment
from ddflp_core.study.jobs.launch import Launcher


def test_the_environment_repeats_the_running_one(tmp_path):
    *programs, libraries = yaml.safe_load(
        pinned_environment(ROOT / "environment.yml", tmp_path).read_text()
    )["dependencies"]
    assert "python={}.{}".format(*sys.version_info) in programs
    assert f"numpy=={metadata.version('numpy')}" in libraries["pip"]
    assert f"snakemake[reports]=={metadata.version('snakemake')}" in libraries["pip"]


def test_a_python_without_ddflp_finds_it_and_its_version(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variables = Launcher(tmp_path / "workflow/scripts", in_conda=True).variables
    probe = (
        "import importlib.metadata as m, importlib.util as u, os\n"
        "print(os.path.realpath(u.find_spec('ddflp_core').origin))\n"
        "print(m.version('ddflp'), u.find_spec('numpy'))"
    )
    command = [sys.executable, "-S", "-c", probe]
    found = subprocess.check_output(command, env=os.environ | variables, text=True)
    assert found == f"{PACKAGE / '__init__.py'}\n{metadata.version('ddflp')} None\n"
