# What is current follows from the files' own records. Times and .snakemake/ survive no copy.

from functools import cache

from snakemake.io import checkpoint_target

from ddflp_core.errors import listed
from ddflp_core.study.jobs.archive import archived_study, differences, is_archive


def untimed(names):
    """Snakemake compares nothing for a job with such an input, yet reruns it after the input's job.

    `ancient` would not: it hides the jobs after it from those that do run.
    """
    return [checkpoint_target(out(name)) for name in names]


def inputs_of(task):
    if not workflow.is_main_process:  # a cluster's job does as it is told
        return [out(name) for name in task.inputs]
    names = [] if archive() else task.inputs
    if task.is_current():
        return untimed(names)
    workflow.dag.forcefiles.update(str(FOLDER / name) for name in task.outputs)
    return [out(name) for name in names]


def plans_of(wildcards):
    """A batch is current if it is there, since its fingerprint is in its name."""
    name = plan_file(OUTPUTS.simulation_case(wildcards.case).solved.name, wildcards.problems)
    return untimed([name]) if (FOLDER / name).exists() else out(name)


def batches_of(result):
    """Named outright, so that a deleted batch is made again. All may be deleted, for the space."""
    names = OUTPUTS.gathering(result).inputs if (FOLDER / "parts/plans").is_dir() else []
    return [out(name) for name in [*names, f"{result}.parquet"]]


@cache
def archive():
    """The study of the two result files, if they are all there is and all that is needed."""
    if not (workflow.is_main_process and is_archive(FOLDER) and only_drawing()):
        return None
    stored = or_exit(archived_study, FOLDER, STUDY, OVERRIDES.values)
    if taken := [f"{key} = {value}" for key, value, _ in differences(stored, STUDY)]:
        logger.warning(f"Taken from the result files in {FOLDER}: {'; '.join(taken)}")
    return stored


def only_drawing():
    """Whether no target, in this workflow or in one that imports it, asks for a solve."""
    asked = [Path(file) for file in workflow.dag.targetfiles]
    for target in workflow.dag.targetrules:
        for given in target.input:
            if not callable(given):
                asked.append(Path(given))
            elif given not in (study_tables, study_figures):
                return False
    ours = [path.relative_to(FOLDER) for path in asked if path.is_relative_to(FOLDER)]
    return all(catalogue.needs_no_jobs(path) for path in ours)


def shown_study():
    return archive() or STUDY


def warn_of_stale_files(warn):
    if left := OUTPUTS.left_over(shown_study(), check_results=not archive()):
        warn(f"Left in {FOLDER} from other settings, and not updated: {listed(left)}")
    return left


def study_tables(wildcards):
    return [out(f"tables/{name}.csv") for name in catalogue.study_tables(shown_study())]


def study_figures(wildcards):
    return figure_files(*catalogue.study_figures(shown_study()))
