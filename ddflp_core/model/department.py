"""A department: one type of machine, split into duplicates."""

from dataclasses import dataclass
from typing import Any

from ddflp_core.model.shapes import Shape


@dataclass(frozen=True)
class Department:
    """A type of machine, split into duplicates that may stand apart.

    Attributes:
        name: Unique in the plant.
        duplicates: How many places the department takes, at most.
        machines: Parallel machines in each duplicate.
        process_time: Per piece, unless a product states its times.
        relocation_cost: Of moving one duplicate. Infinite if it cannot move.
        capacity: The most process time that one duplicate may take in a period.
        fixed: The locations or, in a hall, the rectangles on which the duplicates must stand.
        setup_time: Per load.
        variability: The coefficient of variation of a load's time at a machine.
        shape: The size of one duplicate, in a hall. The rest are for a hall too.
        clearance: In place of the hall's.
        access: The width of its driveway, in place of the hall's.
        zones: The names of the zones in one of which each duplicate must stand.
        not_in: The names of the zones that it may not overlap.
        encloses: The names of the obstacles that it may cover.
        counts: How many duplicates it has in each period, if that is not always `duplicates`.
        installation_cost: Of one duplicate that it gains.
    """

    name: str
    duplicates: int = 1
    machines: int = 1
    process_time: float | None = None
    relocation_cost: float = 0.0
    capacity: float | None = None
    fixed: tuple[Any, ...] = ()
    setup_time: float = 0.0
    variability: float = 1.0
    shape: Shape | None = None
    clearance: float | None = None
    access: float | None = None
    zones: tuple[str, ...] = ()
    not_in: tuple[str, ...] = ()
    encloses: tuple[str, ...] = ()
    counts: tuple[int, ...] = ()
    installation_cost: float = 0.0
