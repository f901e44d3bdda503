# The checked configuration, and what the rules share.
#
# A rule's task says what its job does, and the input `script=RUN.by_record(...)` has the job judged
# by its files' own records. A rule of your own needs neither; see docs/workflow.md.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")
ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]  # as a module too
if (ROOT / "ddflp_core").is_dir():  # a checkout runs its own source, whatever is installed
    sys.path.insert(0, str(ROOT))

from ddflp_core.study import catalogue
from ddflp_core.study.runtime import effort
from ddflp_core.study.runtime.run import Run, or_exit

RUN = or_exit(Run, workflow, config, ROOT, logger)
STUDY = RUN.study


# By this variable, a cluster's job finds the settings that its run began with.
envvars:
    RUN.variable,


def out(name):
    return f"{STUDY.results_dir}/{name}"


def batch(stage):
    return lambda wildcards: RUN.task("batch", f"parts/{stage}/{wildcards.batch}.parquet")


def gathering(wildcards):
    return RUN.task("gathering", wildcards.name)


def problem_list(wildcards):
    return RUN.task("problem_list")


def derived(kind, *names):
    """The task of these tables or figures, or of the one that the wildcards name."""
    return lambda w: RUN.task("derivations", kind, names or (w.name,), w.get("format", ""))


def parts_of(task_of):
    return lambda wildcards: RUN.parts(task_of(wildcards))


def results_of(task_of):
    return lambda wildcards: [out(name) for name in task_of(wildcards).tasks[0].inputs]


def memory(task_of):
    return lambda wildcards, attempt: effort.megabytes(task_of(wildcards), STUDY.problems, attempt)


def minutes(task_of):
    return lambda wildcards, attempt: effort.minutes(task_of(wildcards), attempt)


def other_formats(kind):
    return "|".join(catalogue.other_formats(kind, STUDY)) or "(?!)"


def reported(kind, name):
    """The files of a table or a figure, of which the first goes into a report."""
    first, *others = RUN.files(kind, name)
    labels = lambda wildcards: or_exit(RUN.labels, kind, wildcards.get("name", name))
    return [report(first, category=kind.title(), labels=labels), *others]


def tuning_figures(wildcards):
    instances = [piece.case.instance for piece in RUN.task("gathering", "tuning").pieces]
    sizes = [(instance.departments, instance.periods) for instance in instances]
    return RUN.files("figures", *catalogue.tuning_figures(sizes))
