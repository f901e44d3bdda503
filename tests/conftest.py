import shutil

import pytest
from support import ROOT

from ddflp_core.cli.main import main


@pytest.fixture
def ddflp(capsys, tmp_path, monkeypatch):
    """Runs a command in a scratch folder that has the examples. Returns what it printed."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")

    def run(*arguments, status=0):
        code = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert code == status, printed.err
        return printed.err if status else printed.out

    return run
