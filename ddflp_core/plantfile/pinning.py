"""A plant file with the reading of each table written out, so that nothing is detected again."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

import yaml

from ddflp_core.errors import InputError
from ddflp_core.files.benchmark_file import is_benchmark
from ddflp_core.model.plant import Plant
from ddflp_core.parsing.text import read_text
from ddflp_core.parsing.yaml_file import Key
from ddflp_core.plantfile.choosing import build_from
from ddflp_core.plantfile.context import Context
from ddflp_core.plantfile.plant import build_plant, open_plant_file
from ddflp_core.tables.reading import Reading


def pin_plant(path: Path, target: Path, note: Callable[[str], None]) -> tuple[Plant, str]:
    """The plant, and its file's text with the readings pinned, to be saved as `target`."""
    if is_benchmark(path):
        raise InputError(f"{path}: a benchmark file names no table, so there is nothing to pin")

    def build(context: Context) -> tuple[Plant, str]:
        return build_plant(context), _pinned_text(context, target)

    return build_from(open_plant_file(path), build, note)


def _pinned_text(context: Context, target: Path) -> str:
    """Each reading takes the place of its table's name, so that comments stay as they are."""
    text = read_text(context.document.path).replace("\xa0", " ")
    root = yaml.compose(text, yaml.BaseLoader)
    readings = {key: reading for key, reading in context.readings.items() if reading.file}
    spans = {_span(_node(root, key), text): reading for key, reading in readings.items()}
    if len(spans) < len(readings) or (0, 0) in spans:
        cause = "names a table by an anchor or an alias; write each table's file out"
        raise InputError(f"{context.document.path}: {cause}, so that its reading can stand there")
    for start, end in sorted(spans, reverse=True):
        reading = _moved(spans[start, end], context.document.path.parent, target.parent)
        text = text[:start] + reading.line() + text[end:]
    return text


def _node(node: yaml.Node | None, key: Key) -> yaml.Node | None:
    """The node at the key. One table may stand for a list of one."""
    for part in key:
        if isinstance(node, yaml.SequenceNode):
            node = node.value[part]
        elif isinstance(node, yaml.MappingNode) and isinstance(part, str):
            node = next((value for name, value in node.value if name.value.strip() == part), None)
    return node


def _span(node: yaml.Node | None, text: str) -> tuple[int, int]:
    """Where the node's text begins and ends. (0, 0) if it has anchors, which others may need."""
    if node is None or any(text[inner.start_mark.index] == "&" for inner in _within(node)):
        return 0, 0
    ends = (inner.end_mark.index for inner in _within(node) if getattr(inner, "flow_style", True))
    return node.start_mark.index, len(text[: max(ends)].rstrip())


def _within(node: yaml.Node) -> Iterator[yaml.Node]:
    yield node
    if isinstance(node, yaml.CollectionNode):
        for item in node.value:
            for inner in item if isinstance(item, tuple) else [item]:
                yield from _within(inner)


def _moved(reading: Reading, old: Path, new: Path) -> Reading:
    """The reading with its path as seen from a new folder."""
    if Path(reading.file).is_absolute() or old.resolve() == new.resolve():
        return reading
    file = os.path.relpath(old.resolve() / reading.file.replace("\\", "/"), new.resolve())
    return reading.having(file=Path(file).as_posix())
