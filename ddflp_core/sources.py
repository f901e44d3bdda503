"""The package's own files. Standard library only, since setup.py runs it before any install."""

import hashlib
import re
import shutil
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
WORKFLOW = ("Snakefile", "config", "workflow", "profiles", "environment.yml", "constraints.txt")
KERNEL_SUFFIXES = {".pyx", ".pxd", ".h"}
IMPORT = re.compile(r'from ddflp_core\.([\w.]+) c?import (.*)|cdef extern from "(\w+\.h)"')


def digest(files: Iterable[Path]) -> str:
    """A fingerprint of the files' contents, wherever the package is installed."""
    total = hashlib.sha256()
    for path in sorted(files):
        total.update(path.relative_to(PACKAGE).as_posix().encode() + b"\0" + path.read_bytes())
    return total.hexdigest()[:16]


def imported_files(module: str, without: str = "") -> set[Path]:
    """The sources of a module and of all that it imports from the package, late imports too."""
    found: set[Path] = set()
    waiting = _files_of(module)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            for name, members, header in IMPORT.findall(path.read_text(encoding="utf-8")):
                if header:
                    waiting.append(path.with_name(header))
                elif not (without and name.startswith(without)):
                    modules = [name, *(f"{name}.{m}" for m in re.findall(r"\w+", members))]
                    waiting += [file for module in modules for file in _files_of(module)]
    return found


def _files_of(module: str) -> list[Path]:
    stem = PACKAGE.joinpath(*module.split("."))
    return [path for end in (".py", ".pyx", ".pxd") if (path := stem.with_suffix(end)).exists()]


@cache
def source_digest(module: str, without: str = "") -> str:
    return digest(imported_files(module, without))


def kernel_files() -> list[Path]:
    return sorted(path for path in PACKAGE.rglob("*") if path.suffix in KERNEL_SUFFIXES)


def kernel_digest() -> str:
    return digest(kernel_files())


def workflow_root() -> Path:
    """The wheel's copy of the workflow, or the checkout's own."""
    return PACKAGE / "template" if (PACKAGE / "template").is_dir() else PACKAGE.parent


def copy_workflow(root: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for name in WORKFLOW:
        if (root / name).is_dir():
            ignore = shutil.ignore_patterns("__pycache__")
            shutil.copytree(root / name, target / name, ignore=ignore)
        else:
            shutil.copyfile(root / name, target / name)
