from typing import TYPE_CHECKING

from ddflp_core.study.runtime.job import job
from ddflp_core.study.runtime.parts import numbers, read_piece, write_part
from ddflp_core.study.runtime.rebuild import require_fresh_kernels
from ddflp_core.study.stages.simulating import simulate_plans

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as batch:
    require_fresh_kernels()
    simulated = []
    for piece in batch.pieces:
        plans, fingerprints = read_piece(batch.files, piece.solved)
        runs = simulate_plans(piece.case, plans.collect(), numbers(piece.replications), batch.home)
        simulated.append((runs, fingerprints))
    write_part(snakemake.output.part, batch, simulated, "simulate")
