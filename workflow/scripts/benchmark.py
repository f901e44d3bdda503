from dataclasses import asdict
from pathlib import Path

from ddflp_core.files.provenance import part_record
from ddflp_core.files.results import write_results
from ddflp_core.study.jobs.benchmarking import run_case
from ddflp_core.study.jobs.job import job
from ddflp_core.study.jobs.rebuild import require_fresh_kernels

with job() as (case, (output,)):
    require_fresh_kernels()
    write_results(Path(output), run_case(case), part_record("benchmark", case, asdict(case)))
