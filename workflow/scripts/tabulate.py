import json
from pathlib import Path
from typing import TYPE_CHECKING

from ddflp_core.files.atomic import write_text
from ddflp_core.files.results import read_provenance, write_csv
from ddflp_core.study.jobs.job import logged
from ddflp_core.study.results import Results
from ddflp_core.study.tables.registry import make_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files = [Path(file) for file in snakemake.input]
    write_csv(Path(snakemake.output.table), make_table(snakemake.wildcards.name, Results(files)))
    write_text(Path(snakemake.output.provenance), json.dumps(read_provenance(files[-1]), indent=1))
