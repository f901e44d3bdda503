from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from ddflp_core.files.results import write_csv
from ddflp_core.study.design.generator import describe_problems
from ddflp_core.study.jobs.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    rows = describe_problems(snakemake.params.family, snakemake.params.problems)
    write_csv(Path(snakemake.output[0]), pl.DataFrame(rows))
