"""Columns that several kinds of table share: names, steps, set-up times, units and periods."""

import re
from dataclasses import replace

from ddflp_core.detect.draft import Draft
from ddflp_core.detect.headings import time_unit, words
from ddflp_core.detect.periods import family, has_twins, time_orders
from ddflp_core.detect.totals import is_total, is_total_column, mentions_total
from ddflp_core.errors import listed
from ddflp_core.model.limits import LIMITS
from ddflp_core.tables.cells import is_whole
from ddflp_core.tables.names import Names
from ddflp_core.tables.reading import in_yaml
from ddflp_core.tables.steps import in_step_order, rows_by_product

UNCLEAR_ORDER = "the order of the periods is unclear"


def headed_names(draft: Draft, field: str, known: Names) -> list[int]:
    """The columns that are stated or headed as the field. Known names tell two such apart."""
    if field in draft.fields:
        return draft.serving(field)
    found = draft.headed(field)
    if known.closed:
        return [c for c in found if any(name in known for name in draft.keys(c))] or found
    # A code and its name sort the rows alike, so either gives the same plant.
    together = len(draft.groups(found))
    return found[:1] if all(len(set(draft.keys(c))) == together for c in found) else found


def choose_department(draft: Draft) -> list[Draft]:
    known = draft.clues.departments
    draft = draft.rename("name", "department") if draft.serving("name") else draft
    unknown = draft.free(draft.has_names, draft.is_unknown)
    unknown = [column for column in unknown if draft.first(column) in known] or unknown
    headed = headed_names(draft, "department", known) or headed_names(draft, "name", known)
    return draft.one_of("department", headed or unknown)


def choose_step(draft: Draft) -> list[Draft]:
    """The drafts with the column that numbers each product's steps, if the rows need one."""
    groups, grid = list(rows_by_product(draft).values()), draft.grid

    def order(column: int) -> list[list[int]]:
        return [in_step_order(draft, rows, column) for rows in groups]

    def tells_apart(column: int) -> bool:
        return not any(draft.keep(rows).repeats(column) for rows in groups)

    def is_numbered(column: int) -> bool:  # as 10 and 20 are, or OP10 and OP20
        stems = {re.sub(r"\d+[a-z]?$", "#", name) for name in draft.keys(column)}
        return draft.has_numbers(column) or (len(stems) == 1 and stems.pop().endswith("#"))

    def counts_otherwise(column: int) -> bool:  # from one start, or in round numbers
        starts = {grid.values(rows, [column]).min() for rows in groups}
        counts = len(starts) == 1 or not (grid.values(draft.rows, [column]) % 5).any()
        return all(map(is_whole, draft.cells(column))) and counts and order(column) != groups

    if "step" in draft.fields:
        return [draft]
    if headed := draft.headed("step", is_numbered):
        telling = list(filter(tells_apart, headed)) or headed[:1]
        agree = all(order(column) == order(telling[0]) for column in telling[1:])
        return draft.one_of("step", telling[:1] if agree else telling)
    rivals = draft.free(draft.is_unknown, counts_otherwise, tells_apart)
    doubt = f"{draft.labels(rivals)} may give the steps another order than the rows'"
    return draft.either(doubt, "step", [*([c] for c in rivals), []]) if rivals else [draft]


def choose_setup_time(draft: Draft) -> list[Draft]:
    """The drafts with set-up times. An export's are per batch, which a load may not be."""
    draft, times = draft.rename("setup_times", "setup_time"), draft.serving("process_time")
    if "setup_time" in draft.fields or not (headed := draft.headed("setup_time")):
        return [draft]
    plain = [c for c in headed if words(draft.wording(c)) in ("setup time", "set up time")]
    found = headed if draft.serving("load_size") else plain
    if not found or (draft.serving("product") and not times):
        line = f"columns: {{setup_time: {in_yaml(draft.reference(headed[0]))}}}"
        return [draft.warned(f"{draft.label(headed[0])} is not used; if per load, state `{line}`")]
    if len({time_unit(draft.heading(column)) for column in times + found} - {None}) > 1:
        doubt = f"{draft.labels(times + found)} are in different units"
        return draft.either(f"{doubt}; convert one, or leave set-ups out", "setup_time", [[]])
    return draft.one_of("setup_time", found)


def doubt_mixed_units(draft: Draft) -> list[Draft]:
    """The draft, doubted if its rows have several units. Products may well differ in theirs."""
    is_open = draft.form == "list" and "unit" not in draft.fields
    bases = draft.headed("base_quantity") if is_open and draft.serving("process_time") else []
    if bases and not set(draft.keys(bases[0])) <= {"", "1"}:
        return draft.either(f"times must be per piece, not per {draft.labels(bases)}", "unit", [[]])
    for column in draft.headed("unit", draft.has_names) if is_open else ():
        if len(units := sorted(set(draft.keys(column)) - {""})) > 1:
            doubt = f"{draft.label(column)} holds several units ({listed(units, 4)}), unconverted"
            matters = draft.serving("from", "process_time", "width", "x")
            return draft.either(doubt, "unit", [[]]) if matters else [draft.warned(doubt)]
    return [draft]


