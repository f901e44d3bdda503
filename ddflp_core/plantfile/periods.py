"""The periods that a table's rows name."""

from ddflp_core.errors import located
from ddflp_core.model.limits import check_limit
from ddflp_core.tables.names import Names
from ddflp_core.tables.reading import Reading
from ddflp_core.tables.table import Table


def row_periods(table: Table, reading: Reading) -> tuple[list[str], list[int]]:
    """The periods, as `period_order` or else the rows have them, and each row's index there."""
    columns = table.fields["period"]
    if table.fields.get("periods"):
        raise table.refuse("has a period column, so `columns.periods` cannot be stated too")
    if not table.rows:
        raise table.refuse("the table has no rows, and so no periods")
    periods = Names("period", reading.period_order, closed=bool(reading.period_order))
    by_label: dict[str, str] = {}
    labels = table.period_labels()
    for row, label in zip(table.rows, labels, strict=True):
        if label not in by_label:
            label_in_full = " ".join(table.name(row, column, "period") for column in columns)
            by_label[label] = periods.find(label_in_full, table.grid.place(row, columns[0]))
    if absent := [name for name in periods.names if name not in by_label.values()]:
        raise table.refuse(f"`period_order` has {absent[0]!r}, but no row has")
    with located(f"{table.grid.sheet}, {table.label(columns[0])}"):
        check_limit("periods", len(periods))
    index = {name: position for position, name in enumerate(periods.names)}
    return periods.names, [index[by_label[label]] for label in labels]
