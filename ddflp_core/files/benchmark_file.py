"""The benchmark formats: .dflp, and QAPLIB's .dat."""

import itertools
import re
from pathlib import Path

import numpy as np

from ddflp_core.errors import InputError, located
from ddflp_core.model.arrays import Floats
from ddflp_core.model.floor import Floor
from ddflp_core.model.limits import LARGEST_NUMBER, check_size
from ddflp_core.model.plant import Department, Plant
from ddflp_core.parsing.text import read_text

SUFFIXES = (".dflp", ".dat")


def chart_plant(distances: Floats, charts: Floats, rates: Floats) -> Plant:
    """The classic problem: numbered departments, fixed flows and no empty travel."""
    departments = (Department(str(i + 1), relocation_cost=r) for i, r in enumerate(rates.tolist()))
    return Plant(Floor(distances), tuple(departments), charts=charts, empty_travel=False)


def read_benchmark(path: Path) -> Plant:
    text, static = read_text(path), path.suffix.lower() == ".dat"
    head = _numbers(path, text, text.split(maxsplit=2)[: 1 if static else 2])
    if len(head) < (1 if static else 2) or (head < 1).any() or (head != np.floor(head)).any():
        what = "size" if static else "numbers of departments and periods"
        raise InputError(f"{path}, line 1: must start with the {what}, whole and at least 1")
    n, periods = int(head[0]), 1 if static else int(head[1])
    with located(path):
        check_size(n, n, periods)
    numbers = _numbers(path, text, text.split())[len(head) :]
    expected = 2 * n * n if static else n + (periods + 1) * n * n
    if len(numbers) != expected:
        raise InputError(
            f"{path}: {n} departments and {periods} period(s) need {expected:,} numbers "
            f"after the size, but the file has {len(numbers):,}"
        )
    matrices = numbers[0 if static else n :].reshape(-1, n, n)
    if static:
        return chart_plant(matrices[1], matrices[:1], np.zeros(n))
    return chart_plant(matrices[0], matrices[1:], numbers[:n])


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
        *plant.floor.distances.tolist(),
    ]
    rows += plant.charts.reshape(-1, plant.duplicates).tolist()
    return "".join(" ".join(f"{value:.17g}" for value in row) + "\n" for row in rows)
