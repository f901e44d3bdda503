"""The progress bar, and the workers that run a local study's jobs."""

import os
import pty
import signal
import subprocess
import sys
import termios
import time

from study_folder import StudyFolder


def on_a_terminal(study, *arguments, **env):
    study.run("-n", "solve")  # writes its settings
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (40, 100))
    command = [sys.executable, "-m", "snakemake", "-c1", "--configfile", "tiny.yaml", "--nocolor"]
    env = os.environ | env
    with subprocess.Popen(
        [*command, *arguments], cwd=study.path, stdout=theirs, stderr=theirs, env=env
    ):
        os.close(theirs)
        shown = b""
        try:
            while piece := os.read(ours, 4096):
                shown += piece
        except OSError:  # the terminal has closed
            pass
    return shown.decode()


def test_a_terminal_gets_a_bar_errors_and_findings(tmp_path):
    study = StudyFolder(tmp_path)
    study.settings |= {"flow_solver": "cbc", "duplication": [1, 8], "demand": [200]}
    shown = on_a_terminal(study, "solve", DDFLP_CBC="/bin/false")
    assert "CBC failed" in shown
    assert "Error in rule solve_batch" in shown
    shown = on_a_terminal(study, "tables")
    assert " left" in shown
    assert "localrule" not in shown
    assert "Model cost, DL1 to DL8" in shown
    assert "localrule tabulate" in max(study.path.glob(".snakemake/log/*")).read_text()
    assert "localrule generate" in on_a_terminal(study, "generate", "--config", "progress=false")


def heed_ctrl_c():
    """A shell starts its background jobs, such as a run of these tests, with SIGINT ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_ctrl_c_leaves_no_process_and_no_file(tmp_path):
    study = StudyFolder(tmp_path)
    process = study.start("solve", search_effort=100, preexec_fn=heed_ctrl_c)
    while "solve_batch:" not in process.stdout.readline():
        assert process.poll() is None
    time.sleep(1)
    os.killpg(process.pid, signal.SIGINT)
    process.communicate(timeout=60)  # returns once every holder of the pipe has gone
    assert process.returncode
    assert not study.parts()


def test_an_error_outside_a_job_is_logged_as_what_it_is(tmp_path):
    study = StudyFolder(tmp_path)
    with (study.path / "workflow/scripts/solve.py").open("a") as script:
        script.write("raise ValueError('my own mistake')\n")
    assert "want of memory" not in study.run("solve", fails=True)
    assert any("my own" in log.read_text() for log in study.path.glob("results/logs/**/*.log"))
