from typing import TYPE_CHECKING

from ddflp_core.study.runtime.job import job
from ddflp_core.study.runtime.parts import write_part
from ddflp_core.study.runtime.rebuild import require_fresh_kernels
from ddflp_core.study.stages.benchmarking import run_case

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as batch:
    require_fresh_kernels()
    runs = [(run_case(piece.case, batch.home), ()) for piece in batch.pieces]
    write_part(snakemake.output.part, batch, runs, "benchmark")
