"""Names as people type them: case, spacing and the encoding of accents do not count."""

import re
import unicodedata
from collections.abc import Iterable

from ddflp_core.errors import InputError, suggest

INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


def clean(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).translate(INVISIBLE).split())


def key(name: str) -> str:
    return unicodedata.normalize("NFKC", clean(name)).casefold()


def natural(name: str) -> list[tuple[int, str]]:
    """Sorts M2 before M10."""
    parts = re.findall(r"[0-9]+|[^0-9]+", key(name))
    return [(len(part) if part[0] in "0123456789" else 10**6, part) for part in parts]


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
        if self.closed and name not in self:
            raise InputError(f"{place}: unknown {self.kind} {name!r}; {suggest(name, self.names)}")
        return self.spelling.setdefault(key(name), name)

    def add(self, name: str, place: str) -> str:
        if name in self:
            raise InputError(f"{place}: {self.kind} {name!r} is given twice")
        return self.spelling.setdefault(key(name), name)
