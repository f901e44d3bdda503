"""The keys by which a study takes in its user's own functions and plants."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from ddflp_core.parsing.schema import Name, Section, refuse
from ddflp_core.parsing.yaml_file import Unquoted


def file_name_part(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,39}", name):
        raise refuse(f"{name!r} goes into file names: use up to 40 letters, digits, _, . and -")
    return name


def _reference(text: str) -> str:
    path, _, name = text.strip().replace("\\", "/").rpartition(":")
    if not (path.endswith(".py") and name.isidentifier()):
        raise refuse(f"must be a file and a function, as in mine/greedy.py:solve, not {text!r:.60}")
    return f"{path}:{name}"


def _typed(value: Any) -> Any:
    """Text without quotation marks is a number, true or false if it reads as one."""
    if isinstance(value, dict):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_typed, value))
    if not isinstance(value, Unquoted):
        return value
    if re.fullmatch(r"[+-]?[0-9]+", value):
        return int(value)
    if re.fullmatch(r"[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|\.?inf)", value, re.I):
        return float(value.lower().replace(".inf", "inf"))
    return {"true": True, "false": False}.get(value.lower(), str(value))


OwnName = Annotated[Name, AfterValidator(file_name_part)]


class FunctionKeys(Section):
    shorthand = "function"
    function: Annotated[str, AfterValidator(_reference)]
    options: Annotated[dict[str, Any], BeforeValidator(lambda given: _typed(given or {}))] = {}
