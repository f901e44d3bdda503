"""What a job needs under `--sdm conda`: a copy of the running environment, and this package."""

import contextlib
import hashlib
import re
import sys
from importlib import metadata
from pathlib import Path

import yaml

from ddflp_core.files.atomic import write_text
from ddflp_core.sources import PACKAGE


def pinned_environment(listed: Path, folder: Path) -> Path:
    """At the running versions, since jobs load this Python's kernels and its pickled tasks."""
    environment = yaml.safe_load(listed.read_text(encoding="utf-8"))
    environment["dependencies"] = [_pinned(entry) for entry in environment["dependencies"]]
    text = yaml.safe_dump(environment)
    if not (path := folder.resolve() / f"environment-{_digest(text)}.yml").exists():
        write_text(path, text)
    return path


def package_alone(folder: Path) -> Path:
    """A folder for PYTHONPATH that offers ddflp, without the libraries installed beside it."""
    version = metadata.version("ddflp")
    path = folder.resolve() / f"package-{_digest(f'{PACKAGE} {version}')}"
    if not (link := path / PACKAGE.name).exists():
        write_text(path / "ddflp.dist-info/METADATA", f"Name: ddflp\nVersion: {version}\n")
        with contextlib.suppress(FileExistsError):  # another job was first
            link.symlink_to(PACKAGE)
    return path


def _pinned(entry: str | dict[str, list[str]]) -> str | dict[str, list[str]]:
    if isinstance(entry, dict):
        return {"pip": [_as_installed(requirement) for requirement in entry["pip"]]}
    if _name(entry) == "python":
        return f"python={sys.version_info.major}.{sys.version_info.minor}"
    return entry


def _as_installed(requirement: str) -> str:
    name = _name(requirement)
    try:
        return f"{name}=={metadata.version(name.partition('[')[0])}"
    except metadata.PackageNotFoundError:
        return requirement


def _name(requirement: str) -> str:
    return re.split(r"[\s<>=!~;@]", requirement)[0]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
