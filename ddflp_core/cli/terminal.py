"""What the commands share: the progress bar, and care for the files that they write."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ddflp_core.arguments import refuse_overwriting
from ddflp_core.errors import InputError
from ddflp_core.files.suffixes import check_table_name, refuse_workbook_name


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None] | None]:
    """Yield a function that shows the share done, or None if stderr is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=100, leave=False, bar_format="{l_bar}{bar}| {remaining}") as bar:
        yield lambda share: bar.update(int(100 * share) - bar.n)


def check_output(path: Path, *others: Path | None, is_table: bool = False) -> None:
    """Refuse an output that cannot be written, is misnamed, or would replace one of `others`.

    Call it before the work, so that none is lost to a mistyped path.
    """
    if path.is_dir():
        raise InputError(f"{path}: is a folder; give the name of a file")
    refuse_overwriting(path, *others)
    if is_table:
        check_table_name(path)
    else:
        refuse_workbook_name(path)
    if path.exists() and not path.is_file():
        return  # a device or a pipe needs no writable folder
    folder = next(parent for parent in path.resolve().parents if parent.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{path}: cannot be written, as {folder} is not a writable folder")
