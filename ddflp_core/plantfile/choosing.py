"""From the readings that fit a table to the one that is used, or to lines for the planner."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ddflp_core.detect.draft import Clues, Draft
from ddflp_core.detect.kinds import Kind
from ddflp_core.detect.readings import detect, shortest
from ddflp_core.detect.starts import MOST_TITLE_ROWS
from ddflp_core.errors import InputError
from ddflp_core.parsing.yaml_file import Key
from ddflp_core.tables.cells import WORD
from ddflp_core.tables.grid import Sheet
from ddflp_core.tables.loading import cut
from ddflp_core.tables.table import Table

MOST_LINES = 8  # that are offered
Result = TypeVar("Result")
Choices = dict[Key, Draft]  # by where the plant file names the table


@dataclass
class Undecided(Exception):
    """The table under the key has several readings, or one in doubt."""

    key: Key
    kind: Kind
    drafts: list[Draft]


def only_reading(sheets: Sequence[Sheet], key: Key, kind: Kind, clues: Clues) -> Draft:
    """The one reading that fits, beyond doubt."""
    drafts = detect(sheets, kind, clues)
    if not drafts:
        raise _none_found(sheets, kind, clues)
    if drafts[0].fault:
        raise drafts[0].refuse(drafts[0].fault)
    if len(drafts) > 1 or not drafts[0].is_sure:
        raise Undecided(key, kind, drafts)
    return drafts[0]


def decided(build: Callable[[Choices], Result], where: str) -> Result:
    """What `build` gives once each table has its one reading.

    Each of several readings is tried on the whole plant, so that a line that is offered works.
    `build` adds the readings that it finds to the choices. `where` says where a line belongs.
    """
    choices: Choices = {}
    while True:
        try:
            return build(choices)
        except Undecided as undecided:
            working, errors = _tried(undecided, build, choices)
            if not working:
                raise errors[0] from None
            if len(working) > 1 or not working[0].is_sure:
                raise _several_found(undecided, working, errors, where) from None
            choices[undecided.key] = working[0]


def _tried(
    undecided: Undecided, build: Callable[[Choices], object], choices: Choices
) -> tuple[list[Draft], list[InputError]]:
    """The drafts that work, and the errors of the others."""
    working, errors = [], []
    for draft in undecided.drafts:
        trial = choices | {undecided.key: draft}
        try:
            build(trial)
        except InputError as error:
            errors.append(error)
            continue
        except Undecided:
            pass  # a later table's, which has its own turn
        working.append(trial[undecided.key])
        if len(working) == MOST_LINES:
            break
    return working, errors


def _several_found(
    undecided: Undecided, working: list[Draft], errors: list[InputError], where: str
) -> InputError:
    """The error with the doubts, and a line for each reading that works."""
    first = working[0]
    doubts = [doubt for draft in working for doubt in (draft.rivalry, *draft.doubts) if doubt]
    cause = "; ".join(list(dict.fromkeys(doubts))[:3]) or "it can be read in several ways"
    which = "Put the line that is right"
    if len(working) == 1:
        cause += f" (another reading fails at {errors[0]})" if errors else ""
        which = "If this line is right, put it"
    advice = f"{which} {where}, in place of {first.stated.file} and any keys beside it:"
    lines = [shortest(draft, undecided.kind).line() for draft in working]
    return first.refuse("\n  ".join([f"{cause}. {advice}", *lines]))


def _none_found(sheets: Sequence[Sheet], kind: Kind, clues: Clues) -> InputError:
    """The error that says what came nearest: a stated column that is missing."""
    grids = [cut(sheet, clues.stated) for sheet in sheets]
    tables = [
        Table(grid, [row], [], range(grid.width))
        for grid in grids
        for row in grid.filled.any(axis=1).nonzero()[0][:MOST_TITLE_ROWS].tolist()
    ]
    if not tables:
        return InputError(f"{sheets[0]}: no cell is left to read; see its `range` and `hidden`")
    names = [name for names in clues.stated.columns.values() for name in names]
    nearest = max(
        tables,
        key=lambda table: (
            sum(bool(table.named(name)) for name in names),
            list(table.grid.kinds[table.top]).count(WORD),
        ),
    )
    nearest.resolve(clues.stated.columns)

    return InputError(
        f"{sheets[0]}: found no {kind.name}; expected {kind.expected}. Name other headings "
        "beside the file, as in `{file: FILE, columns: {" + kind.fields.split()[0] + ": HEADING}}`"
    )
