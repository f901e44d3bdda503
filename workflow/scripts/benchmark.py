from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from ddflp_core.files.results import write_results
from ddflp_core.study.jobs.benchmarking import run_case
from ddflp_core.study.jobs.job import logged
from ddflp_core.study.jobs.rebuild import require_fresh_kernels

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    require_fresh_kernels()
    case = snakemake.params.case
    write_results(Path(snakemake.output[0]), run_case(case), asdict(case))
