"""Errors that are shown to the user as a message, without a traceback."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

LEAST_LIKENESS = 0.7  # from 0 to 1, of a known name that is offered for a mistyped one
MOST_ALLOWED_SHOWN = 24


class InputError(ValueError):
    """A file or an option is wrong. The message names the place and the cause."""


class InputWarning(UserWarning):
    """An input is doubtful, but can be used. The message names the place and the doubt."""


class SolverError(RuntimeError):
    """The LP solver failed, or returned flows that break the constraints."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the place before the message of an InputError from code that does not know it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def suggest(word: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown name: the likely one, or the allowed ones."""
    names = list(known)
    folded = {name.casefold(): name for name in names}
    if close := difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=LEAST_LIKENESS):
        return f"did you mean {folded[close[0]]!r}?"
    if len(names) > MOST_ALLOWED_SHOWN:
        names = [*names[:MOST_ALLOWED_SHOWN], "…"]
    return "allowed: " + ", ".join(names)


def listed(names: Iterable[str], most: int = 12) -> str:
    """Return the first `most` names with commas between them, and how many more there are."""
    names = list(names)
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown
