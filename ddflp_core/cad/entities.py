"""A drawing's entities as strokes and labels in the plane, with their blocks resolved."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from ezdxf.dynblkhelper import get_dynamic_block_definition
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Vec3
from ezdxf.path import make_path

from ddflp_core.cad.drawing import INHERITED, CadDrawing, layer_of
from ddflp_core.errors import InputError
from ddflp_core.model.arrays import Floats
from ddflp_core.model.limits import LARGEST_NUMBER
from ddflp_core.tables.names import clean

CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
CURVES |= {"SOLID", "TRACE", "3DFACE", "HATCH"}
NAME_TAGS = "name", "machine", "maschine", "equipment", "department", "label", "bezeichnung"
SEGMENTS = 8  # for each quarter of a circle


class Stroke(NamedTuple):
    """A line through some points, in metres. A polyline may have a width."""

    points: Floats
    width: float = 0.0


class Label(NamedTuple):
    """A text, and a point inside it."""

    text: str
    point: tuple[float, float]
    height: float
    layer: str


@dataclass
class Group:
    """What the model space or a block reference has on the chosen layers.

    Attributes:
        block: The block's name, or nothing for the model space.
        attribute: The value of its attribute for a name, or nothing.
        other_attribute: That of its first attribute that has one.
        is_chosen: Whether the reference itself is on a chosen layer.
        labels: Its texts, on any layer.
        is_cell: Whether it holds several machines, once that is known.
    """

    block: str = ""
    attribute: str = ""
    other_attribute: str = ""
    is_chosen: bool = False
    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    groups: list["Group"] = field(default_factory=list)
    is_cell: bool | None = None

    def all_strokes(self) -> list[Stroke]:
        return self.strokes + [stroke for group in self.groups for stroke in group.all_strokes()]

    def all_labels(self) -> list[Label]:
        return self.labels + [label for group in self.groups for label in group.all_labels()]


class Collector:
    """Gathers what lies on some layers. `skipped` counts the entities that are no lines."""

    def __init__(self, drawing: CadDrawing, layers: set[str], metres: float) -> None:
        self.drawing, self.layers, self.metres = drawing, layers, metres
        self.skipped: Counter[str] = Counter()

    def model_space(self) -> Group:
        return self._filled(Group(), self.drawing.document.modelspace(), INHERITED, self.layers)

    def _filled(self, group: Group, entities: Iterable[Any], outer: str, layers: set[str]) -> Group:
        for entity in entities:
            kind, layer = entity.dxftype(), layer_of(entity, outer)
            if kind == "INSERT":
                group.groups += self._references(entity, layer, layers)
            elif kind in ("TEXT", "MTEXT"):
                group.labels += self._label(entity, layer)
            elif layer in layers and kind == "MLINE":
                self._filled(group, entity.virtual_entities(), layer, layers)
            elif layer in layers and (strokes := self._strokes(entity) if kind in CURVES else []):
                group.strokes += strokes
            elif layer in layers:
                self.skipped[kind] += 1
        return group

    def _references(self, insert: Any, layer: str, layers: set[str]) -> Iterator[Group]:
        """Yields a group for each copy of the block, if that has anything on the layers."""
        inside = {layer if name == INHERITED else name for name in self.drawing.layers_in(insert)}
        if layer in layers and not inside:
            self.skipped["empty or external block"] += 1
        elif layer in layers and inside.isdisjoint(layers):
            layers = self.drawing.find_layers(inside)  # it is drawn on layers of its own
        if inside.isdisjoint(layers):
            return
        name = (get_dynamic_block_definition(insert) or insert.block()).name
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            values = {each.dxf.tag.casefold(): _text(each) for each in copy.attribs if _text(each)}
            group = Group(
                block="" if name.startswith("*") else clean(decode_dxf_unicode(name)),
                attribute=_name_among(values),
                other_attribute=next(iter(values.values()), ""),
                is_chosen=layer in self.layers,
            )
            entities = copy.virtual_entities(skipped_entity_callback=self._skip)
            yield self._filled(group, entities, layer, layers)

    def _skip(self, entity: Any, _reason: str) -> None:
        self.skipped[entity.dxftype()] += 1

    def _strokes(self, entity: Any) -> list[Stroke]:
        if entity.dxftype() == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
            return []  # a mesh
        width = entity.dxf.const_width * self.metres if entity.dxftype() == "LWPOLYLINE" else 0.0
        strokes = []
        for path in make_path(entity).sub_paths():
            controls = np.array([vertex.xyz for vertex in path.control_vertices()])
            if not (abs(controls) < LARGEST_NUMBER).all():
                raise InputError(
                    f"{self.drawing.path}: is damaged: a {entity.dxftype()} has no finite place"
                )
            points = [(v.x, v.y) for v in path.flattening(LARGEST_NUMBER, SEGMENTS)]
            if len(set(points)) > 1:
                strokes.append(Stroke(np.array(points) * self.metres, width))
        return strokes

    def _label(self, entity: Any, layer: str) -> list[Label]:
        if not (text := _text(entity)) or not (
            layer in self.layers or self.drawing.is_shown(layer)
        ):
            return []
        if entity.dxftype() == "MTEXT":
            at, height = entity.dxf.insert, entity.dxf.char_height
        else:
            _, start, end = entity.get_placement()
            height = entity.dxf.height
            # A text may start on an outline, so the point is taken a little into it.
            into = Vec3(height / 4, height / 4).rotate_deg(entity.dxf.rotation)
            at = start.lerp(end) if end else start if entity.dxf.halign else start + into
            at = entity.ocs().to_wcs(at)
        return [Label(text, (at.x * self.metres, at.y * self.metres), height * self.metres, layer)]


def _name_among(values: dict[str, str]) -> str:
    """Returns the value of the attribute whose tag is, or else ends in, a word for a name."""
    exact = (values[tag] for tag in NAME_TAGS if tag in values)
    return next(exact, "") or next((values[tag] for tag in values if tag.endswith(NAME_TAGS)), "")


def _text(entity: Any) -> str:
    """Returns a text without its formatting, on one line."""
    text = decode_dxf_unicode(entity.plain_text())
    return clean("".join(letter if letter.isprintable() else " " for letter in text))
