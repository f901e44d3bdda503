from ddflp_core.files.results import read_results, write_parts
from ddflp_core.study.jobs.collecting import gathered_record
from ddflp_core.study.jobs.job import job

with job() as (task, _):
    parts = (read_results(task.folder / file) for file in task.inputs)
    write_parts(task.folder / task.outputs[0], parts, gathered_record(task))
