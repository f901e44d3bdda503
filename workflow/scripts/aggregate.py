from pathlib import Path
from typing import TYPE_CHECKING

from ddflp_core.files.results import write_parts
from ddflp_core.study.jobs.collecting import collect
from ddflp_core.study.jobs.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings, details = snakemake.params.settings, snakemake.wildcards.name.endswith("_detail")
    sample = settings["problems"], settings.get("replications", 0)
    write_parts(
        Path(snakemake.output[0]), collect(snakemake.params.batches, *sample, details), settings
    )
