from ddflp_core.files.results import write_csv
from ddflp_core.study.jobs.job import job
from ddflp_core.study.results import Results
from ddflp_core.study.tables.registry import make_table

with job() as (task, _):
    results = Results(task.paths(task.inputs))
    write_csv(task.folder / task.products[0], make_table(task.name, results))
    task.write_record(results.provenance)
