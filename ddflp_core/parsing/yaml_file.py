"""Reads YAML with every scalar left as text, so that a name such as NO or 010 stays as typed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from ddflp_core.errors import InputError
from ddflp_core.parsing.text import read_text

Key = tuple[str | int, ...]
LARGEST_YAML, MOST_VALUES, DEEPEST = 32 * 2**20, 2_000_000, 20
SMALLER_YAML = "put long lists into tables of their own, and name those"
NULLS = {"", "~", "null", "Null", "NULL"}


class Unquoted(str):
    """A scalar that had no quotation marks."""


@dataclass
class Document:
    path: Path
    content: dict[str, Any] = field(default_factory=dict)
    lines: dict[Key, int] = field(default_factory=dict)

    def place(self, key: Key) -> str:
        """The file, and the line of the key or of its nearest parent."""
        while key and key not in self.lines:
            key = key[:-1]
        return f"{self.path}, line {self.lines[key]}" if key else str(self.path)


def read_yaml(path: Path) -> Document:
    return parse_yaml(read_text(path, LARGEST_YAML, SMALLER_YAML), path)


def parse_yaml(text: str, path: Path) -> Document:
    text = text.replace("\xa0", " ")
    events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    document, roots = Document(path), []
    try:
        builder = _Builder(document, events)
        for event in events:
            if isinstance(event, yaml.NodeEvent) and (root := builder.build(event, ())) is not None:
                roots.append(root)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        has_tab = "\t" in "".join(text.split("\n")[line:][:1])
        tabs = "; indent with spaces, not tabs" if has_tab else ""
        raise InputError(
            f"{path}, line {line + 1}: not valid YAML: {error.problem}{tabs}"
        ) from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    if len(roots) > 1 or not all(isinstance(root, dict) for root in roots):
        raise InputError(f"{path}: expected one document of `key: value` lines")
    document.content = roots[0] if roots else {}
    return document


class _Builder:
    def __init__(self, document: Document, events: Iterator[yaml.Event]) -> None:
        self.document, self.events = document, events
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0

    def refuse(self, event: Any, cause: str) -> InputError:
        return InputError(f"{self.document.path}, line {event.start_mark.line + 1}: {cause}")

    def build(self, event: Any, key: Key) -> Any:
        before, self.values = self.values, self.values + 1
        if self.values > MOST_VALUES or len(key) > DEEPEST:
            limit = f"the limit is {MOST_VALUES:,} values on {DEEPEST} levels"
            raise self.refuse(event, f"too large: {limit}. To get below it, {SMALLER_YAML}")
        self.document.lines.setdefault(key, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refuse(event, f"*{event.anchor} refers to no anchor")
            value, size = self.anchors[event.anchor]
            self.values += size
            return value
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style else Unquoted(event.value)
            value = None if not event.style and value in NULLS else value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.build(item, (*key, i)) for i, item in enumerate(self.children())]
        else:
            value = self.mapping(key)
        if event.anchor:
            self.anchors[event.anchor] = value, self.values - before
        return value

    def children(self) -> Iterator[yaml.Event]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def mapping(self, key: Key) -> dict[str, Any]:
        pairs: dict[str, Any] = {}
        for event in self.children():
            if not isinstance(event, yaml.ScalarEvent):
                raise self.refuse(event, "a key must be plain text")
            if (name := event.value.strip()) in pairs:
                raise self.refuse(event, f"{name}: this key is given twice")
            self.document.lines[(*key, name)] = event.start_mark.line + 1  # type: ignore[union-attr]
            pairs[name] = self.build(next(self.events), (*key, name))
        merged = pairs.pop("<<", [])
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise InputError(f"{self.document.place((*key, '<<'))}: << needs a mapping")
            pairs |= {name: value for name, value in other.items() if name not in pairs}
        return pairs
