"""Times and load sizes that stand beside a product's route or demand."""

import re

from ddflp_core.errors import InputError, listed
from ddflp_core.files.plant.steps import numbered_runs
from ddflp_core.sheets.block import Block
from ddflp_core.sheets.cells import is_blank
from ddflp_core.sheets.columns import Columns, in_yaml
from ddflp_core.sheets.headings import rank, time_unit, words


def time_columns(columns: Columns, steps: int, field: str = "process_time") -> list[int]:
    """Time 1, Time 2 and so on, or the times in one cell."""
    for own in f"{field}s", field:
        if own in columns.used:
            return columns.used[own]
    runs = [run for stem, run in numbered_runs(columns).items() if rank(stem, field)]
    alike = columns.headed(field)
    if not runs and len(alike) == steps > 1:
        runs = [alike]  # each step has its Time beside it
    elif not runs:
        runs = [[column] for column in alike if columns.has_names(column)]
    if len(runs) > 1:
        cause = f"the times could begin at {listed(columns.label(run[0]) for run in runs)}"
        raise columns.doubt(cause, [{f"{field}s": run} for run in runs])
    if runs:
        columns.take(f"{field}s", *runs[0])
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


def setup_column(columns: Columns, time: int | None, per_load: bool = False) -> int | None:
    """An export's set-up is per batch. Unless loads are known to be batches, it must be plain."""

    def fits(column: int) -> bool:
        return per_load or words(columns.heading(column)) in ("setup time", "set up time")

    stated = columns.used.get("setup_times") or columns.used.get("setup_time")
    if stated:
        return stated[0]
    column = None if time is None else columns.find("setup_time", fits)
    if column is None or time is None:
        for other in columns.headed("setup_time") if "setup_time" not in columns.used else ():
            line = f"columns: {{setup_time: {in_yaml(columns.heading(other))}}}"
            columns.warnings.append(
                f"{columns.label(other)} is not used; if per load, state `{line}`"
            )
        return None
    if len({time_unit(columns.heading(c)) for c in (time, column)} - {None}) > 1:
        cause = f"{columns.label(column)} and {columns.label(time)} are in different units"
        raise columns.doubt(f"{cause}; convert one, or leave set-ups out", [{"setup_time": None}])
    return column


def load_sizes(columns: Columns, column: int | None, names: dict[int, str]) -> dict[str, float]:
    """By product, from the rows that are given with their products."""
    table, sizes = columns.table, dict[str, float]()
    for row, name in names.items():
        if column is not None and not is_blank(table.at(row, column)):
            size = table.number(row, column, "load size")
            if not size or sizes.setdefault(name, size) != size:
                cause = f"{name!r} has two load sizes" if size else "the load size must be above 0"
                raise InputError(f"{table.place(row, column)}: {cause}")
    return sizes
