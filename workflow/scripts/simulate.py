from pathlib import Path

from ddflp_core.files.provenance import part_record
from ddflp_core.files.results import read_provenance, read_results, write_results
from ddflp_core.study.design.cases import settings_of
from ddflp_core.study.jobs.job import job, span_of
from ddflp_core.study.jobs.rebuild import require_fresh_kernels
from ddflp_core.study.jobs.simulating import simulate_plans

with job() as (case, (output, plans, replications)):
    require_fresh_kernels()
    runs = simulate_plans(case, read_results(Path(plans)), span_of(replications))
    record = part_record("simulate", case, settings_of(case), [read_provenance(Path(plans))])
    write_results(Path(output), runs, record)
