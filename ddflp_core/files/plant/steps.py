"""The steps of a route: split from one cell, or gathered from a row each."""

import itertools
import re

from ddflp_core.errors import InputError, listed
from ddflp_core.sheets.cells import is_number, is_whole
from ddflp_core.sheets.columns import Columns
from ddflp_core.sheets.headings import is_known, numbered
from ddflp_core.sheets.names import Names, key, natural

SEPARATORS = r"\s*(?:-+>|=>|→|>+)\s*", r"\s*[;,|]\s*", r"\s+[-–—]\s+"
Groups = dict[str, list[int]]


def split_route(text: str, departments: Names) -> list[str]:
    if text in departments:
        return [text]
    for separator in SEPARATORS:
        if len(parts := re.split(separator, text)) > 1:
            return [part for part in parts if part]
    parts, route = [part.strip() for part in re.split("[-–—]", text)], []
    while parts:  # a known name may itself have hyphens
        known = (k for k in range(min(8, len(parts)), 1, -1) if "-".join(parts[:k]) in departments)
        length = next(known, 1)
        route.append("-".join(parts[:length]))
        parts = parts[length:]
    return [part for part in route if part]


def name_column(columns: Columns, field: str, known: Names) -> int | None:
    """The column named or headed as the field. Known names may tell two such columns apart."""
    if field in columns.used:
        return columns.find(field)
    table = columns.table
    found = columns.headed(field)
    cells = {
        column: [key(table.text(row, column)) for row in range(1, table.height)] for column in found
    }
    found = [c for c in found if known.closed and any(name in known for name in cells[c])] or found
    # A code and its name sort the rows alike, so either gives the same plant.
    together = len(set(zip(*(cells[column] for column in found), strict=True)))
    if not known.closed and all(len(set(cells[column])) == together for column in found):
        found = found[:1]
    return columns.only(field, found) if found else None


def steps_by_product(columns: Columns, rows: list[int], product: int, products: Names) -> Groups:
    """Each product's rows in the order of their steps. A blank product repeats the one above."""
    table, name, groups = columns.table, "", Groups()
    for row in rows:
        if table.at(row, product) is not None or not name:
            name = products.find(table.name(row, product, "product"), table.place(row, product))
        groups.setdefault(name, []).append(row)
    if "step" in columns.used:
        return _sorted(columns, groups, columns.used["step"][0]) if columns.used["step"] else groups
    headed = columns.headed("step", lambda column: _is_numbered(columns, rows, column))
    if not headed:
        _refuse_unheaded_order(columns, groups)
        return groups
    telling = [column for column in headed if _tells_apart(columns, groups, column)] or headed[:1]
    orders = [_sorted(columns, groups, column) for column in telling]
    columns.only("step", telling[:1] if all(order == orders[0] for order in orders) else telling)
    return orders[0]


def _is_numbered(columns: Columns, rows: list[int], column: int) -> bool:
    """As 10 and 20 are, or OP10 and OP20."""
    stems = {re.sub(r"\d+[a-z]?$", "#", key(columns.table.text(row, column))) for row in rows}
    return columns.has_numbers(column) or (len(stems) == 1 and stems.pop().endswith("#"))


def _tells_apart(columns: Columns, groups: Groups, column: int) -> bool:
    table = columns.table
    return all(len({table.at(row, column) for row in own}) == len(own) for own in groups.values())


def _sorted(columns: Columns, groups: Groups, column: int) -> Groups:
    table = columns.table
    numeric = all(is_number(table.at(row, column)) for own in groups.values() for row in own)

    def position(row: int) -> list:
        text = table.name(row, column, "step")
        return (
            [table.number(row, column, "step")]
            if numeric
            else natural(re.sub(r"(?<!\d)0+(?=\d)", "", text))
        )

    ordered = {name: sorted(own, key=position) for name, own in groups.items()}
    for name, own in ordered.items():
        for before, row in itertools.pairwise(own):
            if position(before) == position(row):
                raise InputError(
                    f"{table.place(row, column)}: {name!r} has step {table.text(row, column)} twice"
                )
    return ordered


def _refuse_unheaded_order(columns: Columns, groups: Groups) -> None:
    """A column that counts each product's rows in another order than theirs may be the sequence."""
    table, rivals = columns.table, []
    for column in columns.free(lambda c: not is_known(columns.heading(c))):
        cells = [[table.at(row, column) for row in own] for own in groups.values()]
        if all(is_whole(cell) for own in cells for cell in own) and _tells_apart(
            columns, groups, column
        ):
            counts = [[table.number(row, column, "step") for row in own] for own in groups.values()]
            same_start = len({min(own) for own in counts}) == 1
            round_numbers = all(count % 5 == 0 for own in counts for count in own)
            if (same_start or round_numbers) and any(own != sorted(own) for own in counts):
                rivals.append(column)
    if rivals:
        cause = (
            f"{listed(map(columns.label, rivals))} may give the steps another order than the rows'"
        )
        raise columns.doubt(cause, [*({"step": column} for column in rivals[:3]), {"step": None}])


def numbered_runs(columns: Columns) -> dict[str, list[int]]:
    """Free columns headed as Step 1, Step 2 and so on, by their word and in that order."""
    runs: dict[str, list[tuple[int, int]]] = {}
    for column in columns.free():
        if found := numbered(columns.heading(column)):
            runs.setdefault(found[0], []).append((found[1], column))
    return {stem: [column for _, column in sorted(run)] for stem, run in runs.items()}
