"""What every workflow job does around its work."""

import resource
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ddflp_core.errors import InputError, SolverError


@contextmanager
def logged(log: str) -> Iterator[None]:
    """Records what the job used, or why it failed. The cause reaches the terminal too."""
    began, before = time.perf_counter(), _cpu_seconds()
    try:
        yield
    except Exception as error:
        expected = isinstance(error, InputError | SolverError | OSError)
        message = f"Error: {error}\n" if expected else traceback.format_exc()
        sys.stderr.write(message)
        Path(log).write_text(message, encoding="utf-8")
        sys.exit(1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    Path(log).write_text(
        f"seconds: {time.perf_counter() - began:.2f}\n"
        f"cpu_seconds: {_cpu_seconds() - before:.2f}\n"
        f"peak_mb: {peak // (2**20 if sys.platform == 'darwin' else 2**10)}\n",
        encoding="utf-8",
    )


def _cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime
