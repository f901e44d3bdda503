"""Sentences on the rules that a hall's layouts break, and on ways that cannot be driven."""

from collections.abc import Iterable, Mapping

import numpy as np

from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.checks import broken_rules
from ddflp_core.model.cost import full_trips
from ddflp_core.model.crossings import crossings
from ddflp_core.model.hall import Hall
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.model.rectangles import distinct

MOST_FAULTS_SHOWN = 10
LEAST_NOTED_SHARE = 0.05  # of the cost
TODAY = "today's layout"


def rule_notes(plant: Plant, layouts: Iterable[Layouts] = ()) -> list[str]:
    """Return a line for each rule that the existing layout, or one of these, does not keep.

    If layouts are given, a tolerated fault is named only where it remains in them.
    """
    if plant.existing_layout is None:
        return _sentences("This layout breaks a rule", _faults(plant, layouts))
    today, layouts = plant.today, distinct(layouts)
    broken = _faults(plant, [today])
    others = _faults(plant, [layout for layout in layouts if not _is_same(layout, today)])
    tolerated = {}
    if isinstance(plant.floor, Hall) and plant.hall_rules.tolerates_faults:
        faults = (
            fault
            for layout in layouts or [today]
            for fault in plant.hall_rules.strict.broken(layout)
        )
        tolerated = dict.fromkeys(fault for fault in faults if fault not in broken + others)
    return [
        *_sentences("The existing layout breaks a rule", broken),
        *_sentences("Tolerated as it stands today", list(tolerated)),
        *_sentences("This layout breaks a rule", others),
    ]


def _is_same(one: Layouts, other: Layouts) -> bool:
    return np.array_equal(one, other, equal_nan=True)


def _faults(plant: Plant, layouts: Iterable[Layouts]) -> list[str]:
    """Return each distinct fault of the layouts."""
    faults = (fault for layout in distinct(layouts) for fault in broken_rules(plant, layout))
    return list(dict.fromkeys(faults))


def _sentences(opening: str, faults: list[str]) -> list[str]:
    """Return a sentence for each of the first few faults, and one that counts the rest."""
    lines = [f"{opening}: {fault}." for fault in faults[:MOST_FAULTS_SHOWN]]
    if len(faults) > MOST_FAULTS_SHOWN:
        lines.append(f"And {len(faults) - MOST_FAULTS_SHOWN} more of that kind.")
    return lines


def way_warnings(plant: Plant, plans: Mapping[str, Plan]) -> list[str]:
    """Return lines that name each machine whose way crosses something, today or in these plans."""
    if not isinstance(plant.floor, Hall) or plant.draws_aisles:  # then all have driveways
        return []
    crossed: dict[str, dict[int, str]] = {TODAY: {}}
    for subject, layout, trips in _layouts_and_trips(plant, plans):
        crossed[subject] = crossings(plant.hall_rules, layout, trips) | crossed.get(subject, {})
    lines = [_crossing_line(plant, subject, found) for subject, found in crossed.items() if found]
    return [*lines, _remedy(plant.floor)] if lines else []


def _layouts_and_trips(
    plant: Plant, plans: Mapping[str, Plan]
) -> list[tuple[str, Layouts, Floats]]:
    """Return each plan's distinct layouts and today's, with the trips of all their periods."""
    today = np.array(plant.existing_layout or [], float)
    found: dict[tuple[str, bytes], tuple[str, Layouts, Floats]] = {}

    def add(name: str, layouts: Iterable[Layouts], volumes: Floats) -> None:
        for period, layout in enumerate(layouts):
            subject = TODAY if _is_same(layout, today) else name
            key, trips = (subject, layout.tobytes()), full_trips(plant, volumes, period)
            found[key] = subject, layout, trips + found[key][2] if key in found else trips

    for name, plan in plans.items():
        add(name, plan.layouts, plan.volumes)
    if today.size and (TODAY, today.tobytes()) not in found:
        # Its own flows would take a search, so every duplicate is given a share.
        add(TODAY, [today] * plant.periods, plant.even_split())
    return list(found.values())


def _crossing_line(plant: Plant, subject: str, found: dict[int, str]) -> str:
    goal = "to the aisle" if plant.hall_rules.hall.metric == "aisles" else "to a partner"
    (first, through), *others = ((plant.duplicate_name(k), found[k]) for k in sorted(found))
    rest = "".join(f"; {name}'s crosses {other}" for name, other in others)
    return f"Warning: in {subject}, {first}'s way {goal} crosses {through}{rest}."


def _remedy(hall: Hall) -> str:
    doubt = "Such a way is costed as if it were free, so the cost and any saving are in doubt."
    if hall.access:
        return f"{doubt} `floor.tolerate_existing: false` gives every machine a driveway."
    first = "Measure along `floor.aisles`; then " if hall.metric != "aisles" else ""
    return f"{doubt} {first}`floor.access` prevents it, by keeping a driveway to each machine."


def two_sides_note(plant: Plant, plan: Plan) -> list[str]:
    """Return a line on the empty travel that the cost leaves out at machines with two driveways."""
    if not (isinstance(plant.floor, Hall) and plant.floor.access and plant.empty_travel):
        return []
    distance = sum(
        plant.hall_rules.ways(layout).empty_distance_by_sides(
            full_trips(plant, plan.volumes, period)
        )
        for period, layout in enumerate(plan.layouts)
    )
    share = (distance * plant.cost_per_distance - plan.cost.empty_travel) / (plan.cost.money or 1)
    if share < LEAST_NOTED_SHARE:
        return []
    return [
        "Some machines are served from two sides. If an empty vehicle cannot get from one side "
        f"to the other but by the aisles, the cost is up to {share:.0%} higher."
    ]
