"""The one step of detection: all readings of a file that fit a kind of table."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from ddflp_core.detect.columns import doubt_mixed_units
from ddflp_core.detect.decimals import (
    choose_decimal_mark,
    doubt_garbled_numbers,
    doubt_split_numbers,
)
from ddflp_core.detect.draft import Clues, Draft, distinct, settle
from ddflp_core.detect.kinds import Kind
from ddflp_core.tables.cells import column_letters
from ddflp_core.tables.grid import Sheet
from ddflp_core.tables.loading import cut
from ddflp_core.tables.reading import Reading

LAST_STEPS = doubt_mixed_units, choose_decimal_mark, doubt_garbled_numbers, doubt_split_numbers


def detect(sheets: Sequence[Sheet], kind: Kind, clues: Clues) -> list[Draft]:
    """A draft for each reading that fits. If none does, those that came nearest have a fault."""
    drafts = _plainest(sheets, kind, clues)
    # Hidden cells may be data that is folded away, or data that is meant to be left out.
    if not clues.stated.hidden and (doubt := next(filter(None, map(_hidden_line, drafts)), "")):
        shown = _plainest(sheets, kind, replace(clues, stated=clues.stated.having(hidden="skip")))
        drafts = [draft.doubted(doubt, hidden="read") for draft in drafts]
        drafts += [replace(draft, clues=clues).doubted(doubt, hidden="skip") for draft in shown]
    fitting = distinct(draft for draft in settle(drafts, *LAST_STEPS) if not draft.fault)
    if any(not draft.overlaps(fitting[0]) for draft in fitting[1:]):
        return [draft.doubted(f"more than one table could be the {kind.name}") for draft in fitting]
    return fitting or drafts


def _plainest(sheets: Sequence[Sheet], kind: Kind, clues: Clues) -> list[Draft]:
    grids = [grid for sheet in sheets if (grid := cut(sheet, clues.stated)).filled.any()]
    found = ([draft for grid in grids for draft in find(grid, clues)] for find in kind.forms)
    return next(filter(None, found), [])


def _hidden_line(draft: Draft) -> str:
    grid, sheet = draft.grid, draft.grid.sheet
    used = draft.serving(*draft.fields) if draft.form == "list" else draft.columns
    if columns := sheet.hidden_columns.intersection(map(grid.column_number, used)):
        return f"column {column_letters(min(columns))} is hidden"
    rows = sheet.hidden_rows and sheet.hidden_rows.intersection(map(grid.row_number, draft.rows))
    return f"row {min(rows) + 1} is hidden" if rows else ""


def pinned(draft: Draft) -> Reading:
    """The reading that names the draft's cells, and leaves nothing to detect."""
    grid, sheet = draft.grid, draft.grid.sheet
    corner = grid.address(max(draft.bottom, draft.edge[0]), max(draft.columns[-1], draft.edge[1]))
    reading = draft.stated.having(
        sheet=sheet.name,
        range=f"{grid.address(draft.top, draft.columns[0])}:{corner}",
        form=draft.form,
        heading_rows=len(draft.heading_rows),
        columns=draft.references(draft.fields),
        **{"encoding": sheet.encoding, "delimiter": sheet.delimiter, **draft.options},
    )
    whole = cut(sheet, reading.having(skip_rows=[], skip_columns=[]))
    matters = whole.filled.any(axis=1) | (draft.form == "square")
    rows = set(itertools.compress(whole.row_numbers, matters))
    rows -= set(map(grid.row_number, (*draft.heading_rows, *draft.rows)))
    columns = set(whole.column_numbers) - set(map(grid.column_number, draft.columns))
    skipped = [*map(column_letters, sorted(columns))]
    return reading.having(skip_rows=[row + 1 for row in sorted(rows)], skip_columns=skipped)


def shortest(draft: Draft, kind: Kind) -> Reading:
    """The briefest reading that gives this draft beyond doubt.

    A pinned one always does, but one that says less goes on working when rows are added.
    """
    fields = [field for field in draft.fields if field in {*draft.chosen, *draft.stated.columns}]
    options = {name: value for name, value in draft.options.items() if name in draft.chosen}
    brief = draft.stated.having(
        sheet=draft.grid.sheet.name, columns=draft.references(fields), **options
    )
    for reading in brief, brief.having(range=draft.extent):
        found = detect([draft.grid.sheet], kind, replace(draft.clues, stated=reading))
        if len(found) == 1 and found[0].is_sure and found[0].meaning == draft.meaning:
            return reading
    return pinned(draft)
