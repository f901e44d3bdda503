"""The tasks after the batches. Each knows from its files' own records whether they are current."""

import hashlib
import json
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.files.atomic import write_text
from ddflp_core.files.provenance import Record, maker, recorded
from ddflp_core.study.design.cases import fingerprint
from ddflp_core.study.jobs.parts import Batches, files_of


@dataclass(frozen=True)
class Gathering:
    """A result file, made of batches."""

    folder: Path
    name: str
    groups: list[Batches]
    settings: dict[str, Any]
    source: str

    @property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys(files_of(self.groups)))

    @property
    def outputs(self) -> list[str]:
        return [f"{self.name}.parquet"]

    @property
    def fingerprint(self) -> str:
        """Of the cases and not of their files, since batch sizes change no result."""
        cases = [(group.case, list(group.levels.values())) for group in self.groups]
        return fingerprint((self.name, cases, self.settings, self.source))

    def is_current(self) -> bool:
        try:
            return recorded(self.folder / self.outputs[0]).get("fingerprint") == self.fingerprint
        except InputError:
            return False


@dataclass(frozen=True)
class Derivation:
    """A table or a figure, with its record in the folder `provenance` beside it."""

    folder: Path
    name: str
    inputs: list[str]
    products: list[str]
    options: dict[str, Any]
    source: str

    @property
    def outputs(self) -> list[str]:
        return [*self.products, f"{Path(self.products[0]).parent}/provenance/{self.name}.json"]

    def paths(self, names: list[str]) -> list[Path]:
        return [self.folder / name for name in names]

    def _identity(self) -> Record:
        files = {name: _checksum(self.folder / name) for name in self.inputs + self.products}
        return {"source": self.source, "options": self.options, "sha256": files}

    def write_record(self, results: Record, **more: Any) -> None:
        record = results | more | {"derived": self._identity(), "derived_by": maker()}
        write_text(self.folder / self.outputs[-1], json.dumps(record, indent=1))

    def is_current(self) -> bool:
        try:
            record = json.loads((self.folder / self.outputs[-1]).read_bytes())
            return bool(record["derived"] == json.loads(json.dumps(self._identity())))
        except (OSError, ValueError, KeyError, TypeError):
            return False


def _checksum(path: Path) -> str:
    status = path.stat()
    return _read_checksum(path, status.st_ino, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=16)
def _read_checksum(path: Path, *identity: int) -> str:
    """Once for a result file, which many tables and figures read."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
