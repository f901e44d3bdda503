import polars as pl

from ddflp_core.files.provenance import provenance
from ddflp_core.files.results import write_csv
from ddflp_core.study.design.generator import Family, describe_problems
from ddflp_core.study.jobs.job import job

with job() as (task, _):
    family = Family(**{key: value for key, value in task.options.items() if key != "problems"})
    rows = describe_problems(family, task.options["problems"])
    write_csv(task.folder / task.products[0], pl.DataFrame(rows))
    task.write_record(provenance(task.options))
