from ddflp_core.study import catalogue
from ddflp_core.study.figures.page import save
from ddflp_core.study.figures.registry import make_figure
from ddflp_core.study.jobs.job import job
from ddflp_core.study.results import Results

with job() as (task, _):
    results = Results(task.paths(task.inputs))
    figure, caption = make_figure(catalogue.figure(task.name), results, task.options["titles"])
    save(figure, *task.paths(task.products))
    task.write_record(results.provenance, caption=caption)
