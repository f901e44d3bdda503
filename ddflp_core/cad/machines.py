"""Decides which of a drawing's outlines and blocks are machines, and what they are called."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ddflp_core.cad.entities import Group, Label, Stroke
from ddflp_core.cad.outlines import GAP, Namer, Outline, filled, outlines, strokes_outside

WIDE_GAP = 0.25  # metres, across which lines with a name between them are still one outline


def machines(group: Group, layers: set[str]) -> list[Outline]:
    """Returns the outlines in a group. A text that several blocks share names none of them."""
    found = list(_in_group(group, layers, ()))
    blocks: dict[str, set[str]] = {}
    for outline in found:
        blocks.setdefault(outline.name, set()).add(outline.block)
    return [
        replace(each, name=each.block) if each.block and len(blocks[each.name] - {""}) > 1 else each
        for each in found
    ]


def _in_group(group: Group, layers: set[str], outer: Sequence[Label]) -> Iterator[Outline]:
    """Yields the group's outlines. A block is one machine, unless it holds several."""
    labels = [*outer, *group.labels]
    name_in = Namer(labels, layers)
    closed = outlines(group.strokes, name_in)
    for outline in *closed, *_nearly_closed(group.strokes, closed, name_in):
        name = group.attribute or outline.name or group.other_attribute or group.block
        yield replace(outline, name=name)
    for block in group.groups:
        if _holds_several(block, layers):
            yield from _in_group(block, layers, labels)
        elif strokes := block.all_strokes():
            shape = shapely.MultiPoint(np.vstack([stroke.points for stroke in strokes])).convex_hull
            if name := block.attribute or name_in(shape):
                yield Outline(shape, name)
            else:
                name = block.other_attribute or Namer(block.all_labels(), layers)(shape)
                yield Outline(shape, name or block.block, block.block)


def _nearly_closed(
    strokes: Sequence[Stroke], closed: Sequence[Outline], name_in: Namer
) -> Iterator[Outline]:
    """Yields the hull of each cluster of stray lines that has a name between them."""
    lines = strokes_outside(strokes, closed)
    tree = shapely.STRtree(lines)
    for cluster in filled([line.buffer(WIDE_GAP / 2) for line in lines]):
        members = [lines[index] for index in tree.query(cluster, predicate="covers")]
        hull = shapely.MultiLineString(members).convex_hull
        if hull.area and cluster.covers(hull) and (name := name_in(hull)):
            yield Outline(hull, name, is_open=True)


def _holds_several(block: Group, layers: set[str]) -> bool:
    if block.is_cell is None:  # each level above asks again
        block.is_cell = _is_cell(block, layers)
    return block.is_cell


def _is_cell(block: Group, layers: set[str]) -> bool:
    """Returns whether a block is a cell or a whole layout, and not a machine made of parts."""
    if block.attribute:
        return False
    if sum(bool(inner.attribute) for inner in block.groups) > 1:
        return True
    if not block.is_chosen and any(inner.is_chosen for inner in block.groups):
        return True
    unnamed = replace(block, block="", other_attribute="")
    parts = without_details(list(_in_group(unnamed, layers, ())))[0]
    named = [part.shape for part in parts if part.name]
    if not block.strokes:
        return len(filled(named)) > 1 or (len(block.groups) == 1 and not block.block)
    stand_apart = len(filled([part.shape for part in parts])) > 1
    return len(parts) == len(named) > 1 or (stand_apart and not block.is_chosen)


def without_details(found: Sequence[Outline]) -> tuple[list[Outline], list[Outline]]:
    """Returns the outlines that no other covers; and the frames, which are left out.

    A frame is drawn round several named outlines, and has no name but one of theirs.
    """
    shapes = np.array([outline.shape for outline in found], object)
    tree, is_taken = shapely.STRtree(shapes), np.zeros(len(found), bool)
    kept, frames = [], []
    for index in np.argsort(-shapely.area(shapes), kind="stable"):
        if is_taken[index]:
            continue
        outline = found[index]
        inner = tree.query(outline.shape.buffer(GAP, join_style="mitre"), predicate="covers")
        named = [
            found[k] for k in inner if found[k].name and shapes[k].area < outline.shape.area / 2
        ]
        are_several = len(filled([each.shape.buffer(-GAP) for each in named])) > 1
        if are_several and outline.name in ("", *(each.name for each in named)):
            frames.append(outline)
        else:
            is_taken[inner] = True
            kept.append(index)
    return [found[index] for index in sorted(kept)], frames
