"""A function's fingerprint follows all the user's code that it imports, or it is refused."""

import pytest

from ddflp_core.errors import InputError
from ddflp_core.study.config.custom import FunctionKeys
from ddflp_core.study.design import functions

ADDS_LIB = "import sys, pathlib\nsys.path.append(str(pathlib.Path(__file__).parents[1] / 'lib'))"
BY_NAME = "import importlib; helper = importlib.import_module('helper')"


def write(file, text):
    file.parent.mkdir(exist_ok=True)
    file.write_text(text)


def checked(home, reference="mine/main.py:solve"):
    functions._checked.cache_clear()
    keys = FunctionKeys(function=reference)
    return functions.checked_function(home, "custom_methods", "mine", keys)


def study_with(home, top, inside, folder):
    body = f"    {inside}\n    helper.calls += 1\n    return helper.calls\n"
    write(home / "mine/main.py", f"{top}\n\ndef solve(plant, seed):\n{body}")
    write(home / folder / "helper.py", "calls = 0\n")


@pytest.mark.parametrize(
    ("top", "inside", "folder"),
    [
        ("import helper", "", "mine"),
        ("", "import helper", "."),
        ("from . import helper", "", "mine"),
        ("from lib import helper", "", "lib"),
        (f"{ADDS_LIB}\nimport helper", "", "lib"),
        (ADDS_LIB, "import helper", "lib"),
        (BY_NAME, "", "mine"),
    ],
)
def test_an_edit_to_a_helper_is_seen_and_its_state_is_forgotten(top, inside, folder, tmp_path):
    study_with(tmp_path, top, inside, folder)
    function = checked(tmp_path)
    for _ in range(2):
        with functions.loaded(function, tmp_path) as solve:
            assert solve(None, 0) == 1
    write(tmp_path / folder / "other.py", "unused = 1\n")
    assert checked(tmp_path) == function
    write(tmp_path / folder / "helper.py", "calls = 5\n")
    assert checked(tmp_path) != function
    with pytest.raises(InputError, match="was edited"), functions.loaded(function, tmp_path):
        pass


def test_an_import_that_shows_only_as_it_runs_is_refused(tmp_path):
    study_with(tmp_path, "", BY_NAME, "mine")
    with (
        pytest.raises(InputError, match=r"helper\.py only as it runs"),
        functions.loaded(checked(tmp_path), tmp_path) as solve,
    ):
        solve(None, 0)


def test_a_library_may_be_imported_as_it_runs(tmp_path):
    study_with(tmp_path, "import helper", "import wave, scipy.ndimage", "mine")
    with functions.loaded(checked(tmp_path), tmp_path) as solve:
        assert solve(None, 0) == 1


@pytest.mark.parametrize(
    ("text", "reference", "message"),
    [
        ("def solve(plant): ...", "main.py:solve", r"solve\(plant\) cannot be called with"),
        ("def solve(plant, seed, k): ...", "main.py:solve", "missing a required argument: 'k'"),
        ("def solve(:", "main.py:solve", "cannot be imported.*SyntaxError"),
        ("", "mian.py:solve", "there is no file .*mian.py"),
    ],
)
def test_a_function_that_cannot_be_called_is_refused(text, reference, message, tmp_path):
    write(tmp_path / "main.py", text)
    with pytest.raises(InputError, match=f"(?s)custom_methods.mine: .*{message}"):
        checked(tmp_path, reference)
