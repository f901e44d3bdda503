"""Demand tables: a product per row, a product per column, or a list by product and period."""

import re
from dataclasses import replace

from ddflp_core.detect import columns as shared
from ddflp_core.detect.draft import Clues, Draft, optional, settle
from ddflp_core.detect.headings import is_no_volume, says, words
from ddflp_core.detect.periods import family, is_dated
from ddflp_core.detect.starts import ListForm
from ddflp_core.detect.totals import is_total, is_total_column, without_totals
from ddflp_core.errors import suggest
from ddflp_core.tables.cells import NUMBER
from ddflp_core.tables.grid import Grid
from ddflp_core.tables.names import Names, key
from ddflp_core.tables.steps import rows_by_product


def has_products(draft: Draft) -> bool:
    """Whether it has numbers, and the routes' products down a column or along its top."""
    corner, across = (draft.serving("product") or draft.written)[0], _across(draft)
    if not any(map(draft.has_numbers, draft.columns)):
        return False
    if not draft.heading_rows:
        return draft.first(corner) in draft.clues.products
    if corner in across and (corner in _down(draft) or len(across) == 1):
        return False  # the heading is the first product's row
    unheaded = [c for c in draft.written[1:] if draft.has_numbers(c) and not draft.heading(c)]
    is_title = not draft.has("product") and any(draft.kinds[column].all() for column in unheaded)
    first_rows = draft.keep(draft.rows[: 3 if draft.has("product") else 1])
    return bool(across or (_down(first_rows) and not is_title))


def _across(draft: Draft) -> list[int]:
    return [column for column in draft.columns if draft.heading(column) in draft.clues.products]


def _down(draft: Draft) -> list[int]:
    return [c for c in draft.written if any(name in draft.clues.products for name in draft.keys(c))]


def _choose_direction(draft: Draft) -> list[Draft]:
    first = draft.written[:1]
    if draft.has("product") or not _across(draft):
        return settle([draft], *PRODUCTS_IN_ROWS)
    if first != _down(draft)[:1] or draft.has("period", "products"):
        return settle([draft], *PRODUCTS_IN_COLUMNS)
    doubt = "the products could be the rows or the columns"
    in_rows = settle(draft.either(doubt, "product", [first]), *PRODUCTS_IN_ROWS)
    return in_rows + settle(draft.either(doubt, "period", [first]), *PRODUCTS_IN_COLUMNS)


def _choose_product(draft: Draft) -> list[Draft]:
    if draft.serving("product"):
        return [draft]
    counts = {c: sum(map(draft.clues.knows, set(draft.keys(c)))) for c in draft.free()}
    best = [column for column, count in counts.items() if count == max(counts.values())]
    headed = draft.headed("product", counts.get)
    found = [column for column in headed if column in best] or headed or best
    are_alike = not draft.heading_rows or all(draft.keys(c) == draft.keys(found[0]) for c in found)
    return draft.one_of("product", found[:1] if are_alike else found)


def _known(draft: Draft) -> Draft:
    """The draft with just the rows of known products."""
    return draft.keep(draft.rows_where(draft.required("product"), draft.clues.knows))


def _choose_period_column(draft: Draft) -> list[Draft]:
    """Where products repeat, some column must tell their rows apart."""
    known, product = _known(draft), draft.required("product")
    if draft.serving("periods") or "period" in draft.fields:
        return [draft]
    if not known.repeats(product):
        # Product,Year is a year's demand, and Weeks beside Q1 and Q2 is no period.
        is_volume = draft.headed("period") == draft.free(draft.has_numbers)
        is_else = is_volume or len(shared.dated_columns(draft)) > 1
        return [draft] if is_else else shared.choose_period_column(draft)
    if draft.headed("period"):
        return shared.choose_period_column(draft)
    groups = [known.keep(rows) for rows in rows_by_product(known).values()]
    telling = draft.free(lambda column: not any(group.repeats(column) for group in groups))
    possible = [column for column in telling if not draft.rank(column, "volume")]
    dated = [c for c in possible if known.has_names(c) and all(map(family, known.keys(c)))]
    if len(dated) == 1:
        return [draft.take("period", *dated)]
    possible = [] if shared.dated_columns(draft) else dated or possible
    choices = [[], *([c] for c in possible if not says(words(draft.wording(c)), "record"))]
    doubt = "products are given twice, and no period column was recognised (null adds them up)"
    return draft.either(doubt, "period", choices)


