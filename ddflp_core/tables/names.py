"""Names as people type them: case, spacing and the encoding of accents do not count."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from ddflp_core.errors import InputError, suggest

INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


def clean(text: str) -> str:
    """The text without invisible characters and needless spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(INVISIBLE)
    return " ".join(text.split())


@lru_cache(2**14)
def key(name: str) -> str:
    """What two spellings of one name have in common."""
    return unicodedata.normalize("NFKC", clean(name)).casefold()


def natural(name: str) -> list[tuple[int, str]]:
    """A sort key that puts M2 before M10."""
    parts = re.findall(r"[0-9]+|[^0-9]+", key(name))
    return [(len(part) if part[0] in "0123456789" else 10**6, part) for part in parts]


def squeezed(name: str) -> str:
    """The name without accents, spaces and punctuation, except between digits."""
    parted = re.sub(r"(?<=\d)\W+(?=\d)", "_", key(name))
    return re.sub(r"[\W]|(?<!\d)_|_(?!\d)", "", unicodedata.normalize("NFKD", parted))


def nearly_same(one: str, other: str) -> bool:
    """Whether two names are one typing slip apart. Mill 1 and Mill 2, or Bay A and B, are not."""
    short, long = sorted((squeezed(one), squeezed(other)), key=len)
    if short == long:
        return bool(short)
    tags = [re.findall(r"\d+|\b\w{1,2}\b|\b[ivx]+\b", key(name)) for name in (one, other)]
    if len(long) - len(short) > 1 or len(long) < 4 or tags[0] != tags[1]:
        return False
    at = next((i for i, letter in enumerate(short) if letter != long[i]), len(short))
    if len(short) < len(long):
        return short[at:] == long[at + 1 :]
    swapped = short[at : at + 2] == long[at : at + 2][::-1] and short[at + 2 :] == long[at + 2 :]
    return swapped or (4 < len(short) > at + 1 and short[at + 1 :] == long[at + 1 :])


class Names:
    """The names of one kind, in order. An open list takes in any new name that it is asked for."""

    def __init__(self, kind: str, names: Iterable[str] = (), closed: bool = False) -> None:
        self.kind, self.closed = kind, closed
        self.spelling = {key(name): name for name in names}

    def __contains__(self, name: object) -> bool:
        return key(str(name)) in self.spelling

    def __len__(self) -> int:
        return len(self.spelling)

    @property
    def names(self) -> list[str]:
        return list(self.spelling.values())

    def find(self, name: str, place: str) -> str:
        """The name as it was first spelt. `place` begins the error if it is unknown."""
        if self.closed and name not in self:
            raise InputError(f"{place}: unknown {self.kind} {name!r}; {suggest(name, self.names)}")
        return self.spelling.setdefault(key(name), name)

    def add(self, name: str, place: str) -> str:
        """Take in a name that must be new."""
        if name in self:
            raise InputError(f"{place}: {self.kind} {name!r} is given twice")
        return self.spelling.setdefault(key(name), name)
