"""Says why the search of a hall has no valid plan, and what to relax."""

from collections.abc import Iterator

from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats
from ddflp_core.model.rectangles import distinct
from ddflp_core.model.shapes import Area
from ddflp_core.search.hall.data import HallData

MOST_FAULTS = 3  # that are named


def check_stationary(data: HallData) -> None:
    """Raises InputError if the duplicates that cannot move break a rule among themselves."""
    for layout in distinct(data.plant.in_all_periods(data.plant.stationary)):
        if fault := next(data.rules.broken(layout), None):
            remedy = "give it a relocation_cost, or relax that rule"
            raise InputError(f"no valid layout: {fault}, and may not move; {remedy}")


def failure(data: HallData, misses: list[Floats]) -> str:
    """Returns the message for a search without a valid result. It names the nearest miss."""
    by_miss = [
        [
            fault
            for each in distinct(data.plant.in_all_periods(miss))
            for fault in data.rules.broken(each)
        ]
        for miss in misses
    ]
    faults = min([each for each in by_miss if each] or [[]], key=len)[:MOST_FAULTS]
    message = f"found no valid layout; {', '.join(_remedies(data))}, or make the hall larger"
    return message + "".join(f"\n  In the nearest attempt, {fault}." for fault in faults)


def _remedies(data: HallData) -> Iterator[str]:
    """Yields a way to relax each rule that the plant has."""
    rules = data.rules
    yield "allow more --seconds"
    if data.options.max_relocations is not None and data.existing is not None:
        fault = next(rules.broken(data.existing), "there may be no room for what is to come")
        yield f"raise --max-relocations, since today {fault}"
    applicable = {
        "set tolerate_existing: true": data.existing is not None and rules.today is None,
        "lower a gap of keep_apart": rules.keep_apart.any(),
        "enlarge or drop a zone": rules.belongs_in.any(),
        "drop a not_in": rules.avoids.any(),
        "list the aisles yourself": data.hall.draws_aisles,
        "lower access": rules.access.any(),
        "add an aisle": rules.access.any() and not data.hall.draws_aisles,
        "lower the wall_clearance": rules.wall_clearance.any(),
        "lower the clearance": rules.clearance.any(),
        "loosen max_aspect or min_side": any(isinstance(shape, Area) for shape in data.shapes),
        "let a fixed department move": data.is_stationary.any(),
    }
    yield from (remedy for remedy, applies in applicable.items() if applies)
