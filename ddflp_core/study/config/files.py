"""Reads a study's two configuration files, and lays the command line's values over them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.files.provenance import recorded
from ddflp_core.parsing.yaml_file import Key, read_yaml
from ddflp_core.study.config.levels import Place, checked_study, keys_of
from ddflp_core.study.config.overrides import overlay
from ddflp_core.study.config.study import Study

FILES = "config.yaml", "factors.yaml"


def load_study(
    folder: Path | None, overrides: Mapping[str, Any], source: Place = lambda _: "the command line"
) -> Study:
    """Without a folder, the overrides apply to the thesis's study."""
    documents = [read_yaml(folder / name) for name in FILES] if folder else []
    content = keys_of(Study())
    for document in documents:
        content |= document.content
    for key in documents[0].content.keys() & documents[1].content.keys() if documents else ():
        raise InputError(f"{documents[1].place((key,))}: {key}: is in {documents[0].path} too")

    def place(key: Key) -> str:
        holders = [d.place(key) for d in documents if key and key[0] in d.content]
        return holders[0] if holders and key[0] not in overrides else source(key)

    return checked_study(overlay(content, overrides), place)


def stored_study(result_file: Path) -> Study:
    """The study that made a result file."""
    return checked_study(recorded(result_file)["settings"], lambda _: str(result_file))
