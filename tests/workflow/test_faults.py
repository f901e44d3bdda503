import os
import resource
import signal
import time

from polars.testing import assert_frame_equal
from study_folder import StudyFolder


def small_disk():
    """Room for Snakemake's own files, but not for a batch of plans."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (12_000, 12_000))


def test_faults_cores_and_batch_sizes_change_no_result(tmp_path):
    calm, troubled = StudyFolder(tmp_path / "a"), StudyFolder(tmp_path / "b")
    for study in calm, troubled:
        study.settings |= {"flow_solver": "cbc", "engine": "salabim", "search_effort": 0.0002}
    calm.run("solve", "simulate")

    assert "CBC failed" in troubled.run("solve", env={"DDFLP_CBC": "/bin/false"}, fails=True)
    troubled.run("solve", preexec_fn=small_disk, fails=True)
    assert not troubled.parts()

    process = troubled.start("solve", "simulate", problems_per_job=1, replications_per_job=1)
    while not troubled.parts() and process.poll() is None:
        time.sleep(0.005)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert not (troubled.path / "results/replications.parquet").exists()

    troubled.run("--unlock")
    troubled.run("solve", "simulate", "--cores", "2")
    for name in "solutions", "replications":
        assert_frame_equal(troubled.table(name), calm.table(name), check_exact=True)
