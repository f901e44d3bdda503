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
MOST_KNOWN_VALUES = 2  # such as the optimum and a bound, which some QAPLIB files add


def is_benchmark(path: Path) -> bool:
    """Return whether the file is a benchmark, by its suffix or by a start that no plant has."""
    suffix = path.suffix.lower()
    if suffix in SUFFIXES:
        return True
    if suffix in (".yaml", ".yml") or not path.is_file():
        return False
    return bool(re.match(r"\s*\d+\s+\d", read_text(path)))


def chart_plant(distances: Floats, charts: Floats, rates: Floats) -> Plant:
    """Return the classic problem: numbered departments, fixed flows and no empty travel."""
    departments = (Department(str(i + 1), relocation_cost=r) for i, r in enumerate(rates.tolist()))
    return Plant(Floor(distances), tuple(departments), charts=charts, empty_travel=False)


def read_benchmark(path: Path, note: Callable[[str], None] = lambda _: None) -> Plant:
    """Read a file in either format. `note` is told of any numbers that are not used.

    A .dflp file has the size, the periods, the relocation costs, the distances and a chart for each
    period. A QAPLIB file has the size, one chart and the distances.
    """
    text, suffix = read_text(path), path.suffix.lower()
    size = _size(path, text)
    numbers = _numbers(path, text, text.split())
    periods = int(numbers[1]) if len(numbers) > 1 else 0
    expected = size + (periods + 1) * size * size
    fits_dflp = len(numbers) == expected + 2
    if suffix == ".dflp" and not fits_dflp:
        raise _miscounted(path, size, periods, expected, len(numbers) - 2)
    if suffix == ".dflp" or (suffix not in SUFFIXES and periods and fits_dflp):
        with located(path):
            check_size(size, size, periods)
        matrices = numbers[2 + size :].reshape(-1, size, size)
        return chart_plant(matrices[0], matrices[1:], numbers[2 : 2 + size])
    start = _start_of_matrices(path, text, size, len(numbers))
    end = start + 2 * size * size
    if extras := [f"{value:.15g}" for value in (*numbers[1:start], *numbers[end:])]:
        note(f"Read {path}: {size} departments; not used, as known values: {', '.join(extras)}")
    matrices = numbers[start:end].reshape(2, size, size)
    return chart_plant(matrices[1], matrices[:1], np.zeros(size))


def _size(path: Path, text: str) -> int:
    """Return the number of departments. Refuse a file that is too large before all is parsed."""
    is_dflp = path.suffix.lower() == ".dflp"
    needed = 2 if is_dflp else 1
    head = _numbers(path, text, text.split(maxsplit=2)[:needed])
    if len(head) < needed or (head < 1).any() or (head != np.floor(head)).any():
        what = "numbers of departments and periods" if is_dflp else "size"
        raise InputError(f"{path}, line 1: must start with the {what}, whole and at least 1")
    size = int(head[0])
    with located(path):
        check_size(size, size, int(head[1]) if is_dflp else 1)
    return size


def _start_of_matrices(path: Path, text: str, size: int, count: int) -> int:
    """Return the index of the first matrix entry among the `count` numbers of a QAPLIB file.

    Known values may stand before or after the matrices. The ends of lines show where.
    """
    entries = size * size
    extras = count - 1 - 2 * entries
    lengths = [length for line in text.split("\n") if (length := len(line.split()))]
    seems_to_have_values = 1 < lengths[0] <= min(1 + MOST_KNOWN_VALUES, size)
    if extras == 0 and not seems_to_have_values:
        return 1
    line_ends = set(itertools.accumulate(lengths))
    starts = range(1, extras + 2) if 0 <= extras <= MOST_KNOWN_VALUES else ()
    fitting = [at for at in starts if {at, at + entries, at + 2 * entries} <= line_ends]
    if len(fitting) == 1:
        return fitting[0]
    if extras == 0 and len(set(lengths[:-1])) == 1:  # all is wrapped at a fixed width
        return 1
    if fitting:
        raise InputError(
            f"{path}: {extras} more number(s) than two matrices need, which could stand before or "
            "after them; put a known value on the first line, beside the size"
        )
    raise _miscounted(path, size, 1, 2 * entries, count - (lengths[0] if extras == 0 else 1))


def _miscounted(path: Path, size: int, periods: int, expected: int, found: int) -> InputError:
    return InputError(
        f"{path}: {size} departments and {periods} period(s) need {expected:,} numbers "
        f"after the size, but the file has {found:,}"
    )


def _numbers(path: Path, text: str, words: list[str]) -> Floats:
    """Return the text's first words as numbers. Name the line of the first that is none."""
    numbers = np.fromiter(map(_number, words), float, len(words))
    wrong = np.flatnonzero(~((numbers >= 0) & (numbers <= LARGEST_NUMBER)))
    if len(wrong):
        word = next(itertools.islice(re.finditer(r"\S+", text), int(wrong[0]), None))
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
    """Return a plant with charts in the .dflp format."""
    assert plant.charts is not None
    rates = [department.relocation_cost for department in plant.departments]
    rows: list[list[float]] = [
        [plant.duplicates, plant.periods],
        rates,
        *plant.locations.distances.tolist(),
    ]
    rows += plant.charts.reshape(-1, plant.duplicates).tolist()
    return "".join(" ".join(f"{value:.17g}" for value in row) + "\n" for row in rows)
