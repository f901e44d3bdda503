"""What every workflow job does around its work."""

import pickle
import resource
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from ddflp_core.errors import InputError, SolverError
from ddflp_core.sources import source_digest

Result = TypeVar("Result")


@contextmanager
def job() -> Iterator[tuple[Any, list[str]]]:
    """The task and the further arguments of a script that is run as `script TASK LOG ...`."""
    script, task_file, log, *arguments = sys.argv
    with _logged(log):
        task = pickle.loads(Path(task_file).read_bytes())
        if all(task.source != source_digest(Path(script), auto) for auto in (False, True)):
            raise InputError(f"{script}: its code was edited during the run; start the run again")
        yield task, arguments


def or_exit(function: Callable[..., Result], *arguments: Any) -> Result:
    """For the workflow's own process, where Snakemake would bury the message in a traceback."""
    try:
        return function(*arguments)
    except InputError as error:
        sys.exit(f"Error: {error}")


def span_of(text: str) -> range:
    first, last = text.split("-")
    return range(int(first), int(last) + 1)


def report_failure(error: Exception, log: str) -> None:
    expected = isinstance(error, InputError | SolverError | OSError)
    message = f"Error: {error}\n" if expected else "".join(traceback.format_exception(error))
    if sys.stderr.isatty():
        sys.stderr.write("\n")  # below the progress bar
    sys.stderr.write(message)
    Path(log).write_text(message, encoding="utf-8")


@contextmanager
def _logged(log: str) -> Iterator[None]:
    """Records what the job used, or why it failed. The cause reaches the terminal too."""
    began, before = time.perf_counter(), _cpu_seconds()
    try:
        yield
    except Exception as error:
        report_failure(error, log)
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
