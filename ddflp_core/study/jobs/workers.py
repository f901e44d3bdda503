"""Processes that run a local study's jobs one after another, and so import the libraries once.

Each job is still a command of Snakemake's, which waits on a private socket: see hand_over.py.
"""

import atexit
import contextlib
import gc
import os
import runpy
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from ddflp_core.sources import source_digest
from ddflp_core.study.jobs.job import report_failure

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def start_workers(count: int, variables: dict[str, str]) -> str | None:
    """The socket's address, or None if there can be none. The workers end with this process."""
    folder = tempfile.mkdtemp(prefix="ddflp-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    address = str(Path(folder, "jobs"))
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address)
        except OSError:  # the path is too long, or its file system has no sockets
            return None
        listener.listen(count)
        for _ in range(count):
            worker = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
                stdin=subprocess.PIPE,
                pass_fds=[listener.fileno()],
                env=os.environ | ONE_THREAD | variables,
            )
            atexit.register(worker.communicate)
    return address


def serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the waiting command, and so the job
    threading.Thread(target=_end_with_the_run, daemon=True).start()
    while True:
        connection, request = listener.accept()[0], b""
        with connection:
            while not request.endswith(b"\0\0") and (received := connection.recv(65536)):
                request += received
            done = threading.Event()
            threading.Thread(
                target=_end_if_left, args=(connection.dup(), done), daemon=True
            ).start()
            status = _run(os.fsdecode(request[:-2]).split("\0")[2:])
            done.set()
            connection.sendall(bytes([status]))
        if status:  # a failure may have left anything behind
            return


def _run(arguments: list[str]) -> int:
    sys.argv = arguments
    source_digest.cache_clear()  # each job checks that its code has not been edited
    try:
        runpy.run_path(arguments[0], run_name="__main__")
    except SystemExit as stop:
        return int(bool(stop.code))
    except Exception as error:  # outside the script's own guard
        report_failure(error, log=arguments[2])
        return 1
    gc.collect()
    gc.freeze()  # the libraries' objects need not be searched again
    return 0


def _end_with_the_run() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _end_if_left(connection: socket.socket, done: threading.Event) -> None:
    """A job must not write its file after Snakemake has given it up."""
    with connection, contextlib.suppress(OSError):
        connection.recv(1)
    if not done.is_set():
        os._exit(1)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