def _choose_volumes(draft: Draft) -> list[Draft]:
    if draft.serving("period"):
        return draft.choose("volume", draft.free(draft.has_numbers, draft.may_be_volume))
    return [one.keep(draft.rows) for one in shared.choose_periods(_known(draft))]


def _drop_notes(draft: Draft) -> list[Draft]:
    """Leave out notes and totals. P3 after P1 and P2 is a product, whatever its numbers."""
    product, kinds = draft.required("product"), draft.grid.kinds[:, draft.columns]
    named = draft.rows_where(product, lambda name: not is_total(name))
    draft = draft.keep(sorted({*_known(draft).rows, *(r for r in named if NUMBER in kinds[r])}))
    shapes = {re.sub(r"\d+", "#", key(name)) for name in draft.clues.products.names}
    suspects = draft.rows_where(product, lambda name: re.sub(r"\d+", "#", key(name)) not in shapes)
    return [without_totals(draft, suspects, draft.serving("periods", "volume"))]


def _order_periods(draft: Draft) -> list[Draft]:
    """Periods that are no dates run as the rows do, unless the products disagree on that."""
    periods = Names("period", dict.fromkeys(draft.period_labels()))
    order, stated = periods.names, Names("period", draft.clues.periods)
    if order and not is_dated(order) and not all(name in stated for name in order):
        for rows in rows_by_product(draft).values():
            labels = [periods.find(label, "") for label in draft.keep(rows).period_labels()]
            if labels != sorted(labels, key=order.index):
                return shared.order_periods(draft, list(dict.fromkeys(labels + order)))
    return shared.order_periods(draft)


def _choose_product_columns(draft: Draft) -> list[Draft]:
    products = draft.serving("products") or draft.free(lambda column: column in _across(draft))
    draft = draft.take("products", *products)
    labels = [column for column in range(draft.columns[0]) if draft.kinds[column].all()]
    if labels and draft.written[0] in products:  # the periods stand beyond an empty column
        draft = replace(draft, columns=range(labels[-1], draft.columns[-1] + 1))
    periods = draft.serving("period") or draft.headed("period") or draft.written[:1]
    if periods[0] in products:
        return [draft]
    return settle(draft.choose("period", periods), _period_rows)


def _check_other_columns(draft: Draft) -> list[Draft]:
    """A column of other numbers may be a misspelt product's."""
    others = [] if "products" in draft.stated.columns else draft.free(draft.has_numbers)
    for column in others:
        if not (
            draft.rank(column, "note") or is_total_column(draft, column, draft.serving("products"))
        ):
            hint = suggest(draft.heading(column), draft.clues.products.names)
            return draft.fail(f"unknown product {draft.label(column)}; {hint}")
    return [draft]


def _period_rows(draft: Draft) -> list[Draft]:
    """The drafts without totals, notes and rows such as Unit price, and in each order."""
    column, products = draft.required("period"), draft.serving("products")
    dated = draft.rows_where(column, family)
    filled = draft.keep(row for row in draft.rows if draft.grid.filled[row, products].any())
    draft = draft.keep(sorted({*dated, *filled.rows_where(column, lambda t: not is_no_volume(t))}))
    unlike = draft.rows_where(column, lambda label: family(label) != family(draft.first(column)))
    draft = without_totals(draft, unlike if dated else draft.rows[2:][-1:], products)
    drafts = shared.drop_total_periods(draft)
    if draft.rank(column, "period") or "period" in {*draft.stated.columns, *draft.chosen}:
        drafts = [draft.keep(drafts[-1].rows)]  # then all are periods, however unlike
    elif not dated and len(draft.rows) > 1:
        doubt = f"the row {draft.first(column)!r} may be no period"
        drafts = drafts[0].either(doubt, "period", [[column]])
    return drafts if draft.repeats(column) else settle(drafts, shared.order_periods)


PRODUCTS_IN_ROWS = (
    _choose_product,
    optional("load_size"),
    _choose_period_column,
    _choose_volumes,
    _drop_notes,
    shared.drop_total_periods,
    _order_periods,
)
PRODUCTS_IN_COLUMNS = _choose_product_columns, _check_other_columns
find_demand = ListForm(has_products, (_choose_direction,))


def find_plain_demand(grid: Grid, clues: Clues) -> list[Draft]:
    """Those tables that are no routing sheets, which have products and numbers too."""
    return [d for d in find_demand(grid, clues) if not d.has("step", "route", "process_time")]
