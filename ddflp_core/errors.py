"""Errors that are shown to the user as a message, without a traceback."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file or an option is wrong. The message names the place and the cause."""


class SolverError(RuntimeError):
    """The LP solver failed, or returned flows that break the constraints."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Puts the place before the message of an InputError from code that does not know it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the likely one, or else the allowed ones."""
    names = list(known)
    folded = {name.casefold(): name for name in names}
    if close := difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=0.7):
        return f"did you mean {folded[close[0]]!r}?"
    return "allowed: " + ", ".join(names[:24]) + (", …" if len(names) > 24 else "")


def listed(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")
