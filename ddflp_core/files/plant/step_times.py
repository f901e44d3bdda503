"""Times that stand beside a product's route."""

import re

from ddflp_core.errors import InputError, listed
from ddflp_core.files.plant.steps import numbered_runs
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import is_blank
from ddflp_core.sheets.columns import Columns
from ddflp_core.sheets.headings import rank


def time_columns(columns: Columns, steps: int) -> list[int]:
    """Time 1, Time 2 and so on, or the times in one cell."""
    for own in "process_times", "process_time":
        if own in columns.used:
            return columns.used[own]
    runs = [run for stem, run in numbered_runs(columns).items() if rank(stem, "process_time")]
    alike = columns.headed("process_time")
    if not runs and len(alike) == steps > 1:
        runs = [alike]  # each step has its Time beside it
    elif not runs:
        runs = [[column] for column in alike if columns.has_names(column)]
    if len(runs) > 1:
        cause = f"the times could begin at {listed(columns.label(run[0]) for run in runs)}"
        raise columns.doubt(cause, [{"process_times": run} for run in runs])
    if runs:
        columns.take("process_times", *runs[0])
    return runs[0] if runs else []


def times_in_turn(table: Block, row: int, times: list[int], steps: int) -> list[float]:
    cells = table.part([row], times)
    if len(times) == 1 and steps > 1:
        text = table.name(row, times[0], "time")
        parts = re.split(r"\s*(?:->|[-–>→;|/]|, )\s*|\s+", text)
        cells.rows = [[*(parts if len(parts) > 1 else text.split(","))]]
        cells.column_numbers *= len(cells.rows[0])
    filled = [column for column in range(cells.width) if not is_blank(cells.at(0, column))]
    if len(filled) != steps:
        cause = f"the route has {steps} steps, but {len(filled)} time(s)"
        raise InputError(f"{table.place(row, times[0])}: {cause}")
    return [cells.number(0, column, "time") for column in filled]
