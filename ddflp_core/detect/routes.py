"""Routing sheets: a column per step, the route in one cell, or a row per step."""

from dataclasses import replace
from functools import partial

from ddflp_core.detect.columns import choose_setup_time, choose_step, headed_names
from ddflp_core.detect.draft import Draft, optional, settle
from ddflp_core.detect.headings import is_attribute, is_known, numbered, rank
from ddflp_core.detect.starts import is_named_by_heading, is_wide_enough
from ddflp_core.detect.totals import without_totals
from ddflp_core.tables.cells import WORD, is_word
from ddflp_core.tables.names import Names, key
from ddflp_core.tables.steps import split_route

NO_MATRIX = "a matrix of products against machines is not supported; list each product's steps"


def is_headed(draft: Draft) -> bool:
    """Whether the columns of the steps are stated, or headed as such."""
    if draft.stated.columns.keys() & {"route", "steps", "department"}:
        return not draft.heading_rows or is_named_by_heading(draft) or _has_heading(draft)
    below = {name for column in draft.columns for name in draft.keys(column)}
    # M1, M2 may be the first product's machines.
    has_series = any(key(draft.heading(run[0])) not in below for run in _step_series(draft))
    has_steps = draft.has("department") or _step_series(draft)
    is_plain = (has_steps and draft.has("product")) or (
        draft.has("department") and draft.has("step")
    )
    return bool(draft.rows and (has_series or is_plain or draft.has("route")))


def has_words(draft: Draft) -> bool:
    """Whether its last row could be a product and its steps."""
    return _begins_well(draft) and is_word(draft.cells(draft.written[1])[-1])


def has_known_steps(draft: Draft) -> bool:
    return _begins_well(draft) and any(_is_route(draft, row) for row in draft.rows[-2:])


def _begins_well(draft: Draft) -> bool:
    has_cells = bool(draft.rows) and len(draft.written) > 1
    return has_cells and (not draft.heading_rows or _has_heading(draft))


def _has_heading(draft: Draft) -> bool:
    """Whether the row that is taken for the heading is neither a title nor a route."""
    if not is_wide_enough(draft) or any(map(draft.clues.knows, map(draft.heading, draft.columns))):
        return False
    return not (all(map(draft.is_unknown, draft.columns)) and _is_route(draft, draft.top))


def _is_route(draft: Draft, row: int) -> bool:
    """Whether the row names a department that is declared, or that another row has."""
    grid, known = draft.grid, draft.clues.departments

    def steps(row: int) -> set[str]:
        texts = (grid.text(row, column) for column in draft.written[1:])
        return {key(name) for text in texts for name in split_route(text, known)}

    others = {name for other in draft.rows if other != row for name in steps(other)}
    is_only_row = (grid.filled.sum(axis=1) > 1).sum() == 1
    return is_only_row or any(name in known or name in others for name in steps(row))


def _step_series(draft: Draft) -> list[list[int]]:
    """The numbered columns that could be steps. Under an unknown word, numbers may be demand."""
    series, fields = draft.series(), ("step", "department", "route")
    known = [run for word, run in series.items() if any(rank(word, field) for field in fields)]
    plain = [run for word, run in series.items() if not (is_known(word) or is_attribute(word))]
    plain = [run for run in plain if run[1:] or draft.heading(run[0]) == "1"]
    return known or [run for run in plain if any(map(draft.has_names, run))]


def _splits(draft: Draft, column: int) -> bool:
    """Whether some cell of the column holds several steps."""
    return any(split_route(text, draft.clues.departments)[1:] for text in draft.keys(column))


def _is_by_step(draft: Draft) -> bool:
    return draft.has("department") and not draft.fields.keys() & {"route", "steps"}


def _with_or_without_first_row(draft: Draft) -> list[Draft]:
    """A first row of unknown words is a heading, a title, or a product with machines of its own."""
    if not draft.rows:
        return draft.fail("the routing sheet has no products")
    is_plain = is_named_by_heading(draft) if draft.stated.columns else is_headed(draft)
    if is_plain or not all(map(draft.is_unknown, draft.columns)):
        return [draft]
    rival = replace(draft, heading_rows=(), rivalry="the first row may or may not be a product")
    if draft.heading_rows:
        return [draft, rival.keep([*draft.heading_rows, *draft.rows])]
    is_plain = len(draft.rows) == 1 or _is_route(draft, draft.top)
    return [draft] if is_plain else [draft, rival.keep(draft.rows[1:])]


def _choose_product(draft: Draft) -> list[Draft]:
    headed = headed_names(draft, "product", Names("product"))
    if headed or not draft.heading_rows:
        return draft.one_of("product", headed or draft.free()[:1])
    steps = [column for run in _step_series(draft) for column in run]
    found = draft.free(
        lambda column: column not in steps and draft.is_filled(column),
        lambda column: draft.rank(column, "name") or draft.is_unknown(column),
        lambda column: draft.heading(column) or column == draft.columns[0],
        lambda column: _is_by_step(draft) or not draft.repeats(column),
    )
    if not (_is_by_step(draft) or steps or draft.has("route", "steps")):
        found = [column for column in found if not _splits(draft, column)] or found
    return draft.one_of("product", found)


def _choose_steps(draft: Draft) -> list[Draft]:
    """The drafts with a row per step, or else with a row per product."""
    series, has_routes = _step_series(draft), draft.has("route", "steps")
    if draft.repeats(draft.required("product")):
        is_by_step = _is_by_step(draft) or (draft.heading_rows and not (has_routes or series))
    else:
        is_in_cells = (has_routes or len(series) > 1) and not draft.serving("department")
        is_by_step = _is_by_step(draft) and not is_in_cells
    return settle([draft], *(ROW_PER_STEP if is_by_step else ROW_PER_PRODUCT))


