from pathlib import Path
from typing import TYPE_CHECKING

from ddflp_core.study.figures.registry import make_figure
from ddflp_core.study.figures.style import save
from ddflp_core.study.jobs.job import logged
from ddflp_core.study.results import Results

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    figure = make_figure(snakemake.params.item, Results([Path(file) for file in snakemake.input]))
    save(figure, Path(snakemake.output.png), Path(snakemake.output.pdf))
