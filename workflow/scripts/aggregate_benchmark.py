from pathlib import Path
from typing import TYPE_CHECKING

from ddflp_core.files.results import read_results, write_parts
from ddflp_core.study.jobs.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    parts = (read_results(Path(file)) for file in snakemake.input)
    write_parts(Path(snakemake.output[0]), parts, snakemake.params.settings)
