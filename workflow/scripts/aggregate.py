from ddflp_core.files.results import write_parts
from ddflp_core.study.jobs.collecting import collect, gathered_record
from ddflp_core.study.jobs.job import job

with job() as (task, _):
    write_parts(task.folder / task.outputs[0], collect(task), gathered_record(task))
