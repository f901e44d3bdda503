"""A plant file's departments: those that it lists, and those that only its flows name."""

import re
from dataclasses import dataclass
from typing import Any

from ddflp_core.detect.draft import Clues
from ddflp_core.detect.headings import RULES, rank
from ddflp_core.detect.kinds import DEPARTMENTS
from ddflp_core.detect.listings import SIZES
from ddflp_core.detect.readings import pinned
from ddflp_core.detect.totals import ends_in_total
from ddflp_core.errors import InputError
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Department
from ddflp_core.parsing.schema import INFINITE, validate
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.floor import location
from ddflp_core.plantfile.hall import rectangle, shape_of
from ddflp_core.plantfile.hall_rules import NEEDED, rule_fields, with_rules
from ddflp_core.plantfile.keys import DepartmentKeys, PlantKeys
from ddflp_core.plantfile.material import Material
from ddflp_core.tables.cells import is_blank
from ddflp_core.tables.names import Names, natural, nearly_same, squeezed
from ddflp_core.tables.reading import Reading, is_inline
from ddflp_core.tables.table import Table

NEIGHBOURS = 8  # in alphabetical order, with which a name is compared for a slip
MOST_SLIPS = 10  # that are warned of


@dataclass(frozen=True)
class Entry:
    """A department's keys, and where they stand."""

    keys: DepartmentKeys
    place: str


def listed_departments(given: Any, floor: Floor | Hall, context: Context) -> dict[str, Entry]:
    """The entries under `departments`, by name."""
    entries = []
    if isinstance(given, list) and not is_inline(given):
        for index, item in enumerate(given):
            entry = str(item) if type(item) is int else item  # a number from Python is a name
            keys = context.validate(DepartmentKeys, entry, "departments", index)
            if "fixed" in keys.model_fields_set and item["fixed"] is None:
                cause = f"gives no location for {keys.name!r}"
                raise context.refuse(cause, "departments", index, "fixed")
            entries.append(Entry(keys, context.place("departments", index)))
    elif given is not None:
        stated, in_hall = context.validate(Reading, given, "departments"), isinstance(floor, Hall)
        clues = Clues(stated, in_hall=in_hall, rules=rule_fields(floor))
        table = context.table(("departments",), DEPARTMENTS, clues)
        fields = (f for f in DepartmentKeys.model_fields if in_hall or f not in SIZES + RULES)
        columns = {field: column for field in fields for column in table.serving(field)}
        entries = [
            _entry(table, row, columns | {"name": table.required("department")}, context)
            for row in table.rows
        ]
        context.tell(table, f"{len(entries)} departments", (entry.keys.name for entry in entries))
        if in_hall:
            _warn_of_unused_rules(table, context)
    names = Names("department")
    return {names.add(entry.keys.name, entry.place): entry for entry in entries}


def _warn_of_unused_rules(table: Table, context: Context) -> None:
    """A column such as Zone may be the planner's own, so it is no error if it cannot be applied."""
    for field in (field for field in RULES if field not in table.fields):
        for column in (c for c in table.columns if rank(table.heading(c), field)):
            needed = f"`{NEEDED[field]}` under `floor`" if field in NEEDED else "numbers"
            advice = f"if it is no rule, state `columns: {{{field}: null}}`"
            context.warn(
                table.grid.sheet,
                f"{table.label(column)} is not applied. It needs {needed}; {advice}",
            )


def _entry(table: Table, row: int, columns: dict[str, int], context: Context) -> Entry:
    keys: dict[str, Any] = {"name": table.name(row, columns["name"], "department")}
    for field, column in columns.items():
        if field == "name" or is_blank(table.grid.at(row, column)):
            continue
        if field in ("fixed", "zone", "not_in", "encloses"):
            parts = table.name(row, column, field).strip("; ").split(";")
            keys[field] = [part.strip() for part in parts]
        elif field == "duplicates":
            keys[field] = _counts(table, row, column, context)
        elif (text := table.grid.text(row, column).lower()) in INFINITE or field == "turns":
            keys[field] = text
        else:
            keys[field] = table.number(row, column, field)
    checked = validate(
        DepartmentKeys, keys, lambda key: table.grid.place(row, columns[str(key[0])])
    )
    return Entry(checked, table.grid.place(row, columns["name"]))


