import shutil

import pytest
from support import ROOT, SHARED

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


@pytest.fixture
def checker(monkeypatch):
    """The independent checker's module."""
    if not SHARED.is_dir():
        pytest.skip("needs the folder ../shared")
    monkeypatch.syspath_prepend(SHARED / "tools")
    import check_plan

    return check_plan
