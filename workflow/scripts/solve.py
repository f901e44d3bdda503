from typing import TYPE_CHECKING

from ddflp_core.study.runtime.job import job
from ddflp_core.study.runtime.parts import numbers, write_part
from ddflp_core.study.runtime.rebuild import require_fresh_kernels
from ddflp_core.study.stages.solving import solve_problems, solver_versions

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as batch:
    require_fresh_kernels()
    cases = [piece.case for piece in batch.pieces]
    solved = [
        solve_problems(piece.case, numbers(piece.problems), batch.home) for piece in batch.pieces
    ]
    stage = f"solve_{cases[0].method}"
    write_part(snakemake.output.part, batch, solved, stage, solver_versions(cases))
