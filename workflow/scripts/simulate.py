from pathlib import Path
from typing import TYPE_CHECKING

from ddflp_core.files.results import read_results, write_results
from ddflp_core.study.design.cases import settings_of
from ddflp_core.study.jobs.job import logged
from ddflp_core.study.jobs.parts import span_of
from ddflp_core.study.jobs.rebuild import require_fresh_kernels
from ddflp_core.study.jobs.simulating import simulate_plans

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    require_fresh_kernels()
    case, plans = snakemake.params.case, read_results(Path(snakemake.input.plans))
    runs = simulate_plans(case, plans, span_of(snakemake.wildcards.replications))
    write_results(Path(snakemake.output[0]), runs, settings_of(case))
