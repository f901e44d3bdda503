"""Lists with a row for each pair of departments or locations, or for each move."""

import itertools
import re
from dataclasses import replace

import numpy as np

from ddflp_core.detect import columns as shared
from ddflp_core.detect.draft import Draft, Step
from ddflp_core.detect.ends import doubt_bare_ends
from ddflp_core.detect.headings import PLAIN, says, words
from ddflp_core.detect.periods import family
from ddflp_core.detect.starts import is_named_by_heading, is_wide_enough
from ddflp_core.detect.subtotals import doubt_scenarios, drop_subtotals
from ddflp_core.detect.totals import is_total, warn_of_wrong_total, without_totals
from ddflp_core.tables.cells import NUMBER, WORD, is_blank, is_number, is_word
from ddflp_core.tables.names import key

ENDS = "from", "to"
TAGS = {"1": "2", "a": "b", "i": "j", "u": "v", "start": "end"}  # of From, and of To
MOMENT = re.compile(r"\d{1,2}:\d\d|\d{4}-\d\d-\d\d|\d{1,2}[./]\d{1,2}[./]\d{4}")


def is_headed_list(draft: Draft) -> bool:
    """Whether From and To are stated, or are headings of something else than a chart."""
    if stated := draft.serving(*ENDS):
        return _has_heading(draft) if draft.heading_rows else all(map(draft.first, stated))
    # In a chart, From may be the corner, and a department may be named Target.
    top = {key(draft.heading(column)) for column in draft.columns[1:]} - {""}
    return draft.has("from") and draft.has("to") and top.isdisjoint(draft.keys(draft.columns[0]))


def could_be_list(draft: Draft) -> bool:
    """Whether it has two columns of names, or three of which two have numbers for names."""
    is_log = draft.stated.count_rows
    counts = np.count_nonzero(draft.kinds[draft.columns], axis=0)
    rows = list(itertools.compress(draft.rows, counts >= (2 if is_log else 3)))
    if not rows or not (_has_heading(draft) if draft.heading_rows else rows[0] == draft.top):
        return False
    draft = draft.keep(rows)
    if sum(draft.count(column, WORD) == len(rows) for column in draft.columns) > 1:
        return is_log or len(draft.written) > 3 or NUMBER in draft.kinds[draft.columns]
    full = [column for column in draft.columns if np.mean(draft.kinds[column] > 0) > 0.5]
    if len(full) < 2 or not (is_log or (len(full) == 3 and draft.has_numbers(full[2]))):
        return False
    sources, targets = draft.keys(full[0]), draft.keys(full[1])
    names = [name for name in sources + targets if not name.isdecimal()]
    are_names = not names or (all(map(is_word, names)) and not set(sources).isdisjoint(targets))
    return are_names and np.mean(np.array(sources) == np.array(targets)) < 0.25


def _has_heading(draft: Draft) -> bool:
    """Whether the row that is taken for the heading is unlike the rows below it."""
    headings = list(map(draft.heading, draft.columns))
    if is_named_by_heading(draft) or not is_wide_enough(draft):
        return is_named_by_heading(draft)
    if any(is_word(draft.heading(column)) for column in filter(draft.has_numbers, draft.columns)):
        return True
    names = {name for column in draft.columns for name in draft.keys(column)} - {""}
    is_new = not all(map(draft.is_unknown, draft.columns)) or names.isdisjoint(map(key, headings))
    return is_new and not any(map(is_number, headings))


def _headed_end(end: str) -> Step:
    """The step that takes a column headed From, or To, unless it holds dates."""
    return lambda draft: draft.if_headed(end, lambda column: not MOMENT.match(draft.first(column)))


