"""A plant file's rules on where a department may stand in a hall."""

from collections.abc import Sequence
from dataclasses import replace

from ddflp_core.errors import InputError, suggest
from ddflp_core.model.department import Department
from ddflp_core.model.floor import Floor
from ddflp_core.model.hall import Hall, Region
from ddflp_core.model.plant import KeepApart
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.keys import DepartmentKeys, PlantKeys
from ddflp_core.tables.names import Names, key

# A department's keys, each with the key of the floor without which it means nothing.
NEEDED = {"access": "access", "zone": "zones", "not_in": "zones", "encloses": "obstacles"}


def rule_fields(floor: Floor | Hall) -> tuple[str, ...]:
    """The rules that a department can have on this floor."""
    if isinstance(floor, Floor):
        return ()
    return "clearance", *(field for field, needed in NEEDED.items() if getattr(floor, needed))


def with_rules(department: Department, keys: DepartmentKeys, hall: Hall, place: str) -> Department:
    """The department with its own clearance and driveway, and the regions that it names."""
    place = f"{place}: {keys.name!r}"
    for field, needed in NEEDED.items():
        if getattr(keys, field) and not getattr(hall, needed):
            raise InputError(f"{place} has `{field}`, which needs `{needed}` under `floor`")
    zones = _spelt(keys.zone, hall.zones, f"{place}: zone")
    not_in = _spelt(keys.not_in, hall.zones, f"{place}: not_in")
    if zones and set(zones) <= set(not_in):
        raise InputError(f"{place} has {zones[0]!r} under both `zone` and `not_in`; drop one")
    return replace(
        department,
        clearance=keys.clearance,
        access=keys.access,
        zones=zones,
        not_in=not_in,
        encloses=_spelt(keys.encloses, hall.obstacles, f"{place}: encloses"),
    )


def _spelt(given: list[str], regions: Sequence[Region], place: str) -> tuple[str, ...]:
    """The names as the floor spells them. Case counts only where it tells two regions apart."""
    known, names = list(dict.fromkeys(region.name for region in regions)), []
    for name in given:
        found = [name] if name in known else [each for each in known if key(each) == key(name)]
        if not found:
            raise InputError(f"{place}: the floor has no {name!r}; {suggest(name, known)}")
        names += found
    return tuple(dict.fromkeys(names))


def keep_apart(
    keys: PlantKeys, floor: Floor | Hall, index: dict[str, int], context: Context
) -> tuple[KeepApart, ...]:
    """The plant's `keep_apart`. `index` numbers the departments."""
    if keys.keep_apart and isinstance(floor, Floor):
        raise context.refuse(
            "needs a hall, which is a floor with `width` and `depth`", "keep_apart"
        )
    names, rules = Names("department", index, closed=True), []
    for number, rule in enumerate(keys.keep_apart):
        place = context.place("keep_apart", number, "departments")
        if len(rule.departments) != 2:
            raise InputError(f"{place}: must name two departments; give each pair its own entry")
        one, other = (index[names.find(name, place)] for name in rule.departments)
        rules.append(KeepApart(one, other, rule.gap))
    return tuple(rules)
