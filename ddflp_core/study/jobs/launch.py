"""The command that starts a job."""

import hashlib
import os
import pickle
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

from ddflp_core.files.atomic import replacing
from ddflp_core.sources import PACKAGE

TASKS = Path(".snakemake/ddflp")


@dataclass(frozen=True)
class Launch:
    """Not a plain string, which Snakemake would record and compare: a moved folder is no change."""

    script: Path
    task: object
    in_conda: bool = False

    def __str__(self) -> str:
        content = pickle.dumps(self.task)
        task_file = TASKS / f"{hashlib.sha256(content).hexdigest()[:16]}.pickle"
        if not task_file.exists():
            with replacing(task_file) as scratch:
                scratch.write_bytes(content)
        # Snakemake caps only OpenMP and BLAS.
        variables = {"POLARS_MAX_THREADS": os.getenv("POLARS_MAX_THREADS", "1")}
        if self.script.is_relative_to(PACKAGE.parent):  # a checkout runs its own source
            paths = [str(PACKAGE.parent), os.getenv("PYTHONPATH")]
            variables["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        python = "python" if self.in_conda else sys.executable
        settings = [f"{name}={shlex.quote(value)}" for name, value in variables.items()]
        return " ".join([*settings, shlex.join([python, "-P", str(self.script), str(task_file)])])