def _choose_department(draft: Draft) -> list[Draft]:
    known = draft.clues.departments
    found = draft.free(draft.has_names, lambda column: not draft.rank(column, "note"))
    found = [column for column in found if draft.first(column) in known] or found
    found = [] if any(_splits(draft, column) for column in found) else found
    return draft.one_of("department", headed_names(draft, "department", known) or found)


def _choose_time(draft: Draft) -> list[Draft]:
    draft = draft.rename("process_times", "process_time")
    return draft.if_headed("process_time", lambda c: draft.has_numbers(c) or not draft.is_filled(c))


def _drop_totals(draft: Draft) -> list[Draft]:
    """A total has no step. A row without its product too is a note, where each is a product."""
    filled, steps = draft.grid.filled, draft.serving("department", "steps", "route")
    suspects = {row for row in draft.rows if not filled[row, steps].any()}
    if draft.serving("department"):
        return [without_totals(draft, suspects, draft.serving("process_time"))]
    draft = without_totals(draft, suspects, draft.free(draft.has_numbers))
    notes = suspects - set(draft.rows_where(draft.required("product"), bool))
    return [draft.keep(row for row in draft.rows if row not in notes)]


def _choose_step_columns(draft: Draft) -> list[Draft]:
    known, series = draft.clues.departments, _step_series(draft)
    series = [run for run in series if known.closed and draft.first(run[0]) in known] or series
    if draft.serving("steps", "route"):
        return [draft]
    if len(series) > 1:
        doubt = f"the steps could begin at {draft.labels(run[0] for run in series)}"
        return draft.either(doubt, "steps", series)
    if draft.heading_rows:
        return _doubt_further_step(draft, series[0]) if series else _unnumbered_steps(draft)
    steps = draft.free(draft.is_filled)
    named = [column for column in steps if draft.count(column, WORD)]
    if named in ([], steps) or all(name in known for c in steps for name in draft.keys(c) if name):
        return [draft.take("steps", *steps)]
    return draft.either("its columns of numbers may be no steps", "steps", [named, steps])


def _unnumbered_steps(draft: Draft) -> list[Draft]:
    headed = draft.headed("route", draft.is_filled)
    plain = draft.free(lambda c: draft.is_unknown(c) and not is_attribute(draft.wording(c)))
    plain += draft.headed("step")
    possible = draft.free(draft.is_filled, draft.heading, lambda column: column in plain)
    if headed or len(possible) < 2:
        found = [column for column in headed if _splits(draft, column)] or headed or possible
        return settle(draft.one_of("route", found), _with_spanned_steps)
    if len({key(draft.heading(column)) for column in possible}) == 1:
        return _doubt_further_step(draft, possible)
    doubt = f"the headings {draft.labels(possible)} do not say which are steps"
    if not (named := list(filter(draft.has_names, possible))):
        return draft.fail(f"{doubt}, and {NO_MATRIX}")
    return draft.either(doubt, "steps", [*([c] for c in possible if _splits(draft, c)), named])


def _with_spanned_steps(draft: Draft) -> list[Draft]:
    """One heading may span a column for each step."""
    steps = draft.serving("route")
    while steps[-1] < draft.columns[-1] and not draft.heading(steps[-1] + 1):
        steps.append(steps[-1] + 1)
    is_one_cell = len(steps) == 1 or _splits(draft, steps[0])
    return [draft] if is_one_cell else _doubt_further_step(draft.rename("route", "steps"), steps)


def _doubt_further_step(draft: Draft, steps: list[int]) -> list[Draft]:
    """Another column that holds departments, or fills a gap in the numbering, may be a step."""
    draft = draft.take("steps", *steps)
    visited = {name for column in steps for name in draft.keys(column) if is_word(name)}
    visited.update(map(key, draft.clues.departments.names))
    last = max((numbered(draft.wording(column)) or ("", 0))[1] for column in steps)
    for column in draft.free(draft.has_names, draft.is_unknown) if steps[1:] else ():
        if len(steps) < last <= 2 * len(steps) or not visited.isdisjoint(draft.keys(column)):
            choices = sorted([*steps, column]), steps
            return draft.either(f"{draft.label(column)} may be one more step", "steps", choices)
    if steps[1:] and {name for column in steps for name in draft.keys(column)} <= {"", "0", "1"}:
        return draft.fail(NO_MATRIX)
    return [draft]


def _choose_times(field: str, draft: Draft) -> list[Draft]:
    """The drafts with Time 1, Time 2 and so on, or with the times in one cell."""
    draft, headed = draft.rename(field, f"{field}s"), draft.headed(field)
    runs = [run for word, run in draft.series().items() if rank(word, field)]
    if not runs and len(headed) == len(draft.serving("steps")) > 1:
        runs = [headed]  # each step has its Time beside it
    runs = runs or [[column] for column in headed if draft.has_names(column)]
    if f"{field}s" in draft.fields or not runs:
        return [draft]
    if len(runs) == 1:
        return [draft.take(f"{field}s", *runs[0])]
    doubt = f"the times could begin at {draft.labels(run[0] for run in runs)}"
    return draft.either(doubt, f"{field}s", runs)


ROW_PER_STEP = _choose_department, _choose_time, choose_setup_time, _drop_totals, choose_step
TIMES = partial(_choose_times, "process_time"), partial(_choose_times, "setup_time")
ROW_PER_PRODUCT = _choose_step_columns, *TIMES, _drop_totals
STEPS = _with_or_without_first_row, _choose_product, optional("load_size"), _choose_steps
