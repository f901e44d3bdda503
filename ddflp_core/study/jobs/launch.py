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
from ddflp_core.study.jobs.conda import package_alone

TASKS = Path(".snakemake/ddflp")
HAND_OVER = Path(__file__).with_name("hand_over.py")


@dataclass
class Launcher:
    """`workers` is their address, once a local run has started them."""

    scripts: Path
    in_conda: bool = False
    workers: str | None = None

    @property
    def variables(self) -> dict[str, str]:
        # Snakemake caps only OpenMP and BLAS.
        variables = {"POLARS_MAX_THREADS": os.getenv("POLARS_MAX_THREADS", "1")}
        if self.scripts.is_relative_to(PACKAGE.parent):  # a checkout runs its own source
            paths = [str(PACKAGE.parent), os.getenv("PYTHONPATH")]
            variables["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        elif self.in_conda:
            variables["PYTHONPATH"] = str(package_alone(TASKS))
        return variables


@dataclass(frozen=True)
class Launch:
    """Not a plain string, which Snakemake would record and compare: a moved folder is no change."""

    launcher: Launcher
    stage: str
    task: object

    def __str__(self) -> str:
        content, launcher = pickle.dumps(self.task), self.launcher
        task_file = TASKS / f"{hashlib.sha256(content).hexdigest()[:16]}.pickle"
        if not task_file.exists():
            with replacing(task_file) as scratch:
                scratch.write_bytes(content)
        python = "python" if launcher.in_conda else sys.executable
        command = [python, "-P", str(launcher.scripts / f"{self.stage}.py"), str(task_file)]
        if launcher.workers:
            command = [python, "-I", "-S", str(HAND_OVER), launcher.workers, *command]
        settings = [f"{name}={shlex.quote(value)}" for name, value in launcher.variables.items()]
        return " ".join([*settings, shlex.join(command)])
