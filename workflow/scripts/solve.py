from pathlib import Path
from typing import TYPE_CHECKING

from ddflp_core.files.results import write_results
from ddflp_core.study.design.cases import settings_of
from ddflp_core.study.jobs.job import logged
from ddflp_core.study.jobs.parts import span_of
from ddflp_core.study.jobs.rebuild import require_fresh_kernels
from ddflp_core.study.jobs.solving import solve_problems

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    require_fresh_kernels()
    case = snakemake.params.case
    plans = solve_problems(case, span_of(snakemake.wildcards.problems))
    write_results(Path(snakemake.output[0]), plans, settings_of(case))
