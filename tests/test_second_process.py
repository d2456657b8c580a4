import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import damstat
from damstat.core import second_process
from helpers import files_under, write


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)


def test_a_job_is_done_in_another_process_whatever_it_prints():
    with second_process.available():
        printed, its_id = second_process.hand_over(print, "noise"), second_process.hand_over(os.getpid)
        assert its_id() != os.getpid() and printed() is None
    assert second_process.hand_over(os.getpid)() == os.getpid()


def test_a_job_that_fails_raises_its_own_error_and_later_ones_are_done_here():
    with second_process.available():
        failing, later = second_process.hand_over(int, "x"), second_process.hand_over(os.getpid)
        with pytest.raises(ValueError, match="'x'"):
            failing()
        assert later() == os.getpid()


@pytest.mark.parametrize("program", [None, "", "missing/python", "qgis", "python-that-chatters"])
def test_the_job_is_done_here_when_the_executable_is_not_python(monkeypatch, tmp_path, program):
    write(tmp_path / "qgis", "#!/bin/sh\ntouch started\n").chmod(0o755)
    write(tmp_path / "python-that-chatters", "#!/bin/sh\necho unknown option\n").chmod(0o755)
    monkeypatch.setattr(sys, "executable", program and str(tmp_path / program))
    with second_process.available():
        assert second_process.hand_over(os.getpid)() == os.getpid()
    assert not Path("started").exists()


def test_a_run_without_the_second_process_writes_the_same_files(monkeypatch, default_run, tmp_path):
    monkeypatch.setattr(sys, "executable", "")
    damstat.run(tmp_path)
    assert files_under(tmp_path) == files_under(default_run)


def test_the_second_process_stops_in_mid_job_when_the_run_is_killed():
    job = "import time; open('started', 'w').close(); time.sleep(1); open('outlived', 'w').close()"
    script = f"""
import os
from damstat.core import second_process
os.cpu_count = lambda: 2
with second_process.available():
    second_process.hand_over(exec, {job!r})()
"""
    with subprocess.Popen([sys.executable, "-c", script]) as run:
        while run.poll() is None and not Path("started").exists():
            time.sleep(0.01)
        run.kill()
    time.sleep(1.5)
    assert Path("started").exists() and not Path("outlived").exists()
