"""What a run says once before its jobs, of settings that do less than they may seem to."""

from collections.abc import Iterator
from pathlib import Path

from ddflp_core.errors import InputError, listed
from ddflp_core.model.queueing import has_queues
from ddflp_core.study.config.factors import OF_THE_PLANT
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.plants import own_plant


def run_notes(study: Study, home: Path) -> Iterator[str]:
    yield from (f"Warning: {warning}" for warning in study.idle_factors())
    own = [repr(rule) for rule in study.routings if rule in study.custom_routings]
    if own and study.engine == "native":
        yield f"The jobs of the routing rule {listed(own)} use salabim, as only that can call it."
    if study.plants and (kept := [f.key for f in OF_THE_PLANT if f not in study.overriding]):
        yield f"Each plant keeps its own {listed(kept)}."
    for name, path in study.plants.items():
        try:
            plant, notes = own_plant(home, name, path)
        except InputError:  # which is refused by the targets that need it
            continue
        yield from notes
        if not has_queues(plant):
            yield f"The plant {name!r} is not simulated: it lacks routes, times or a period_length."
        elif plant.assumed_fleet and all(f.key != "transporters.speed" for f in study.overriding):
            yield f"Warning: the plant {name!r} states no transporters.speed, so it is taken as 1."
