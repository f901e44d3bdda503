"""The package's own files. Standard library only, since setup.py runs it before any install."""

import ast
import hashlib
import itertools
import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
WORKFLOW = ("Snakefile", "config", "workflow", "profiles", "environment.yml", "constraints.txt")
MANUAL = "docs", "examples"
KERNEL_SUFFIXES = {".pyx", ".pxd", ".h"}
IMPORT = re.compile(r"(?:from|import) ddflp_core\.([\w.]+)(?: c?import (\([^)]*\)|.*))?")
HEADER = re.compile(r'(?:cdef extern from|#include) "(\w+\.h)"')
# What surrounds a job's work and changes no number, so that an edit to it repeats no job.
GLUE = ("sources", "files.atomic", "files.provenance", "study.runtime")
COMMIT_FILE = "commit.txt"


def _content(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")  # git may change line ends on checkout


def digest(files: Iterable[Path], extra: bytes = b"") -> str:
    """Returns a fingerprint of the files' contents, wherever the package is installed."""
    total = hashlib.sha256(extra)
    for path in sorted(files):
        total.update(path.relative_to(PACKAGE).as_posix().encode() + b"\0" + _content(path))
    return total.hexdigest()[:16]


def imported_files(scripts: list[Path], without: Iterable[str] = ()) -> set[Path]:
    """Returns the sources of all that the scripts import from the package, late imports too."""
    found: set[Path] = set()
    skipped, waiting = tuple(f"{name}." for name in without), list(scripts)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imports(path, path.read_text("utf-8", errors="replace"), skipped)
    return found - set(scripts)


def own_modules(script: Path, *folders: Path) -> list[Path]:
    """Returns a script, and the modules that it imports from its folder, these or PYTHONPATH."""
    paths = [
        Path(path).absolute() for path in os.getenv("PYTHONPATH", "").split(os.pathsep) if path
    ]
    roots = [*(path for path in paths if not any(path.glob("*.dist-info"))), script.parent]
    roots += (folder.absolute() for folder in folders)
    found = [script]
    for file in found:  # which grows
        for level, name in _imported_names(file):
            starts = [file.parents[level - 1]] if level else roots
            for start, length in itertools.product(starts, range(len(name) + 1)):
                stem = start.joinpath(*name[:length])
                files = Path(f"{stem}.py"), stem / "__init__.py"
                found += [
                    path for path in files[not length :] if path.is_file() and path not in found
                ]
    return found


def _imported_names(file: Path) -> Iterator[tuple[int, list[str]]]:
    """Yields the leading dots and the words of each name that a file imports, but the package's."""
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except SyntaxError:  # its job will show it
        return
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                name = ".".join(filter(None, [getattr(node, "module", ""), alias.name])).split(".")
                if name[0] != PACKAGE.name:
                    yield getattr(node, "level", 0), name


@cache
def _imports(path: Path, text: str, skipped: tuple[str, ...]) -> list[Path]:
    """Returns the package's files that this text imports or includes directly."""
    files = [header for name in HEADER.findall(text) if (header := path.with_name(name)).exists()]
    for name, members in IMPORT.findall(text):
        modules = [name, *(f"{name}.{member}" for member in re.findall(r"\w+", members))]
        wanted = (module for module in modules if not f"{module}.".startswith(skipped))
        files += [file for module in wanted for file in _files_of(module)]
    return files


def _files_of(module: str) -> list[Path]:
    """Returns the Python and Cython sources of a module of the package."""
    stem = PACKAGE.joinpath(*module.split("."))
    return [path for end in (".py", ".pyx", ".pxd") if (path := stem.with_suffix(end)).exists()]


@cache
def source_digest(script: Path, with_auto: bool = True) -> str:
    """Returns the fingerprint of a stage: its script, and the code that the script can reach."""
    without = GLUE if with_auto else (*GLUE, "search.auto", "search.hall")
    own = own_modules(script)
    return digest(imported_files(own, without), b"\0".join(map(_content, own)))


@cache
def commit() -> str | None:
    """Returns the package's git commit, ending in "-modified" if its code was edited since."""
    if (stamp := PACKAGE / COMMIT_FILE).exists():  # written when a wheel or an sdist is built
        return stamp.read_text(encoding="utf-8").strip() or None
    if not _git("ls-files", "sources.py"):  # such as an installation inside another repository
        return None
    head = _git("rev-parse", "HEAD")
    if _git("status", "--porcelain", ".", "../workflow", "../Snakefile"):
        return f"{head}-modified"
    return head or None


def _git(*arguments: str) -> str:
    """Returns what git prints, or nothing if it fails or is not installed."""
    command = ["git", "--no-optional-locks", *arguments]
    try:
        done = subprocess.run(command, cwd=PACKAGE, capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return ""
    return done.stdout.strip()


def kernel_files() -> list[Path]:
    """Returns the sources from which the kernels are compiled."""
    return sorted(path for path in PACKAGE.rglob("*") if path.suffix in KERNEL_SUFFIXES)


def kernel_digest() -> str:
    return digest(kernel_files())


def workflow_root() -> Path:
    """Returns the folder of the workflow: the wheel's copy, or else the checkout."""
    return PACKAGE / "template" if (PACKAGE / "template").is_dir() else PACKAGE.parent


def copy_workflow(root: Path, target: Path) -> None:
    """Copies the workflow, the manual and the examples into a folder."""
    target.mkdir(parents=True, exist_ok=True)
    for name in (*WORKFLOW, *MANUAL):
        if (root / name).is_dir():
            ignore = shutil.ignore_patterns("__pycache__")
            shutil.copytree(root / name, target / name, ignore=ignore)
        else:
            shutil.copyfile(root / name, target / name)