def dated_columns(draft: Draft) -> list[int]:
    return draft.free(lambda column: family(draft.heading(column)))


def choose_periods(draft: Draft) -> list[Draft]:
    """The drafts with a column for each period, or with one of volumes."""
    numeric, dated = draft.free(draft.has_numbers), dated_columns(draft)
    named = draft.free(lambda column: draft.heading(column) in Names("", draft.clues.periods))
    if draft.serving("periods", "volume"):
        return [draft]
    if not draft.heading_rows:
        return [draft.take("periods", *numeric)]
    if named and len(named) == len(draft.clues.periods):
        return _in_time_order(draft, named)
    totals = [column for column in numeric if is_total(draft.heading(column))]
    others = [c for c in numeric if c not in dated + totals and draft.may_be_volume(c)]
    if not dated:
        return _undated(draft, others or totals)  # a total that stands alone is the volume
    families = [family(draft.heading(column)) for column in dated]
    periods = [c for c in dated if family(draft.heading(c)) == max(families, key=families.count)]
    if has_twins([draft.heading(column) for column in periods]):
        doubt = f"among {draft.labels(periods)}, two name the same period"
        wordings = {c: re.sub(r"\d", "", draft.heading(c)) for c in periods}
        alike = [[c for c in periods if wordings[c] == w] for w in dict.fromkeys(wordings.values())]
        return draft.either(doubt, "periods", alike if alike[1:] else [periods[::2], periods[1::2]])
    drafts, rest = _in_time_order(draft, periods), sorted({*others, *dated} - {*periods})
    if not (rivals := [column for column in rest if not is_total_column(draft, column, periods)]):
        return drafts
    choices = [*(one.fields["periods"] for one in drafts), sorted(periods + rivals), rivals]
    return draft.either(f"{draft.labels(rivals)} may be among the periods", "periods", choices)


def _undated(draft: Draft, possible: list[int]) -> list[Draft]:
    headed = [column for column in possible if draft.rank(column, "volume")]
    if len(headed) == 1 or len(possible) < 2:
        return draft.one_of("volume", headed or possible)
    together = possible[:-1] if is_total_column(draft, possible[-1], possible[:-1]) else possible
    doubt = f"the headings {draft.labels(possible)} do not say which are periods"
    return draft.either(doubt, "periods", [together, *([c] for c in headed or possible)])


def _in_time_order(draft: Draft, columns: list[int]) -> list[Draft]:
    orders = time_orders([draft.heading(column) for column in columns], draft.clues.periods)
    choices = [[columns[index] for index in order] for order in orders]
    if len(choices) == 1:
        return [draft.take("periods", *choices[0])]
    return draft.either(UNCLEAR_ORDER, "periods", choices)


def choose_period_column(draft: Draft) -> list[Draft]:
    """The drafts with the column that names each row's period, or a Year and a finer one."""
    headed = [] if "period" in draft.fields else draft.headed("period")
    years = [column for column in headed if family(draft.first(column)) == "year#"]
    if len(headed) == 2 and len(years) == 1:
        return [draft.take("period", *years, *set(headed) - set(years))]
    return draft.if_headed("period")


def drop_total_periods(draft: Draft) -> list[Draft]:
    """The drafts without a period named Total, and perhaps without Q1 among Jan, Feb and Mar."""
    if not draft.serving("period"):
        return [draft]
    labels = dict(zip(draft.rows, draft.period_labels(), strict=True))
    families = {
        text: family(text) for text in dict.fromkeys(labels.values()) if not mentions_total(text)
    }
    draft = draft.keep(row for row in labels if labels[row] in families)
    stated = Names("period", [*draft.clues.periods, *draft.stated.period_order])
    if len(set(families.values())) < 2 or "" in families or all(t in stated for t in families):
        return [draft]
    usual = max(families.values(), key=list(families.values()).count)
    odd = next(label for label in families if families[label] != usual)
    draft = draft.doubted(f"{odd!r} is unlike the other periods, so it may be a total")
    return [draft.keep(row for row in draft.rows if families[labels[row]] == usual), draft]


def order_periods(draft: Draft, *more_orders: list[str]) -> list[Draft]:
    """The drafts with each order in which the periods that the rows name may run."""
    labels = Names("period", dict.fromkeys(draft.period_labels())).names
    if draft.stated.period_order or not 0 < len(labels) <= LIMITS["periods"] or "" in labels:
        return [draft]
    orders = [[labels[i] for i in order] for order in time_orders(labels, draft.clues.periods)]
    if len(orders) > 1 or more_orders:
        return [draft.doubted(UNCLEAR_ORDER, period_order=o) for o in (*orders, *more_orders)]
    return [replace(draft, options={**draft.options, "period_order": orders[0]})]
