"""The record in a result file of how it was made."""

import json
import platform
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.sources import commit

FORMAT = 1
KEY = "ddflp"
PACKAGES = ("ddflp", "numpy", "polars", "pyarrow", "pulp", "highspy", "salabim", "snakemake")
Record = dict[str, Any]


@cache
def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in PACKAGES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            versions[name] = "not installed"
    return versions


def maker() -> Record:
    return {"commit": commit(), "versions": _versions()}


def provenance(settings: Mapping[str, Any], **more: Any) -> Record:
    seed = settings.get("seed")
    return {"format": FORMAT, "seed": seed, "settings": dict(settings), **maker(), **more}


def parse_record(text: str | bytes | None, path: Path) -> Record:
    try:
        record = dict(json.loads(text or ""))
        newer = record["format"] > FORMAT
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{path}: not a Parquet result file written by ddflp") from None
    if newer:
        raise InputError(f"{path}: format {record['format']} needs a newer ddflp")
    return record


def recorded(path: Path) -> Record:
    """Without polars, whose threads must not start in a process that will fork."""
    import pyarrow.parquet as pq  # slow to import

    try:
        with path.open("rb") as file:
            try:
                entries = pq.read_metadata(file).metadata or {}
            except (OSError, ValueError):
                entries = {}
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None
    return parse_record(entries.get(KEY.encode()), path)


def lineage(parts: Iterable[Record]) -> Record:
    """What made the parts of a file: each stage's source, and its makers with their counts."""
    sources: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for part in parts:
        sources |= part.get("sources", {})
        own = {"stage": part.get("stage"), "commit": part.get("commit")}
        counts[json.dumps(own | {"versions": part["versions"]})] += 1
        for earlier in part.get("parts", []):
            counts[json.dumps({k: v for k, v in earlier.items() if k != "files"})] += 1
    makers = [json.loads(text) | {"files": count} for text, count in sorted(counts.items())]
    return {"sources": sources, "parts": makers}


def mixed_versions(makers: Iterable[Record]) -> list[str]:
    """Such as "numpy 2.2.0 and 2.3.1". Snakemake's own version changes no number."""
    seen: dict[str, set[str]] = {}
    for each in makers:
        for name, version in each["versions"].items():
            seen.setdefault(name, set()).add(version)
    seen.pop("snakemake", None)
    return [f"{name} {' and '.join(sorted(all_))}" for name, all_ in seen.items() if len(all_) > 1]


def part_record(
    stage: str, case: Any, settings: Mapping[str, Any], after: Iterable[Record] = ()
) -> Record:
    """Of one job's file. `after` has the records of the files that the job read."""
    made = lineage(after)
    made["sources"][stage] = case.source
    return provenance(settings, stage=stage, case=case.name, **made)
