"""Labels that name periods, and the order in which those run."""

import itertools
import re
from collections.abc import Sequence

from ddflp_core.detect.headings import VOCABULARY, fold, says
from ddflp_core.tables.names import key

MONTH = {
    name: k + 1 for k, names in enumerate(VOCABULARY["months"]) for name in fold(names).split()
}
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
Key = tuple[int, ...]


def _parse(label: str) -> tuple[str, Key]:
    """The label's wording, with # for each number and @ for a month, and those numbers."""
    tokens = re.findall(r"\d+|[^\W\d_]+", fold(label))
    if any(len(token) == 4 and token.isdecimal() for token in tokens):
        tokens = [token for token in tokens if not says(token, "outlook")]
    shape, numbers = [], []
    for token in tokens:
        if token.isdecimal() or token in ROMAN:
            numbers.append(ROMAN.get(token) or int(token[:18]))
            shape.append("year#" if len(token) == 4 and 1900 < numbers[-1] < 2200 else "#")
        elif token in MONTH:
            numbers.append(MONTH[token])
            shape.append("@")
        else:
            shape.append(token)
    return " ".join(shape), tuple(numbers)


def family(label: str) -> str | None:
    """What the labels of one run of periods share. None for a label that names no period."""
    shape, numbers = _parse(re.sub(r"[(\[].*", "", label))
    if says(shape, "period_in_words"):
        return "words"
    others = (word for word in shape.split() if word not in ("#", "year#", "@"))
    return shape if numbers and all(says(w, "beside_a_period") for w in others) else None


def has_twins(labels: Sequence[str]) -> bool:
    """Whether two labels differ but name one time, as 2027 Actual and 2027 Budget do."""
    return len({_parse(re.sub(r"[(\[].*", "", label)) for label in labels}) < len(set(labels))


def is_dated(labels: Sequence[str]) -> bool:
    """Whether the labels themselves say in which order they run."""
    shapes, numbers = zip(*map(_parse, labels), strict=True)
    return len(set(shapes)) == 1 and bool(numbers[0]) and len(set(numbers)) == len(labels)


def time_orders(labels: Sequence[str], stated: Sequence[str] = ()) -> list[list[int]]:
    """Each order in which the labels may run, as their indices. `stated` names may settle it."""
    given, keys = list(range(len(labels))), list(map(key, labels))
    if len(set(keys)) == len(keys) and sorted(map(key, stated)) == sorted(keys):
        return [[keys.index(key(name)) for name in stated]]
    if len(labels) < 2 or not is_dated(labels):
        return [given]
    shape, numbers = _parse(labels[0])[0].split(), [_parse(label)[1] for label in labels]
    if len(numbers[0]) == 1:
        orders = _cyclic_orders([number for (number,) in numbers], shape)
    else:
        orders = [
            sorted(given, key=lambda i: [numbers[i][k] for k in weights])
            for weights in _significance(shape, numbers)
        ]
        orders = [given] if given in orders else orders
    return [order for index, order in enumerate(orders) if order not in orders[:index]]


def _significance(shape: list[str], numbers: list[Key]) -> list[Key]:
    """The ways to rank a label's numbers: 03/04/2027 may give the day first, or the month."""
    marks = [word for word in shape if word in ("#", "year#", "@")]
    places = tuple(range(len(marks)))
    if marks[0] == "year#":
        return [places]
    if len(marks) == 2:
        return [(1, 0)] if marks[1] == "year#" else [(0, 1), (1, 0)]
    dates = [(2, 1, 0), (2, 0, 1)]  # the places of year, month and day
    if "year#" not in marks:
        dates.append((0, 1, 2))
    possible = [
        date + places[3:]
        for date in dates
        if all(n[date[1]] <= 12 for n in numbers) and "@" not in (marks[date[0]], marks[date[2]])
    ]
    return possible or [places]


def _cyclic_orders(numbers: list[int], shape: list[str]) -> list[list[int]]:
    """The orders of months, weeks or quarters without a year, which may run over its end."""
    given = list(range(len(numbers)))
    rising = sorted(given, key=numbers.__getitem__)
    least, most = min(numbers), max(numbers)
    cycle = 12 if "@" in shape else 4 if {"q", "quarter", "qtr"} & set(shape) else None
    cycle = cycle or (most if most in (12, 52, 53) and least == 1 else None)
    if not cycle or most > cycle or most - least + 1 == len(numbers) < cycle:
        return [rising]
    if given == rising and not (least == 1 and most == cycle > 4 and _gaps(numbers) == 1):
        return [rising]
    if all((b - a) % cycle == 1 for a, b in itertools.pairwise(numbers)):
        return [rising, given] if len(numbers) == cycle == 4 else [given]
    gaps = [numbers[b] - numbers[a] for a, b in itertools.pairwise(rising)]
    if max(gaps) <= least + cycle - most:
        return [rising]
    turn = gaps.index(max(gaps)) + 1
    return [rising, rising[turn:] + rising[:turn]]


def _gaps(numbers: list[int]) -> int:
    return sum(b - a > 1 for a, b in itertools.pairwise(sorted(numbers)))
