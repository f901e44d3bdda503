from pathlib import Path

from ddflp_core.files.provenance import part_record
from ddflp_core.files.results import write_results
from ddflp_core.study.design.cases import settings_of
from ddflp_core.study.jobs.job import job, span_of
from ddflp_core.study.jobs.rebuild import require_fresh_kernels
from ddflp_core.study.jobs.solving import solve_problems

with job() as (case, (output, problems)):
    require_fresh_kernels()
    plans = solve_problems(case, span_of(problems))
    write_results(Path(output), plans, part_record(f"solve_{case.method}", case, settings_of(case)))