def _unheaded_ends(draft: Draft) -> list[Draft]:
    if not (missing := [end for end in ENDS if not draft.serving(end)]):
        return [draft]
    places = draft.free(lambda column: not MOMENT.match(draft.first(column)))
    plain = [c for c in places if draft.may_be_volume(c) and not draft.rank(c, "volume")]
    plain = sorted({*plain, *draft.headed("department")})
    named = list(filter(draft.has_names, plain))
    if len(missing) == 1:
        return draft.one_of(missing[0], named or plain)
    possible = named if len(named) > 1 else draft.free()
    if len(possible) < 2:
        return draft.fail("a list needs a From column and a To column")
    first, second = _tagged_pair(draft, places) or possible[:2]
    if _tagged_pair(draft, places) or _begins_with_ends(draft, possible):
        return [draft.take("from", first).take("to", second)]
    draft = draft.doubted("it has no From and To headings that are known")
    draft = replace(draft, chosen=draft.chosen | set(ENDS))
    return [draft.take("from", a).take("to", b) for a, b in ((first, second), (second, first))]


def _tagged_pair(draft: Draft, columns: list[int]) -> list[int]:
    """The two columns whose headings say which comes first, as Dept 1 and Dept 2 do."""
    tagged = {}
    for column in columns:
        match = re.fullmatch(r"(.*?) ?(\d|\b[a-z]+)", words(draft.wording(column)))
        if match and not family(draft.heading(column)):
            tagged[match[1], match[2]] = column
    firsts = [(word, tag) for word, tag in tagged if (word, TAGS.get(tag)) in tagged]
    return [tagged[firsts[0]], tagged[firsts[0][0], TAGS[firsts[0][1]]]] if len(firsts) == 1 else []


def _begins_with_ends(draft: Draft, possible: list[int]) -> bool:
    """Without headings, From and To come first by custom. Numbers must meet in both columns."""
    first, second = possible[:2]
    if draft.heading_rows or [first, second] != draft.written[:2]:
        return False
    if draft.has_names(first) and draft.has_names(second):
        return len(possible) == 2
    return len(draft.rows) != 3 and not set(draft.keys(first)).isdisjoint(draft.keys(second))


def _doubt_hinted_ends(draft: Draft) -> list[Draft]:
    """A heading that only hints at From or To has a rival in a column whose names fit better."""
    for end, other in ENDS, ENDS[::-1]:
        if end not in draft.stated.columns and draft.rank(draft.required(end), end) != PLAIN:
            names = set(filter(is_word, draft.keys(draft.required(other))))
            rivals = [c for c in draft.free(draft.has_names) if names.intersection(draft.keys(c))]
            if rivals and names.isdisjoint(draft.keys(draft.required(end))):
                return draft.one_of(end, [*rivals, draft.required(end)])
    return [draft]


def _either_way(draft: Draft) -> list[Draft]:
    """The drafts with From and To. Where no distance is given both ways, their order is moot."""
    drafts = _unheaded_ends(draft)
    if len(drafts) != 2 or drafts[0].serving("from") != drafts[1].serving("to"):
        return drafts
    pairs = set(zip(*map(draft.keys, drafts[0].serving(*ENDS)), strict=True))
    has_both_ways = any((target, source) in pairs for source, target in pairs if source != target)
    return drafts if has_both_ways else [replace(drafts[0], doubts=draft.doubts)]


def _choose_volume(draft: Draft) -> list[Draft]:
    if draft.stated.count_rows or draft.serving("periods", "volume"):
        return [draft]
    if sum(map(draft.has_numbers, shared.dated_columns(draft))) > 1 and not draft.serving("period"):
        return shared.choose_periods(draft)
    numeric, is_narrow = draft.free(draft.has_numbers), len(draft.written) == 3
    numeric = numeric or draft.free(lambda column: is_narrow and column == draft.written[2])
    weights = [c for c in numeric if is_narrow and words(draft.wording(c)) in ("weight", "cost")]
    possible = list(filter(draft.may_be_volume, numeric)) or weights  # as a graph's edges have
    if draft.headed("volume") or possible[1:] or (possible and not _may_be_log(draft, *possible)):
        return draft.choose("volume", possible)
    doubt = f"{draft.labels(numeric) or 'there'} may be no volume, and each row one move"
    possible = possible or [c for c in numeric if not says(words(draft.wording(c)), "record")]
    as_volumes = draft.either(doubt, "volume", ([column] for column in possible))
    return [*as_volumes, draft.doubted(doubt, count_rows=True)]