def _counts(table: Table, row: int, column: int, context: Context) -> str | list[str]:
    """A cell's number of duplicates, or its numbers by period, as in 0;1;2."""
    text = table.name(row, column, "number of duplicates")
    if whole := re.fullmatch(r"(\d+),0+", text):
        advice = f"if it is for two periods, write {whole[1]};0"
        context.warn(table.grid.place(row, column), f"{text} is read as {whole[1]}; {advice}")
        return whole[1]
    counts = re.split(r" ?[,;/|>] ?| ", text.strip("[]; "))
    return counts if len(counts) > 1 or text.startswith("[") else text


def all_departments(
    listed: dict[str, Entry], material: Material, keys: PlantKeys, context: Context
) -> dict[str, Entry]:
    """The listed departments or else those in the flows, with the plant's `fixed` places."""
    entries, draft = dict(listed), context.choices.get(("departments",))
    if draft and ends_in_total(draft):
        name, entry = list(listed.items())[-1]
        if not material.uses(name) and name not in Names("", keys.fixed):
            context.warn(entry.place, f"{name!r} is taken as a total: it sums the rest")
            context.choices["departments",] = draft = draft.keep(draft.rows[:-1])
            context.readings["departments",] = pinned(draft)
            del entries[name]
    if not listed:
        place = context.place("departments")
        entries = {
            n: Entry(DepartmentKeys(name=n), place)
            for n in sorted(material.departments.names, key=natural)
        }
        _warn_of_slips(list(entries), context)
    names = Names("department", entries, closed=True)
    for given, places in keys.fixed.items():
        if not places:
            raise context.refuse(f"gives no location for {given!r}", "fixed", given)
        name = names.find(given, context.place("fixed", given))
        fixed = entries[name].keys.model_copy(update={"fixed": places})
        entries[name] = Entry(fixed, context.place("fixed", given))
    return entries


def _warn_of_slips(names: list[str], context: Context) -> None:
    """Warn of names that are nearly the same. Such are neighbours by their start or their end."""
    orders = sorted(names, key=squeezed), sorted(names, key=lambda name: squeezed(name)[::-1])
    pairs = {
        (min(one, other), max(one, other))
        for order in orders
        for index, one in enumerate(order)
        for other in order[index + 1 : index + 1 + NEIGHBOURS]
    }
    for one, other in sorted(pair for pair in pairs if nearly_same(*pair))[:MOST_SLIPS]:
        advice = "if one is misspelt, mend it, and if not, list them all under `departments`"
        context.warn(
            context.document.path, f"{one!r} and {other!r} are read as two departments; {advice}"
        )


def build_department(
    entry: Entry, plant: PlantKeys, floor: Floor | Hall, material: Material, periods: int
) -> Department:
    keys, place = entry.keys, entry.place
    shape, fixed = None, tuple[Any, ...]()
    if isinstance(floor, Hall):
        shape = shape_of(keys, place)
        fixed = tuple(rectangle(shape, given, place, floor) for given in keys.fixed)
    elif sizes := sorted(keys.model_fields_set & {*SIZES, *RULES}):
        cause = f"`{sizes[0]}` needs a hall, which is a floor with `width` and `depth`"
        raise InputError(f"{place}: {cause}")
    else:
        fixed = tuple(location(floor, given, place) for given in keys.fixed)
    counts = keys.duplicates if isinstance(keys.duplicates, tuple) else (keys.duplicates,) * periods
    if len(counts) != periods:
        cause = f"needs a number for each of {periods} period(s), but has {len(counts)}"
        raise InputError(f"{place}: the list of `duplicates` of {keys.name!r} {cause}")
    most = max(1, *counts)
    if fixed and len(fixed) != most:
        raise InputError(f"{place}: {keys.name!r} needs {most} fixed location(s)")
    if plant.flows and most > 1:
        raise InputError(f"{place}: duplicates need routes; a chart cannot say how flow is shared")
    rate = plant.relocation_cost if keys.relocation_cost is None else keys.relocation_cost
    department = Department(
        name=keys.name,
        duplicates=most,
        counts=counts if min(counts) < most else (),
        installation_cost=keys.installation_cost or 0.0,
        machines=keys.machines,
        process_time=material.department_times.get(keys.name, keys.process_time),
        relocation_cost=rate or 0.0,
        capacity=keys.capacity,
        fixed=fixed,
        setup_time=material.department_setups.get(keys.name, keys.setup_time),
        shape=shape,
        variability=plant.variability if keys.variability is None else keys.variability,
    )
    return with_rules(department, keys, floor, place) if isinstance(floor, Hall) else department
