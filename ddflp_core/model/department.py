"""A department: one type of machine, split into duplicates."""

from dataclasses import dataclass
from typing import Any

from ddflp_core.model.shapes import Shape


@dataclass(frozen=True)
class Department:
    """A type of machine. Machines, relocation cost and capacity are per duplicate."""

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