def _may_be_log(draft: Draft, column: int) -> bool:
    """Whether the list has IDs, repeats its pairs or numbers its rows, as a log of moves does."""
    records = draft.free(lambda column: says(words(draft.wording(column)), "record"))
    has_ids = not all(map(draft.has_numbers, records))
    pairs = draft.groups(draft.serving(*ENDS, "period"))
    steps = np.diff(np.sort(draft.grid.values(draft.rows, [column])[:, 0]))
    is_counter = len(steps) > 1 and (steps == 1).all()
    return bool(draft.heading_rows and (has_ids or len(pairs) < len(draft.rows) or is_counter))


def _choose_distance(draft: Draft) -> list[Draft]:
    draft = draft if draft.serving("distance") else draft.rename("volume", "distance")
    numeric = draft.free(draft.has_numbers)
    plain = [c for c in numeric if draft.may_be_volume(c) and not draft.rank(c, "volume")]
    alike = draft.headed("cost") + draft.headed("process_time")  # which may stand for a distance
    alike += [column for column in numeric if words(draft.wording(column)) == "volume"]
    return draft.choose("distance", plain or (numeric if numeric == alike[:1] else []))


def _drop_totals(draft: Draft) -> list[Draft]:
    """A total lacks an end, or has at both a label that no other row has."""
    ends = draft.serving(*ENDS)
    values = draft.serving("periods", "volume") or draft.serving("distance")
    pairs = dict(zip(draft.rows, zip(*map(draft.cells, ends), strict=True), strict=True))
    is_filled, knows = draft.grid.filled[:, ends + values].any(axis=1).tolist(), draft.clues.knows
    totals = {p for p in set(pairs.values()) if any(is_total(c) and not knows(c) for c in p)}
    partial = {pair for pair in set(pairs.values()) if any(map(is_blank, pair))}
    rows = [row for row, pair in pairs.items() if is_filled[row] and pair not in totals]
    suspects = [row for row in rows if pairs[row] in partial]
    for row in rows[:1] + rows[-1:]:
        if len(set(pairs[row])) == 1 == sum(pairs[row][0] in pair for pair in pairs.values()):
            suspects.append(row)
    draft = without_totals(draft.keep(rows), suspects, values)
    if not draft.serving("period"):
        draft = warn_of_wrong_total(draft, values)
    return doubt_bare_ends(draft, ends)


def _choose_cost(draft: Draft) -> list[Draft]:
    """A Cost column multiplies the volume, unless it may be a price or the row's whole cost."""
    if "cost" in draft.fields or len(found := draft.headed("cost", draft.has_numbers)) != 1:
        return draft.if_headed("cost", draft.has_numbers)
    values, label = draft.grid.values, draft.labels(found)
    if draft.has("product"):
        return draft.either(f"{label} may be the item's price", "cost", [[], found])
    volumes = values(draft.rows, draft.serving("periods", "volume")).sum(axis=1)
    costs = values(draft.rows, found)[:, 0]
    distances = values(draft.rows, draft.headed("distance")).T
    for base in volumes, *distances, *(volumes * distances):
        if np.ptp(base) > 0 and np.allclose(costs * base.sum(), base * costs.sum(), 0.01, 0):
            doubt = f"{label} grows with other columns, so it may be a total"
            return draft.either(doubt, "cost", [[], found])
    return [draft.take("cost", *found)]


HEADED_ENDS = _headed_end("from"), _headed_end("to")
FLOW_STEPS = (
    *HEADED_ENDS,
    _unheaded_ends,
    _doubt_hinted_ends,
    shared.choose_period_column,
    shared.drop_total_periods,
    _choose_volume,
    _drop_totals,
    drop_subtotals,
    doubt_scenarios,
    _choose_cost,
    shared.order_periods,
)
DISTANCE_STEPS = *HEADED_ENDS, _either_way, _doubt_hinted_ends, _choose_distance, _drop_totals
