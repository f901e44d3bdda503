"""Reads a study's two configuration files, and lays the command line's values over them."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.parsing.schema import validate
from ddflp_core.parsing.yaml_file import Key, read_yaml
from ddflp_core.study.config.study import Study

FILES = "config.yaml", "factors.yaml"
SIDE_KEYS = {"results_dir", "problems_per_job", "replications_per_job"}
TARGET_KEYS = {"tradeoff", "benchmark", "tuning"}
LOAD_KEYS = {"period_length", "extra_period_lengths", "transporters"}


def load_study(
    folder: Path | None, overrides: Mapping[str, Any], source: str = "--config or --configfile"
) -> Study:
    """Without a folder, the overrides apply to the thesis's study."""
    documents = [read_yaml(folder / name) for name in FILES] if folder else []
    content = json.loads(Study().model_dump_json())
    for document in documents:
        content |= document.content
    for key in documents[0].content.keys() & documents[1].content.keys() if documents else ():
        raise InputError(f"{documents[1].place((key,))}: {key}: is in {documents[0].path} too")

    def place(key: Key) -> str:
        holders = [d.place(key) for d in documents if key and key[0] in d.content]
        return holders[0] if holders and key[0] not in overrides else source

    return validate(Study, _overlay(content, overrides), place)


def _overlay(base: Any, change: Any) -> Any:
    """Mappings merge, as in Snakemake; an empty one clears."""
    if not isinstance(change, Mapping):
        return change
    merged = dict(base) if isinstance(base, dict) else {}
    for key, value in change.items():
        merged[str(key)] = {} if value == {} else _overlay(merged.get(str(key)), value)
    return merged


def stored_study(result_file: Path) -> Study:
    """The study that made a result file."""
    from ddflp_core.files.results import read_provenance  # polars would slow every dry run

    settings = read_provenance(result_file)["settings"]
    return validate(Study, settings, lambda _: str(result_file))


def resolved_settings(study: Study, result: str) -> dict[str, Any]:
    """The keys that a result file depends on, so that no other key makes it out of date."""
    if result in {"benchmark", "tuning"}:
        return dict(json.loads(study.model_dump_json(include={"seed", "search_effort", result})))
    uses_auto = "auto" in study.methods or result == "tradeoff"
    unused = SIDE_KEYS | (TARGET_KEYS - {result}) | (set() if uses_auto else {"auto"})
    if result.startswith("solutions"):
        unused |= {"replications", "engine", "routing"}
        unused |= set() if "auto" in study.methods else LOAD_KEYS
    settings = json.loads(study.model_dump_json(exclude=unused))
    settings["mixes"] = {name: settings["mixes"][name] for name in study.mix}
    return json.loads(json.dumps(settings, sort_keys=True))
