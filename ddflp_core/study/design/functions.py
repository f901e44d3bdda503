"""The user's own methods and routing rules: finds, fingerprints, loads and calls them."""

import importlib
import inspect
import json
import random
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from ddflp_core.errors import InputError, located, suggest
from ddflp_core.sources import PACKAGE
from ddflp_core.study.config.custom import FunctionKeys
from ddflp_core.study.design.importing import imported

SIGNATURES = {"custom_methods": ("plant", "seed"), "custom_routings": ("load", "candidates")}


class FunctionError(RuntimeError):
    """The user's code raised. The message is its own traceback."""


@dataclass(frozen=True)
class Function:
    """A function as the configuration names it, with a fingerprint of the code that it imports.

    `options` is JSON, in which 5.0 stays unlike 5.
    """

    name: str
    reference: str
    options: str
    code: str


@cache
def _checked(home: Path, key: str, name: str, reference: str, options: str) -> Function:
    with located(f"{key}.{name}"):
        try:
            with _found(reference, options, home) as (function, code):
                _check_signature(function, reference, SIGNATURES[key])
        except FunctionError as error:
            raise InputError(f"{reference} cannot be imported:\n{error}") from None
    return Function(name, reference, options, code)


def checked_function(home: Path, key: str, name: str, keys: FunctionKeys) -> Function:
    """Return the function under a key of SIGNATURES. Refuse one that could not be called."""
    return _checked(home, key, name, keys.function, json.dumps(keys.options, sort_keys=True))


@contextmanager
def _found(reference: str, options: str, home: Path) -> Iterator[tuple[partial[Any], str]]:
    """Yield the function with its options, and the fingerprint of its code."""
    path, _, name = reference.rpartition(":")
    if not (file := (home / path).absolute()).is_file():
        raise InputError(f"there is no file {file}; paths are from the study's folder")
    with imported(file, home, guarded(importlib.import_module)) as (module, code):
        if not callable(function := getattr(module, name, None)):
            names = [key for key, value in vars(module).items() if inspect.isfunction(value)]
            raise InputError(f"{file} has no function {name!r}; {suggest(name, names)}")
        yield partial(function, **json.loads(options)), code


def _check_signature(function: partial[Any], reference: str, given: tuple[str, ...]) -> None:
    signature = inspect.signature(function.func)
    try:
        signature.bind(*given, **function.keywords)
    except TypeError as error:
        call = ", ".join([*given, *(f"{option}=…" for option in function.keywords)])
        raise InputError(
            f"{reference}{signature} cannot be called with ({call}): {error}"
        ) from None


@contextmanager
def loaded(function: Function, home: Path) -> Iterator[partial[Any]]:
    """Yield the function with its options. Refuse it if its code is no longer that of the run."""
    with _found(function.reference, function.options, home) as (found, code):
        if code != function.code:
            raise InputError(f"{function.reference}: was edited during the run; start it again")
        yield found


def guarded(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return the function, but so that whatever it raises is a FunctionError."""

    def call(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except (Exception, SystemExit) as error:
            raise FunctionError(_own_traceback(error)) from None

    return call


def _own_traceback(error: BaseException) -> str:
    """Return the traceback from the first frame that is the user's."""
    report = traceback.TracebackException.from_exception(error)
    callers = str(PACKAGE), str(Path(importlib.__file__).parent), "<frozen"
    while report.stack and report.stack[0].filename.startswith(callers):
        del report.stack[0]
    return "".join(report.format()).rstrip()


@contextmanager
def blamed(function: Function, kind: str, where: str) -> Iterator[None]:
    """Name the function and the problem in an error of the block."""
    try:
        yield
    except FunctionError as error:
        raise InputError(f"the {kind} {function.name!r} failed on {where}:\n{error}") from None
    except InputError as error:
        raise InputError(f"the {kind} {function.name!r} is refused on {where}: {error}") from None


def seed_global_generators(seed: int) -> None:
    """Make a function that draws from them repeatable, whatever ran before it in its job."""
    random.seed(seed)
    np.random.seed(seed % 2**32)  # noqa: NPY002
