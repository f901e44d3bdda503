"""From the readings that fit a table to the one that is used, or to lines for the planner."""

import itertools
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from ddflp_core.detect.draft import Draft
from ddflp_core.detect.readings import shortest
from ddflp_core.detect.starts import MOST_TITLE_ROWS
from ddflp_core.errors import InputError
from ddflp_core.parsing.schema import validate
from ddflp_core.parsing.yaml_file import Document, parse_yaml
from ddflp_core.plantfile.context import Context, Undecided
from ddflp_core.tables.loading import cut
from ddflp_core.tables.reading import Reading
from ddflp_core.tables.table import Table

MOST_LINES = 8  # that are offered
Result = TypeVar("Result")


def build_from(
    document: Document, build: Callable[[Context], Result], note: Callable[[str], object]
) -> Result:
    """What `build` makes of the document. `note` is told how each table was read.

    Each of several readings is tried on the whole, so that a line that is offered works.
    """
    context = Context(document, {}, {})
    while isinstance(outcome := _attempt(build, context), Undecided):
        choices = context.choices | {outcome.key: _decide(outcome, build, context)}
        context = Context(document, context.sheets, choices)
    for line in context.notes:
        note(line)
    return outcome


def _attempt(build: Callable[[Context], Result], context: Context) -> Result | Undecided:
    try:
        return build(context)
    except Undecided as undecided:
        return undecided


def stated_reading(given: str, option: str) -> Reading:
    """The reading for an option's value: a path, or a line such as a refusal offers."""
    if not given.startswith("{") or "file:" not in given:
        return Reading(file=given)
    return validate(Reading, parse_yaml(given, Path(option)).content, lambda _: option)


def _decide(undecided: Undecided, build: Callable[[Context], object], context: Context) -> Draft:
    """The only draft that works, unless it is in doubt."""
    working, errors = _tried(undecided, build, context, look_ahead=True)
    if len(working) == 1 and working[0].is_sure:
        return working[0]
    raise _several_found(undecided, working, errors, context.document)


def _tried(
    undecided: Undecided, build: Callable[[Context], object], context: Context, look_ahead: bool
) -> tuple[list[Draft], list[InputError]]:
    """The drafts that work, of which there must be one, and the errors of the others."""
    key, drafts, working, errors = undecided.key, undecided.drafts, list[Draft](), []
    if not drafts or drafts[0].fault:
        raise drafts[0].refuse(drafts[0].fault) if drafts else _none_found(undecided, context)
    for draft in itertools.takewhile(lambda _: len(working) < MOST_LINES, drafts):
        trial = Context(context.document, context.sheets, context.choices | {key: draft})
        try:
            if isinstance(later := _attempt(build, trial), Undecided) and look_ahead:
                _tried(later, build, trial, look_ahead=False)
            working.append(trial.choices[key])
        except InputError as error:
            errors.append(error)
    if not working:
        raise errors[0]
    return working, errors


def _several_found(
    undecided: Undecided, working: list[Draft], errors: list[InputError], document: Document
) -> InputError:
    """The error with the doubts, and a line for each reading that works."""
    doubts = [doubt for draft in working for doubt in (*draft.doubts, draft.rivalry) if doubt]
    cause = "; ".join(list(dict.fromkeys(doubts))[:3]) or "it can be read in several ways"
    which = "Put the line that is right"
    if len(working) == 1:
        in_table = [error for error in errors if str(error).startswith(str(working[0].grid.sheet))]
        cause += f" (another reading fails at {in_table[0]})" if in_table else ""
        which = "If this line is right, put it"
    elif undecided.key[:1] == ("flows",) and "more than one table" in cause:
        which += ", or one for each period,"
    where = "in the plant file" if document.content else f"in quotes after {document.path}"
    advice = f"{which} {where}, in place of {working[0].stated.file} and any keys beside it:"
    if working[0].stated.rows is not None:
        advice = "Give the table under the key `rows`, beside the keys that are right:"
    lines = [shortest(draft, undecided.kind).line() for draft in working]
    return working[0].refuse("\n  ".join([f"{cause}. {advice}", *lines]))


def _none_found(undecided: Undecided, context: Context) -> InputError:
    """The error that says what was expected. A stated column that no heading has comes first."""
    stated, kind, sheets = undecided.clues.stated, undecided.kind, context.sheets[undecided.key]
    names = [name for names in stated.columns.values() for name in names]
    headings = [
        Table(grid, [row], [], range(grid.width))
        for grid in (cut(sheet, stated) for sheet in sheets)
        for row in grid.filled.any(axis=1).nonzero()[0][:MOST_TITLE_ROWS].tolist()
    ]
    headings.sort(key=lambda table: -table.grid.filled[table.top].sum())
    if headings:
        max(headings, key=lambda t: sum(map(bool, map(t.named, names)))).resolve(stated.columns)
    source = f"file: {stated.file}" if stated.file else "rows: …"
    example = f"{{{source}, columns: {{{kind.fields.split()[0]}: HEADING}}}}"
    advice = f"expected {kind.expected}. Name other headings as in `{example}`"
    return InputError(f"{sheets[0]}: found no {kind.name}; {advice}")
