"""A plant's material flow as it is read: from-to charts, or products with routes."""

from dataclasses import dataclass, field

import numpy as np

from ddflp_core.errors import located
from ddflp_core.model.arrays import Floats
from ddflp_core.model.limits import check_limit
from ddflp_core.model.plant import Product
from ddflp_core.tables.loading import PinnedTable
from ddflp_core.tables.names import Names


@dataclass
class Material:
    """By name, since the departments' order is known only once every file is read."""

    departments: Names
    periods: list[str]  # as the plant file names them
    period_labels: list[str] = field(default_factory=list)  # as the tables do
    charts: list[tuple[list[str], Floats]] = field(default_factory=list)  # names and flows
    routes: dict[str, list[str]] = field(default_factory=dict)
    demand: dict[str, list[float]] = field(default_factory=dict)
    load_sizes: dict[str, float] = field(default_factory=dict)
    step_times: dict[str, list[float]] = field(default_factory=dict)
    step_setups: dict[str, list[float]] = field(default_factory=dict)
    department_times: dict[str, float] = field(default_factory=dict)
    department_setups: dict[str, float] = field(default_factory=dict)
    letters: dict[tuple[str, str], str] = field(default_factory=dict)  # closeness, by pair

    @property
    def period_count(self) -> int:
        """How many periods the flows or the demand have, or else how many are named."""
        return len(self.charts or next(iter(self.demand.values()), self.periods))

    def uses(self, department: str) -> bool:
        lists = (*self.letters, *self.routes.values(), *(names for names, _ in self.charts))
        return any(department in names for names in lists)

    def name_periods(self, labels: list[str]) -> None:
        """Take the labels for the periods' names, if each has one."""
        names = [f"Period {n}" if len(n) < 4 and n.isdecimal() else n for n in labels]
        self.period_labels = names if all(names) else []

    def products(self, index: dict[str, int]) -> tuple[Product, ...]:
        return tuple(
            Product(
                name,
                tuple(index[department] for department in route),
                tuple(self.demand[name]),
                tuple(self.step_times.get(name, ())) or None,
                tuple(self.step_setups.get(name, ())) or None,
                self.load_sizes.get(name, 1.0),
            )
            for name, route in self.routes.items()
        )

    def flows(self, index: dict[str, int]) -> Floats | None:
        """By [period, from, to], if the plant has charts."""
        flows = np.zeros((len(self.charts), len(index), len(index)))
        for chart, (names, values) in zip(flows, self.charts, strict=True):
            indices = np.array([index[name] for name in names], dtype=np.int64)
            chart[np.ix_(indices, indices)] = np.nan_to_num(values)
        return flows if self.charts else None


def row_periods(table: PinnedTable) -> tuple[list[str], list[int]]:
    """The periods, as `period_order` or else the rows have them, and each row's index there."""
    columns = table.fields["period"]
    order = table.reading.period_order
    labels = table.period_labels()
    periods, found = Names("period", order, closed=bool(order)), {}
    for row, label in zip(table.rows, labels, strict=True):
        if label not in found:
            in_full = " ".join(table.name(row, column, "period") for column in columns)
            found[label] = periods.find(in_full, table.grid.place(row, columns[0]))
    if absent := [name for name in periods.names or ["any"] if name not in found.values()]:
        raise table.refuse(f"no row is of the period {absent[0]!r}")
    with located(f"{table.grid.sheet}, {table.labels(columns)}"):
        check_limit("periods", len(periods))
    index = {name: position for position, name in enumerate(periods.names)}
    return periods.names, [index[found[label]] for label in labels]
