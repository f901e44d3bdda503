"""What the commands share: the progress bar, and care for the files that they write."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ddflp_core.arguments import refuse_overwriting
from ddflp_core.errors import InputError


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=100, leave=False, bar_format="{l_bar}{bar}| {remaining}") as bar:
        yield lambda share: bar.update(int(100 * share) - bar.n)


def check_output(path: Path, *others: Path | None) -> None:
    """Before the work, so that none is lost to a mistyped path."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder; give the name of a file")
    refuse_overwriting(path, *others)
    existing = next(parent for parent in path.resolve().parents if parent.exists())
    special = path.exists() and not path.is_file()
    if not (special or (existing.is_dir() and os.access(existing, os.W_OK))):
        raise InputError(f"{path}: cannot be written, as {existing} is not a writable folder")
