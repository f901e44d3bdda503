"""Time and memory to read a log of moves, as its size doubles. Each size has its own process."""

import csv
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

SIZES = 125_000, 250_000, 500_000
PLANT = "floor: {columns: 10, rows: 6}\nflows: {file: %s, count_rows: true}\n"


def moves(count: int) -> Iterator[list[object]]:
    yield ["Pallet ID", "Origin bin", "Target bin", "Moved at", "Weight"]
    ends = np.random.default_rng(1).integers(60, size=(count, 2)).tolist()
    for index, (source, target) in enumerate(ends):
        moment = str(np.datetime64("2027-01-01T00:00") + index)
        yield [700_000 + index, f"Bin {source}", f"Bin {target}", moment, index % 977 / 4]


def write(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(moves(count))
        return
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in moves(count):
        sheet.append(row)
    book.save(path)


def measure(plant: str) -> None:
    from ddflp_core import read

    start = time.process_time()
    charts = read(plant, quiet=True).charts
    assert charts is not None
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{charts.sum():9,.0f} rows {time.process_time() - start:6.1f} s {peak:6.0f} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        plant = Path(folder, "plant.yaml")
        for name in "log.csv", "log.xlsx":
            print(name, flush=True)
            plant.write_text(PLANT % name)
            for count in SIZES:
                write(plant.with_name(name), count)
                subprocess.run([sys.executable, __file__, plant], check=True)


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
