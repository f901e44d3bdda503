"""The package's own files. Standard library only, since setup.py runs it before any install."""

import hashlib
import shutil
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
WORKFLOW = ("Snakefile", "config", "workflow", "profiles", "environment.yml", "constraints.txt")
KERNEL_SUFFIXES = {".pyx", ".pxd", ".h"}


def digest(files: Iterable[Path]) -> str:
    """A fingerprint of the files' contents, wherever the package is installed."""
    total = hashlib.sha256()
    for path in sorted(files):
        total.update(path.relative_to(PACKAGE).as_posix().encode() + b"\0" + path.read_bytes())
    return total.hexdigest()[:16]


def kernel_files() -> list[Path]:
    return sorted(path for path in PACKAGE.rglob("*") if path.suffix in KERNEL_SUFFIXES)


def kernel_digest() -> str:
    return digest(kernel_files())


def copy_workflow(root: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for name in WORKFLOW:
        if (root / name).is_dir():
            ignore = shutil.ignore_patterns("__pycache__")
            shutil.copytree(root / name, target / name, ignore=ignore)
        else:
            shutil.copyfile(root / name, target / name)
