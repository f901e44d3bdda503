"""Imports a file of the user's afresh, and finds all of their code on which it depends."""

import hashlib
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType

from ddflp_core.errors import InputError
from ddflp_core.sources import PACKAGE, own_modules

PARENT = "ddflp_custom"  # the package as whose module the file is imported
INSTALLED = {"site-packages", "dist-packages"}
NOT_THE_USERS = PACKAGE, Path(sysconfig.get_path("stdlib")).resolve()


@contextmanager
def imported(
    file: Path, home: Path, load: Callable[[str], ModuleType]
) -> Iterator[tuple[ModuleType, str]]:
    """Yield the file's module, and a fingerprint of the user's code that it has or may import.

    The block is refused if it imports more of theirs, since an edit to that would go unseen.
    Their modules are forgotten afterwards, since another file's may have the same names.
    """
    path, caches, before = sys.path[:], sys.dont_write_bytecode, set(sys.modules)
    spec = ModuleSpec(PARENT, None, is_package=True)
    spec.submodule_search_locations = [str(file.parent)]
    sys.modules[PARENT], sys.dont_write_bytecode = module_from_spec(spec), True
    sys.path[:0] = str(file.parent), str(home.absolute())
    try:
        module = load(f"{PARENT}.{file.stem}")
        added = [file.parent, home, *(Path(each) for each in sys.path if each not in path)]
        files = _reachable(_files_since(before), list(filter(_is_the_users, added)))
        yield module, _fingerprint(files)
        if unseen := _files_since(before) - files:
            raise InputError(
                f"{file} imports {min(unseen)} only as it runs, so an edit to that would go "
                "unseen; import it at the top of the file"
            )
    finally:
        for name in {PARENT, *_modules_since(before)}:
            del sys.modules[name]
        sys.path[:], sys.dont_write_bytecode = path, caches


def _is_the_users(path: Path) -> bool:
    path = path.resolve()
    return INSTALLED.isdisjoint(path.parts) and not any(map(path.is_relative_to, NOT_THE_USERS))


def _modules_since(before: set[str]) -> dict[str, Path]:
    """Return the user's modules that are new, each with its file or else its package's folder."""
    found = {}
    for name in sys.modules.keys() - before:
        known = getattr(sys.modules[name], "__dict__", {})
        place = known.get("__file__") or next(iter(known.get("__path__") or ()), None)
        if place and Path(place).exists() and _is_the_users(Path(place)):
            found[name] = Path(place).resolve()
    return found


def _files_since(before: set[str]) -> set[Path]:
    return set(filter(Path.is_file, _modules_since(before).values()))


def _reachable(files: set[Path], folders: list[Path]) -> set[Path]:
    """Return the files, and those that their import statements name, within functions too."""
    sources = (file for file in files if file.suffix == ".py")
    return files | {each.resolve() for file in sources for each in own_modules(file, *folders)}


def _fingerprint(files: set[Path]) -> str:
    """Leaves out the folders, so that a study can be moved."""
    texts = (file.name.encode() + file.read_bytes().replace(b"\r\n", b"\n") for file in files)
    return hashlib.sha256(b"\0".join(sorted(texts))).hexdigest()[:12]
