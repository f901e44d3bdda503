"""Rows of a flow list that count the same loads again: subtotals, and rival scenarios."""

from ddflp_core.detect.draft import Draft
from ddflp_core.detect.headings import says
from ddflp_core.detect.totals import is_sum
from ddflp_core.errors import listed


def drop_subtotals(draft: Draft) -> list[Draft]:
    """Leave out a row for All or Total that sums its group. One that does not is in doubt."""
    volumes, unclear = draft.serving("periods", "volume"), set[int]()
    for column in draft.serving("from", "to") + draft.free(draft.has_names) if volumes else ():
        cells = set(draft.cells(column))
        if not (labels := {c for c in cells if says(c, "subtotal") and not draft.clues.knows(c)}):
            continue
        marked, summing = set(draft.rows_where(column, labels.__contains__)), set[int]()
        others = [c for c in draft.serving("from", "to", "period") if c != column]
        for group in draft.groups(others):
            totals, parts = sorted(marked.intersection(group)), sorted(set(group) - marked)
            if totals and parts:
                total = draft.grid.values(totals, volumes).sum(axis=0)
                agrees = is_sum(total, draft.grid.values(parts, volumes))
                (summing if agrees else unclear).update(totals)
        draft = draft.keep(row for row in draft.rows if row not in summing)
    if not (unclear := unclear.intersection(draft.rows)):
        return [draft]
    number = draft.grid.row_number(min(unclear)) + 1
    draft = draft.doubted(f"row {number} may be a subtotal, though it is not the sum of its group")
    return [draft.keep(row for row in draft.rows if row not in unclear), draft]


def doubt_scenarios(draft: Draft) -> list[Draft]:
    """A pair's Plan and Actual are two figures for one flow, and are added only on request."""
    for column in draft.free(draft.has_names):
        if not all(says(cell, "scenario") for cell in set(draft.cells(column)) - {None}):
            continue
        pairs = draft.serving("from", "to", "period")
        if len(draft.groups([*pairs, column])) > len(draft.groups(pairs)):
            scenarios = draft.groups([column])
            names = listed(repr(draft.grid.text(rows[0], column)) for rows in scenarios)
            cause = f"{draft.label(column)} gives a pair's flow several times"
            draft = draft.doubted(f"{cause}; the lines are for {names}, and for their sum")
            return [*map(draft.keep, scenarios), draft]
    return [draft]
