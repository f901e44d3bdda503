# What happens around a run's jobs: warm workers, the progress bar, and the closing words.

import atexit

from ddflp_core.study.jobs.workers import start_workers
from ddflp_core.study.progress import closing_words, show_progress

PROGRESS, BEGUN = None, []
if workflow.is_main_process and not IS_MODULE:
    PROGRESS = show_progress(logger, workflow.output_settings, STUDY.progress)


def begin_run():
    BEGUN.append(True)
    or_exit(refresh_kernels)
    for warning in STUDY.idle_factors():
        logger.warning(f"Warning: {warning}")
    jobs = list(workflow.dag.needrun_jobs())
    if workflow.local_exec and not IN_CONDA:
        LAUNCHER.workers = start_workers(min(workflow.cores, len(jobs)), LAUNCHER.variables)
    if PROGRESS:
        PROGRESS.begin({workflow.dag.jobid(job): expected_seconds(job.wildcards) for job in jobs})


def end_run():
    if PROGRESS:
        PROGRESS.close()
    stale = warn_of_stale_files(logger.warning)
    if PROGRESS:
        headlines = "tables/headlines.csv"
        with_findings = (FOLDER / headlines).exists() and headlines not in stale
        print(closing_words(FOLDER, with_findings), file=sys.stderr)


@atexit.register
def end_idle_run():
    """Snakemake calls no handler when there is nothing to do."""
    if workflow.is_main_process and not BEGUN and workflow.dag is not None:
        if workflow.dag.targetjobs and not any(workflow.dag.needrun_jobs()):
            warn_of_stale_files(lambda text: print(text, file=sys.stderr))
