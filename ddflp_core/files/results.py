"""Result tables as Parquet files that record how they were made."""

import json
import platform
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import polars as pl

from ddflp_core.errors import InputError
from ddflp_core.files.atomic import replacing, write_text

FORMAT = 1
KEY = "ddflp"
PACKAGES = ("ddflp", "numpy", "polars", "pyarrow", "pulp", "highspy", "salabim", "snakemake")


@cache
def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in PACKAGES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            versions[name] = "not installed"
    return versions


def provenance(settings: Mapping[str, Any]) -> dict[str, Any]:
    seed = settings.get("seed")
    return {"format": FORMAT, "seed": seed, "settings": dict(settings), "versions": _versions()}


def write_results(path: Path, table: pl.DataFrame, settings: Mapping[str, Any]) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        table.write_parquet(file, metadata={KEY: json.dumps(provenance(settings))})


def write_parts(path: Path, parts: Iterable[pl.DataFrame], settings: Mapping[str, Any]) -> None:
    """The same for a table that comes in pieces, of which only one is in memory at a time."""
    import pyarrow.parquet as pq  # slow to import, and few jobs need it

    tables = (part.to_arrow() for part in parts)
    first = next(tables)
    schema = first.schema.with_metadata({KEY: json.dumps(provenance(settings))})
    with replacing(path) as scratch, pq.ParquetWriter(scratch, schema, compression="zstd") as file:
        file.write_table(first)
        for table in tables:
            file.write_table(table)


def read_provenance(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            record = json.loads(pl.read_parquet_metadata(file)[KEY])
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None
    except (pl.exceptions.PolarsError, KeyError, ValueError):
        raise InputError(f"{path}: not a Parquet result file written by ddflp") from None
    if record["format"] > FORMAT:
        raise InputError(f"{path}: format {record['format']} needs a newer ddflp")
    return record


def read_results(path: Path, columns: list[str] | None = None) -> pl.DataFrame:
    read_provenance(path)
    try:
        return pl.read_parquet(path, columns=columns, glob=False, hive_partitioning=False)
    except pl.exceptions.PolarsError as error:
        raise InputError(f"{path}: damaged: {str(error).splitlines()[0]}") from None


def write_csv(path: Path, table: pl.DataFrame, encoding: str = "utf-8") -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    safe = table.with_columns(pl.col(pl.String).str.replace(r"^[=+\-@\t\r]", "'$0"))
    write_text(path, safe.write_csv(), encoding)
