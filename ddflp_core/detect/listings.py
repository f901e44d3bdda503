"""Tables of departments, of their process times, of where they stand, and of locations."""

import re

from ddflp_core.detect import columns as shared
from ddflp_core.detect.draft import Draft, optional, required, settle
from ddflp_core.detect.headings import is_attribute, rank, words
from ddflp_core.detect.totals import is_total, without_totals
from ddflp_core.tables.cells import is_number

COSTS = "relocation_cost", "installation_cost"
FIGURES = "duplicates", "machines", "process_time", *COSTS, "capacity", "variability"
SIZES = "width", "depth", "turns", "area", "max_aspect", "min_side"  # read only for a hall
UNTURNED = {"", "0", "180", "360", "no", "n", "false", "-"}


def has_names(draft: Draft) -> bool:
    return bool(draft.heading_rows and draft.rows) and draft.has("department", "name")


def has_figures(draft: Draft) -> bool:
    sizes = SIZES if draft.clues.in_hall else ()
    return bool(draft.heading_rows and draft.rows) and draft.has(*FIGURES, "setup_time", *sizes)


def has_names_and_figures(draft: Draft) -> bool:
    return has_names(draft) and (has_figures(draft) or draft.has("fixed"))


def _choose_figures(draft: Draft) -> list[Draft]:
    times = [] if "process_time" in draft.fields else draft.headed("process_time")
    drafts = [draft]
    if len(times) == 1 and words(draft.wording(*times)) in ("hours", "hrs"):
        doubt = f"{draft.labels(times)} could be a process time, or the time available"
        drafts = draft.either(doubt, "process_time", [times, []])
    sizes = SIZES if draft.clues.in_hall else ()
    return settle(drafts, *map(optional, (*FIGURES, "fixed", *sizes)), _choose_rules)


def _choose_rules(draft: Draft) -> list[Draft]:
    """Only numbers are a clearance, since every hall could have one."""
    others = (optional(field) for field in draft.clues.rules if field != "clearance")
    has_clearance = "clearance" in draft.clues.rules
    return settle(
        draft.if_headed("clearance", draft.has_numbers) if has_clearance else [draft], *others
    )


def has_times(draft: Draft) -> bool:
    """Whether a column is headed Time, or known names stand beside numbers."""
    knows, (first, *others) = draft.clues.knows, draft.written
    if knows(draft.heading(first)):
        return False  # the heading is the first row of times
    if draft.has("process_time"):
        return knows(draft.first(first)) or draft.has("product", "department", "name")
    return knows(draft.first(first)) and any(is_number(draft.first(column)) for column in others)


def _choose_owner(draft: Draft) -> list[Draft]:
    """The drafts with times by product, or else by department."""
    first, is_headed = draft.written[0], draft.has("department", "name")
    products = shared.headed_names(draft, "product", draft.clues.products)
    if products or not (is_headed or draft.first(first) in draft.clues.departments):
        return settle(draft.one_of("product", products or [first]), _times_by_product)
    drafts = shared.choose_department(draft) if is_headed else [draft.take("department", first)]
    return settle(drafts, _choose_time, shared.choose_setup_time, _drop_total_time)


def _choose_time(draft: Draft) -> list[Draft]:
    unknown = draft.free(draft.has_numbers, draft.is_unknown)
    plain = [
        c for c in unknown if not (is_total(draft.heading(c)) or is_attribute(draft.wording(c)))
    ]
    return draft.choose("process_time", plain)


def _drop_total_time(draft: Draft) -> list[Draft]:
    suspects = draft.rows_where(draft.required("department"), lambda n: not draft.clues.knows(n))
    return [without_totals(draft, suspects, draft.serving("process_time"))]


def _times_by_product(draft: Draft) -> list[Draft]:
    """The drafts with a row per step, a column per department, or a column per step."""
    known = draft.clues.departments
    if (
        draft.serving("process_time")
        or draft.headed("process_time")
        or draft.repeats(draft.required("product"))
    ):
        named = shared.headed_names(draft, "department", known)
        drafts = draft.one_of("department", named) if named else [draft]
        return settle(drafts, _choose_time, shared.choose_setup_time, shared.choose_step)
    draft, numeric = draft.rename("steps", "process_times"), draft.free(draft.has_numbers)
    if draft.serving("process_times", "departments"):
        return [draft]
    if len(departments := draft.free(lambda column: draft.heading(column) in known)) > 1:
        return [draft.take("departments", *departments)]
    runs = [run for word, run in draft.series().items() if not rank(word, "setup_time")]
    runs = [run for run in runs if any(map(draft.has_numbers, run))]
    if len(runs) == 1 or not draft.heading_rows:
        return [draft.take("process_times", *(runs[0] if runs else numeric))]
    doubt = f"the headings {draft.labels(numeric)} do not say which are the steps' times"
    return draft.either(doubt, "process_times", runs or [numeric])


def has_places(draft: Draft) -> bool:
    """Whether it says where departments stand."""
    is_named = has_names(draft) or any(map(draft.clues.knows, map(draft.first, draft.columns)))
    return is_named and (draft.has("x") if draft.clues.in_hall else draft.has("location", "row"))


def _choose_places(draft: Draft) -> list[Draft]:
    """A row without a department is an empty bay."""
    draft = draft.keep(draft.rows_where(draft.required("department"), bool))
    if draft.clues.in_hall:
        sides = *map(optional, ("width", "depth")), *map(required, "xy")
        return settle([draft], *sides, _check_rectangles)
    if draft.has("location") and not draft.serving("row"):
        return draft.choose("location")
    return settle([draft], optional("row"), required("column"), required("row"))


def _check_rectangles(draft: Draft) -> list[Draft]:
    """A position is a top left corner, and a rotation is not applied."""
    for column in draft.serving("x", "y"):
        if re.search("cent(er|re|roid)|middle|mitte", draft.wording(column), re.I):
            fault = f"{draft.label(column)} is of a centre, but a position is of a top left corner"
            return draft.fail(f"{fault}; take off half the width and depth")
    for column in [] if "rotation" in draft.fields else draft.headed("rotation"):
        if not UNTURNED.issuperset(draft.keys(column)):
            doubt = "is not applied, so Width (along x) and Depth must be as each machine stands"
            return draft.either(f"{draft.label(column)} {doubt}", "rotation", [[]])
    return [draft]


def has_points(draft: Draft) -> bool:
    return bool(draft.rows) and draft.has("x") and draft.has("y")


def has_points_and_no_chart(draft: Draft) -> bool:
    """Whether X and Y head coordinates, and are no locations that stand down the side too."""
    is_chart = draft.has("to") or not {"x", "y"}.isdisjoint(draft.keys(draft.columns[0]))
    return has_points(draft) and not is_chart


def _choose_location(draft: Draft) -> list[Draft]:
    """Points need no names."""
    found = draft.headed("location") or draft.headed("name")
    found = found or draft.free(draft.is_filled, draft.is_unknown)
    return draft.one_of("location", found) if found and "location" not in draft.fields else [draft]


DEPARTMENT_STEPS = shared.choose_department, _choose_figures, shared.choose_setup_time
TIME_STEPS = (_choose_owner,)
LAYOUT_STEPS = shared.choose_department, optional("period"), _choose_places
POINT_STEPS = required("x"), required("y"), _choose_location
