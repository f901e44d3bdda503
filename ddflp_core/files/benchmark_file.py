"""The benchmark formats: .dflp, and QAPLIB's, under any suffix."""

import itertools
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ddflp_core.errors import InputError, located
from ddflp_core.model.arrays import Floats
from ddflp_core.model.floor import Floor
from ddflp_core.model.limits import LARGEST_NUMBER, check_size
from ddflp_core.model.plant import Department, Plant
from ddflp_core.parsing.text import read_text

SUFFIXES = ".dflp", ".dat", ".qap"


def is_benchmark(path: Path) -> bool:
    """By its suffix, or by a start that no plant file has."""
    if path.suffix.lower() in (*SUFFIXES, ".yaml", ".yml") or not path.is_file():
        return path.suffix.lower() in SUFFIXES
    return bool(re.match(r"\s*\d+\s+\d", read_text(path)))


def chart_plant(distances: Floats, charts: Floats, rates: Floats) -> Plant:
    """The classic problem: numbered departments, fixed flows and no empty travel."""
    departments = (Department(str(i + 1), relocation_cost=r) for i, r in enumerate(rates.tolist()))
    return Plant(Floor(distances), tuple(departments), charts=charts, empty_travel=False)


def read_benchmark(path: Path, note: Callable[[str], None] = lambda _: None) -> Plant:
    text, suffix = read_text(path), path.suffix.lower()
    head = _numbers(path, text, text.split(maxsplit=2)[: 2 if suffix == ".dflp" else 1])
    if len(head) <= (suffix == ".dflp") or (head < 1).any() or (head != np.floor(head)).any():
        what = "numbers of departments and periods" if suffix == ".dflp" else "size"
        raise InputError(f"{path}, line 1: must start with the {what}, whole and at least 1")
    n = int(head[0])
    with located(path):
        check_size(n, n, int(head[1]) if len(head) > 1 else 1)
    numbers = _numbers(path, text, text.split())
    periods = int(numbers[1]) if len(numbers) > 1 else 0
    expected = n + (periods + 1) * n * n
    if suffix == ".dflp" or (suffix not in SUFFIXES and periods and len(numbers) == expected + 2):
        if len(numbers) != expected + 2:
            raise _miscounted(path, n, periods, expected, len(numbers) - 2)
        with located(path):
            check_size(n, n, periods)
        matrices = numbers[2 + n :].reshape(-1, n, n)
        return chart_plant(matrices[0], matrices[1:], numbers[2 : 2 + n])
    start = _start_of_matrices(path, text, n, len(numbers))
    end = start + 2 * n * n
    if extras := [f"{value:.15g}" for value in (*numbers[1:start], *numbers[end:])]:
        note(f"Read {path}: {n} departments; not used, as known values: {', '.join(extras)}")
    matrices = numbers[start:end].reshape(2, n, n)
    return chart_plant(matrices[1], matrices[:1], np.zeros(n))


def _start_of_matrices(path: Path, text: str, n: int, count: int) -> int:
    """Up to two known values may stand before or after them. The ends of lines show where."""
    extras = count - 1 - 2 * n * n
    lengths = [length for line in text.split("\n") if (length := len(line.split()))]
    if extras == 0 and not 1 < lengths[0] <= min(3, n):
        return 1
    ends = set(itertools.accumulate(lengths))
    starts = range(1, extras + 2) if 0 <= extras <= 2 else ()
    fitting = [start for start in starts if {start, start + n * n, start + 2 * n * n} <= ends]
    if len(fitting) == 1 or (extras == 0 and len(set(lengths[:-1])) == 1):
        return fitting[0] if fitting else 1
    if fitting:
        raise InputError(
            f"{path}: {extras} more number(s) than two matrices need, which could stand before or "
            "after them; put a known value on the first line, beside the size"
        )
    raise _miscounted(path, n, 1, 2 * n * n, count - (lengths[0] if extras == 0 else 1))


def _miscounted(path: Path, n: int, periods: int, expected: int, found: int) -> InputError:
    return InputError(
        f"{path}: {n} departments and {periods} period(s) need {expected:,} numbers "
        f"after the size, but the file has {found:,}"
    )


def _numbers(path: Path, text: str, words: list[str]) -> Floats:
    numbers = np.fromiter(map(_number, words), float, len(words))
    for wrong in np.flatnonzero(~((numbers >= 0) & (numbers <= LARGEST_NUMBER))):
        word = next(itertools.islice(re.finditer(r"\S+", text), int(wrong), None))
        line = text.count("\n", 0, word.start()) + 1
        raise InputError(
            f"{path}, line {line}: {word[0][:40]!r} is not a number from 0 to {LARGEST_NUMBER:g}"
        )
    return numbers


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan


def benchmark_text(plant: Plant) -> str:
    """A plant with charts, in the .dflp format."""
    assert plant.charts is not None
    rates = [department.relocation_cost for department in plant.departments]
    rows: list[list[float]] = [
        [plant.duplicates, plant.periods],
        rates,
        *plant.locations.distances.tolist(),
    ]
    rows += plant.charts.reshape(-1, plant.duplicates).tolist()
    return "".join(" ".join(f"{value:.17g}" for value in row) + "\n" for row in rows)
