"""Makes departments and an existing layout of a drawing's named rectangles."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ddflp_core.cad.outlines import GAP
from ddflp_core.errors import listed
from ddflp_core.model.shapes import SIDES, SLACK, Rectangle, figure
from ddflp_core.tables.names import key, natural

Machine = tuple[str, Rectangle]
NUMBERED = re.compile(r"(.+?) ?(#+)(\d{1,6})")  # as in Mill #2
MOST_NAMES = 40  # in one message


def departments_of(machines: Sequence[Machine], warn: Callable[[str], None]) -> dict[str, Any]:
    """Returns the keys `departments` and `existing_layout`. Machines of one name are duplicates."""
    departments, layout = [], {}
    groups = _by_name(machines)
    for name, places in groups.items():
        parts = _by_size(places)
        if len(parts) > 1 and _have_one_area(places):
            parts = [places]
        names = [name] if len(parts) == 1 else [f"{name} {_size_text(part[0])}" for part in parts]
        if len(parts) > 1:
            warn(f"the machines named {name!r} differ in size, so they are {listed(names)}")
        for each, part in zip(names, parts, strict=True):
            count = {"duplicates": len(part)} if len(part) > 1 else {}
            departments.append({"name": each, **count, **_size_keys(part)})
            stands = [dict(zip(SIDES, place, strict=True)) for place in part]
            layout[each] = stands if count else stands[0]
        if len(parts) == 1 and (renamed := _renumbered(machines, name, places)):
            warn(f"duplicates are numbered from 1 without gaps, so {listed(renamed, MOST_NAMES)}")
    return {"departments": departments, "existing_layout": layout} if departments else {}


def _by_name(machines: Sequence[Machine]) -> dict[str, list[Rectangle]]:
    """Returns the places by name. Mill #1 and Mill #2 are both Mill, in that order."""
    matches = [NUMBERED.fullmatch(name) for name, _ in machines]
    series = [match and (key(match[1]), match[2]) for match in matches]
    spelling: dict[str, str] = {}
    groups: dict[str, list[Rectangle]] = {}
    order = sorted(
        range(len(machines)), key=lambda k: (natural(machines[k][0]), machines[k][1][1::-1])
    )
    for index in order:
        (name, place), match = machines[index], matches[index]
        name = match[1] if match and series.count(series[index]) > 1 else name
        groups.setdefault(spelling.setdefault(key(name), name), []).append(place)
    return groups


def _renumbered(machines: Sequence[Machine], name: str, places: list[Rectangle]) -> list[str]:
    """Returns what becomes of each numbered machine at these places whose number changes."""
    drawn = {tuple(place): label for label, place in machines}
    labels = [drawn[tuple(place)] for place in places]
    return [
        f"{label} is now {name} #{number}"
        for number, label in enumerate(labels, 1)
        if label != name and (match := NUMBERED.fullmatch(label)) and int(match[3]) != number
    ]


def _by_size(places: list[Rectangle]) -> list[list[Rectangle]]:
    """Returns the places in groups of one footprint, to which each is then held exactly."""
    parts: list[list[Rectangle]] = []
    for x, y, width, depth in places:
        for part in parts:
            short, long = sorted(part[0][2:])
            size = (short, long) if width < depth else (long, short)
            if abs(size[0] - width) <= GAP and abs(size[1] - depth) <= GAP:
                part.append((x, y, *size))
                break
        else:
            parts.append([(x, y, width, depth)])
    return parts


def _have_one_area(places: list[Rectangle]) -> bool:
    areas = np.array(places)[:, 2:].prod(axis=1)
    return bool(np.ptp(areas) <= SLACK * areas.mean())


def _size_keys(places: list[Rectangle]) -> dict[str, float]:
    """Returns the footprint that the places share, or else their area."""
    sides = np.sort(np.array(places)[:, 2:])
    if (sides == sides[0]).all():
        return {"width": places[0][2], "depth": places[0][3]}
    aspect = float(np.ceil((sides[:, 1] / sides[:, 0]).max()))
    return {"area": float(figure(sides.prod(axis=1).mean())), "max_aspect": aspect}


def _size_text(place: Rectangle) -> str:
    return "x".join(figure(round(side, 2)) for side in sorted(place[2:], reverse=True))
