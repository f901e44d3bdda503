# The checked configuration, and what the rules share.

import os
import re
import shlex
import sys
from functools import cache
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
ROOT = Path(workflow.basedir)
os.environ.setdefault("POLARS_MAX_THREADS", "1")  # Snakemake caps only OpenMP and BLAS
if (ROOT / "ddflp_core").is_dir():  # a checkout runs its own source, whatever is installed
    sys.path.insert(0, str(ROOT))
    os.environ.update(
        PYTHONPATH=os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))
    )

from ddflp_core.errors import InputError
from ddflp_core.study.jobs.rebuild import refresh_kernels
from ddflp_core.sources import source_digest
from ddflp_core.study import catalogue
from ddflp_core.study.jobs.benchmark_jobs import benchmark_cases
from ddflp_core.study.config.files import load_study, resolved_settings, stored_study
from ddflp_core.study.jobs.parts import Parts, files_of, span_of

ENVIRONMENT = str(ROOT / "environment.yml")
NEEDS_NO_JOBS = {"figures", "tables", "plot_figure", "tabulate"}


class QuotedInCommands(str):
    def __format__(self, spec):
        return shlex.quote(str(self))


if " " in sys.executable:  # Snakemake leaves the interpreter's path unquoted in a job's command
    sys.executable = QuotedInCommands(sys.executable)


def run_or_exit(function, *arguments):
    try:
        return function(*arguments)
    except InputError as error:
        sys.exit(f"Error: {error}")


def is_archive(folder):
    """Whether figures or tables are asked of a folder that has the result files but no parts."""
    targets = [Path(t) for t in workflow.dag_settings.targets] if workflow.dag_settings else []
    derived = [str(t) in NEEDS_NO_JOBS or t.parent.name in NEEDS_NO_JOBS for t in targets]
    has_results = all((folder / f"{n}.parquet").exists() for n in ("solutions", "replications"))
    return bool(derived) and all(derived) and has_results and not (folder / "parts").exists()


CONFIG = Path("config") if Path("config/factors.yaml").exists() else ROOT / "config"
STUDY = run_or_exit(load_study, CONFIG, config)
RESULTS = Path(STUDY.results_dir)
SOLUTIONS, REPLICATIONS = str(RESULTS / "solutions.parquet"), str(RESULTS / "replications.parquet")
if ARCHIVE := is_archive(RESULTS):
    STUDY = run_or_exit(stored_study, Path(REPLICATIONS))
PARTS = Parts(STUDY)


wildcard_constraints:
    case=r"[^/]+",
    problems=r"\d+-\d+",
    replications=r"\d+-\d+",


def out(name):
    return f"{RESULTS}/{name}"


def log_file(name):
    return out(f"logs/{name}.log")


def every_job(wildcards):
    """Named outright, so that a missing part is made even if the files after it look current."""
    plans, runs = PARTS.plans(PARTS.main), PARTS.replications(PARTS.main)
    return [out("tables/problems.csv"), *files_of(plans), *files_of(runs)]


def figure_files(*names):
    return [out(f"figures/{name}.{kind}") for name in names for kind in ("png", "pdf")]


def result_files(item):
    return [out(f"{name}.parquet") for name in item.needs]


def solve_minutes(wildcards, attempt):
    """Three times or more what docs/benchmarks.md measures, and as much again at each retry."""
    search = PARTS.solve_case[wildcards.case].search
    seconds = 30 + search.moves / (2e6 if hasattr(search, "cooling") else 5e6)
    return attempt * (5 + int(len(span_of(wildcards.problems)) * seconds / 60))


def simulate_minutes(wildcards, attempt):
    case = PARTS.simulation_case[wildcards.case]
    runs = len(span_of(wildcards.problems)) * len(span_of(wildcards.replications))
    loads = case.setting.demand * (len(case.setting.shares) + 2)
    return attempt * (5 + int(runs * loads * (4e-4 if case.engine == "salabim" else 8e-6) / 60))


@cache
def cases_of(target):
    """Instance files are read only when their target is asked for."""
    return {case.name: case for case in run_or_exit(benchmark_cases, STUDY, target)}


def tuning_figures(wildcards):
    sizes = {(c.instance.departments, c.instance.periods) for c in cases_of("tuning").values()}
    return figure_files(*catalogue.tuning_figures(sizes))
