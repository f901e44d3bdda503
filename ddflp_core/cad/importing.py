"""Makes the text of a plant file from the layers of a drawing."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import shapely

from ddflp_core.cad import outlines
from ddflp_core.cad.aisles import aisles_of
from ddflp_core.cad.departments import MOST_NAMES, departments_of
from ddflp_core.cad.drawing import CadDrawing
from ddflp_core.cad.entities import Collector, Group, Stroke
from ddflp_core.cad.hall_outline import THICKEST_WALL, extent, hall_outline
from ddflp_core.cad.machines import machines, without_details
from ddflp_core.cad.outlines import Namer, Outline
from ddflp_core.cad.walls import Frame, bounding_box, is_rectangle, rectangles_of
from ddflp_core.errors import InputError, listed, located
from ddflp_core.model.limits import check_limit
from ddflp_core.model.shapes import SIDES, Rectangle, figure
from ddflp_core.parsing.yaml_file import parse_yaml
from ddflp_core.plantfile.choosing import build_from
from ddflp_core.plantfile.plant import build_plant
from ddflp_core.plantfile.units import METRES, length_unit
from ddflp_core.plantfile.writing import yaml_text
from ddflp_core.report.rule_notes import rule_notes

PLAUSIBLE = 3, 3000  # metres, for a hall's longer side; beyond, the drawing's unit is in doubt
MOST_PLACES = 5  # in one message
THIN_WALL = 0.1  # metres, for a wall that is drawn as one line
STILL_NEEDED = """
# Add what flows between the departments: `routes` with `demand`, or `flows` if none has duplicates.
# State a `cost_per_distance`, and a `relocation_cost`: without one, machines move for free.
# For a plan that can be built, also give `floor` a `clearance` and an `access`.
"""


@dataclass(frozen=True)
class Layers:
    """The names of the layers that hold each part of a hall."""

    hall: Sequence[str]
    machines: Sequence[str] = ()
    obstacles: Sequence[str] = ()
    aisles: Sequence[str] = ()
    zones: Sequence[str] = ()


def layer_list(drawing: CadDrawing) -> str:
    """Returns the drawing's unit, and its layers with how much each holds."""
    unit = f"Its unit is {drawing.metres:g} m." if drawing.metres else "It states no unit."
    width = max(map(len, drawing.layers), default=0)
    lines = [
        f"  {layer:<{width}}  {count:>7,} entities"
        + ("" if drawing.is_shown(layer) else ", hidden")
        for layer, count in sorted(drawing.layers.items())
    ]
    return "\n".join([f"{drawing.path} has {len(lines)} layer(s) in use. {unit}", *lines])


