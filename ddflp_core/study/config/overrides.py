"""Values as they were typed. Snakemake reads 010 as 8 in one place and 2026_12_21 as a number."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.parsing.yaml_file import NULLS, Document, Key, parse_yaml, read_yaml


@dataclass(frozen=True)
class Layer:
    """One source of overrides: as it was typed, and as Snakemake read it."""

    typed: Document
    parsed: Mapping[str, Any]


def file_layer(path: Path, parsed: Mapping[str, Any]) -> Layer:
    if "__use_yte__" in path.read_text(encoding="utf-8"):  # a template, which only Snakemake runs
        return Layer(Document(path, dict(parsed)), parsed)
    return Layer(read_yaml(path), parsed)


def command_layer(arguments: Sequence[str], parsed: Mapping[str, Any]) -> Layer:
    content: dict[str, Any] = {}
    for argument in arguments:
        key, text = argument.split("=", 1)
        content = overlay(content, {key: _typed_value(text.strip("'\""), key)})
    return Layer(Document(Path("--config"), content), parsed)


def _typed_value(text: str, key: str) -> Any:
    """A list or a mapping is YAML. Other text is itself, even with a # in it."""
    if not (text.lstrip().startswith(("[", "{", "- ")) or ": " in text):
        return None if text in NULLS else text
    try:
        return parse_yaml("value:\n " + text.replace("\n", "\n "), Path()).content["value"]
    except InputError as error:
        raise InputError(f"--config: {key}: {str(error).split(': ', 1)[1]}") from None


def overlay(base: Any, change: Any) -> Any:
    """Mappings merge, as in Snakemake; an empty one clears."""
    if not isinstance(change, Mapping):
        return change
    merged = dict(base) if isinstance(base, dict) else {}
    for key, value in change.items():
        merged[str(key)] = {} if value == {} else overlay(merged.get(str(key)), value)
    return merged


class Overrides:
    """`config` with each value that came from a layer as it was typed there.

    A module may be handed a section of its importer's configuration, or values set in Python.
    """

    def __init__(self, config: Mapping[str, Any], layers: Sequence[Layer]) -> None:
        self.layers = layers
        self.values = dict(config)
        self.sections: dict[str | int, Key] = {}
        parsed: dict[str, Any] = reduce(_merge, (layer.parsed for layer in layers), {})
        typed: dict[str, Any] = reduce(overlay, (layer.typed.content for layer in layers), {})
        for key, value in config.items():
            if found := next(_occurrences(key, value, parsed, typed, ()), None):
                self.sections[key], self.values[key] = found

    def place(self, key: Key) -> str:
        if key and key[0] in self.sections:
            full = self.sections[key[0]] + key
            # The last layer that states the key, or else one that states a section around it.
            for length in range(len(full), 0, -1):
                for layer in reversed(self.layers):
                    if _holds(layer.typed.content, full[:length]):
                        return layer.typed.place(full)
        return "the configuration"


def _merge(base: Any, change: Any) -> Any:
    """As Snakemake does it."""
    if not isinstance(change, Mapping):
        return change
    merged = dict(base) if isinstance(base, Mapping) else {}
    return merged | {key: _merge(merged.get(key), value) for key, value in change.items()}


def _occurrences(
    key: str, value: Any, parsed: Any, typed: Any, section: Key
) -> Iterator[tuple[Key, Any]]:
    """The sections where Snakemake read that value under that key, and what was typed there."""
    if isinstance(parsed, Mapping) and isinstance(typed, Mapping):
        if key in parsed and key in typed and parsed[key] == value:
            yield section, typed[key]
        for name in parsed:
            yield from _occurrences(key, value, parsed[name], typed.get(name), (*section, name))


def _holds(content: Any, key: Key) -> bool:
    if not key:
        return True
    return isinstance(content, Mapping) and key[0] in content and _holds(content[key[0]], key[1:])
