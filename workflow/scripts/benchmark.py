from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from ddflp_core.files.results import write_results
from ddflp_core.rebuild import require_fresh_kernels
from ddflp_core.study.benchmarking import run_case
from ddflp_core.study.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    require_fresh_kernels()
    case = snakemake.params.case
    write_results(Path(snakemake.output[0]), run_case(case), asdict(case))