@dataclass
class Importer:
    """Reads a hall from a drawing. `note` is told what was read, changed and left out."""

    drawing: CadDrawing
    layers: Layers
    unit: str | None
    note: Callable[[str], None]
    skipped: Counter[str] = field(default_factory=Counter)

    def plant_text(self) -> str:
        """Returns a plant file that lacks only its flows."""
        self._check_roles()
        if self.drawing.repairs:
            self._warn(
                "its structure is faulty, and was mended as far as could be; check the result"
            )
        self.frame = frame = self._frame()
        aisles = aisles_of(self._collect(self.layers.aisles).all_strokes(), frame, self._warn)
        floor = {
            "aisles": [aisle.as_keys() for aisle in aisles],
            "obstacles": [*self._outside(), *self._regions(self.layers.obstacles, "Obstacle")],
            "zones": self._regions(self.layers.zones, "Zone"),
        }
        content: dict[str, Any] = {
            "units": {"distance": "m"},
            "floor": {"width": frame.width, "depth": frame.depth}
            | {k: v for k, v in floor.items() if v},
            **departments_of(self._machines(), self._warn),
        }
        counts = ", ".join(f"{len(parts)} {key[:-1]}(s)" for key, parts in floor.items())
        self.note(f"Read a hall of {figure(frame.width)} × {figure(frame.depth)} m, with {counts}.")
        if departments := content.get("departments"):
            names = (f"{each.get('duplicates', 1)} × {each['name']}" for each in departments)
            self.note(f"Machines: {listed(names, MOST_NAMES)}")
        if skipped := +self.skipped:
            self.note(
                "Skipped: "
                + ", ".join(f"{count} × {what}" for what, count in sorted(skipped.items()))
            )
        self._try(content)
        return yaml_text(content) + STILL_NEEDED

    def _warn(self, warning: str) -> None:
        self.note(f"Warning: {self.drawing.path}: {warning}")

    def _check_roles(self) -> None:
        roles = [self.drawing.find_layers(names) for names in vars(self.layers).values()]
        counts = Counter(layer for role in roles for layer in role)
        if twice := [layer for layer, count in counts.items() if count > 1]:
            raise InputError(
                f"the layer {twice[0]!r} is given for two parts of the hall; choose one"
            )
        self._chosen = set(counts)

    @property
    def _metres(self) -> float:
        if self.unit is not None:
            if not (unit := length_unit(self.unit)):
                raise InputError(f"--units: {self.unit!r} is none of {', '.join(METRES)}")
            return METRES[unit]
        if self.drawing.metres is None:
            raise InputError(f"{self.drawing.path}: states no unit; give it, as in --units mm")
        return self.drawing.metres

    def _collect(self, names: Sequence[str]) -> Group:
        """Returns what is on these layers, with the texts of all but those for other parts."""
        if not names:
            return Group()
        layers = self.drawing.find_layers(names)
        collector = Collector(self.drawing, layers, self._metres)
        group = collector.model_space()
        group.labels = [each for each in group.labels if each.layer not in self._chosen - layers]
        self.skipped += collector.skipped
        if not group.all_strokes():
            self._warn(f"nothing is drawn on {listed(map(repr, names))}")
        return group

    def _frame(self) -> Frame:
        strokes = self._collect(self.layers.hall).all_strokes()
        if not strokes or not extent(strokes).area:
            raise InputError(f"{self.drawing.path}: --hall: that layer has no outline")
        outline, door = hall_outline(strokes)
        if outline is None:
            outline = extent(strokes)
            self._warn(
                "the hall has no outline, so it is the rectangle round its layer; check that"
            )
        elif door:
            self.note(
                f"Gaps of up to {door:.0f} m in the hall's walls are taken as doors, and closed."
            )
        frame = Frame(outline)
        if self.unit is None and not PLAUSIBLE[0] <= max(frame.width, frame.depth) <= PLAUSIBLE[1]:
            raise InputError(
                f"{self.drawing.path}: by its own unit the hall would be {frame.width:g} × "
                f"{frame.depth:g} m; give the true unit, as in --units mm"
            )
        if abs(frame.angle) >= 0.05:
            self.note(
                f"The drawing is turned by {-frame.angle:.1f}°, so that its walls run along x."
            )
        inner, near = outline.buffer(-2 * outlines.GAP), outline.buffer(THICKEST_WALL)
        lines = [shapely.LineString(stroke.points) for stroke in strokes]
        self.skipped["line outside the hall"] += sum(near.disjoint(line) for line in lines)
        if inside := [line for line in lines if inner.intersects(line)]:
            size = bounding_box(frame.shape(shapely.MultiLineString(inside)))[2:]
            self._warn(
                f"{len(inside)} line(s) of the hall's layer lie inside it, over {size[0]:g} × "
                f"{size[1]:g} m, and are left out. Put inner walls on a layer for --obstacles, and "
                "a sheet's border on another"
            )
        return frame

    def _outside(self) -> Iterator[dict[str, Any]]:
        for part in self.frame.missing_parts():
            if (rectangles := rectangles_of(part)) is None:
                rectangles = [bounding_box(part)]
                self._warn(f"a slanted wall at {rectangles[0][:2]} is covered by its bounding box")
            yield from (_region("Outside", rectangle) for rectangle in rectangles)

    def _regions(self, names: Sequence[str], default: str) -> list[dict[str, Any]]:
        """Returns obstacles or zones. A wall that turns corners is cut into rectangles."""
        group = self._collect(names)
        strokes, layers = group.all_strokes(), self.drawing.find_layers(names)
        found = outlines.outlines(strokes, Namer(group.all_labels(), layers, may_overlap=True))
        found = _named_by_blocks(found, group)
        if default == "Obstacle":
            found += _thin_walls(strokes, found)
        self.skipped["line of no outline"] += len(outlines.strokes_outside(strokes, found))
        regions = []
        for name, shape in self._in_hall(found):
            name = name or default
            places = rectangles_of(shape) or [self._boxed(name, shape)]
            regions += [_region(name, place) for place in places]
        with located(self.drawing.path):
            check_limit(f"{default.lower()}s", len(regions))
        return list({str(region): region for region in regions}.values())

    def _machines(self) -> list[tuple[str, Rectangle]]:
        group = self._collect(self.layers.machines)
        drawn = machines(group, self.drawing.find_layers(self.layers.machines))
        found, frames = without_details([each for each in drawn if each.shape.area])
        self.skipped["outline within a machine"] += len(drawn) - len(found) - len(frames)
        with located(self.drawing.path):
            check_limit("duplicates", len(found))
        for frame in frames:
            self._warn(f"the outline at {self._at(frame.shape)} is taken as a frame round machines")
        for outline in (each for each in found if each.is_open):
            self._warn(f"the outline of {outline.name!r} has a gap, which is taken as closed")
        if strays := outlines.strokes_outside(group.all_strokes(), found + frames):
            self.skipped["line of no outline"] += len(strays)
            places = listed(dict.fromkeys(map(self._at, strays)), MOST_PLACES)
            self._warn(f"lines form no machine at {places}; if they should, close the outline")
        placed, unnamed = [], list[str]()
        for name, shape in self._in_hall(found):
            if not name:
                unnamed.append(name := f"Unnamed {len(unnamed) + 1}")
            placed.append((name, self._boxed(name, shape)))
        if unnamed:
            self._warn(f"{len(unnamed)} machine(s) have no name, so they are {listed(unnamed, 3)}")
        return placed

    def _at(self, shape: Any) -> str:
        """Returns the top left corner of a drawn shape in the hall, as text."""
        x, y = self.frame.shape(shape).bounds[:2]
        return f"({figure(round(x, 2))}, {figure(round(y, 2))})"

    def _in_hall(self, found: Sequence[Outline]) -> Iterator[tuple[str, Any]]:
        """Yields the name and the shape in the hall's frame of each outline that is in the hall."""
        for outline in found:
            shape = self.frame.shape(outline.shape)
            if shape.intersection(self.frame.outline).area > 0:
                yield outline.name, shape
            else:
                self.skipped[f"{outline.name or 'outline'} outside the hall"] += 1

    def _boxed(self, name: str, shape: Any) -> Rectangle:
        box = bounding_box(shape)
        if not is_rectangle(shape):
            at = ", ".join(figure(round(value, 2)) for value in box[:2])
            self._warn(
                f"{name!r} at ({at}) is no rectangle along the walls, so it is its bounding box"
            )
        return box

    def _try(self, content: dict[str, Any]) -> None:
        """Warns of whatever would be refused, or named as a fault, once the plant has flows."""
        departments = content.get("departments", [{"name": "Any", "area": 0.01}])
        product = {"name": "Any", "route": [departments[0]["name"]], "demand": [1]}
        trial = content | {"departments": departments, "products": [product], "relocation_cost": 0}
        notes: list[str] = []
        try:
            notes += rule_notes(
                build_from(
                    parse_yaml(yaml_text(trial), Path("the plant")), build_plant, notes.append
                )
            )
        except InputError as error:
            notes.append(f"Warning: mend this before use: {error}")
        for line in notes:
            self.note(line)


def _region(name: str, place: Rectangle) -> dict[str, Any]:
    return {"name": name, **dict(zip(SIDES, place, strict=True))}


def _named_by_blocks(found: list[Outline], group: Group) -> list[Outline]:
    """Returns the outlines, each without a name named after the innermost block that it is in."""
    for block in group.groups:
        if strokes := block.all_strokes():
            area, name = extent(strokes).buffer(outlines.GAP), block.attribute or block.block
            found = [
                Outline(each.shape, name) if not each.name and area.covers(each.shape) else each
                for each in _named_by_blocks(found, block)
            ]
    return found


def _thin_walls(strokes: Sequence[Stroke], found: Sequence[Outline]) -> list[Outline]:
    """Returns an outline for each line that is part of no other, as a wall may be drawn."""
    covered = shapely.union_all([outline.shape for outline in found]).buffer(2 * outlines.GAP)
    lines = ((shapely.LineString(stroke.points), stroke.width or THIN_WALL) for stroke in strokes)
    return [
        Outline(line.buffer(width / 2, cap_style="flat", join_style="mitre"), "Wall")
        for line, width in lines
        if not covered.covers(line)
    ]
