"""Helper processes: what they are given, and that none is left behind."""

import json
import os
import signal
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import psutil
import pytest

from frontier.system import processes
from tests.waiting import has_ended, until

ROOT = Path(__file__).parents[2]
# It starts a child of its own, as a fit with CmdStan does, and then says what it was given.
HELPER = """
import json, os, subprocess, sys, time
import frontier
from frontier.system.processes import exit_with_parent
exit_with_parent(int(sys.argv[2]))
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
said = {"pids": [os.getpid(), child.pid], "input": sys.stdin.read(), "code": frontier.__file__}
with open(sys.argv[1] + ".new", "w") as file:
    json.dump(said, file)
os.replace(sys.argv[1] + ".new", sys.argv[1])
time.sleep(100)
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """`start(parent)` gives the helper's Popen, what it said, and its processes."""
    (tmp_path / "helper.py").write_text(HELPER)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    started = []

    def run(parent=None):
        report = tmp_path / "said.json"
        started.append(processes.start_module("helper", str(report), str(parent or os.getpid())))
        until(lambda: report.exists() or started[0].poll() is not None)
        said = json.loads(report.read_text())
        return started[0], said, [psutil.Process(pid) for pid in said["pids"]]

    yield run
    for process in started:
        processes.stop(process)


def test_a_helper_has_no_input_and_is_stopped_with_all_that_it_started(start):
    process, said, family = start()
    assert process.stdin is None and said["input"] == ""
    assert family[0].nice() != psutil.Process().nice()
    processes.stop(process)
    assert all(map(has_ended, family))


def test_it_ends_with_the_parent_that_it_was_told_of(start):
    """On Windows the one that started it is a launcher, which outlives a killed server."""
    with subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"]) as server:
        _, _, family = start(server.pid)
        assert not any(map(has_ended, family))
        server.kill()
        until(lambda: all(map(has_ended, family)))


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_is_left_to_the_parent(start):
    process, _, _ = start()
    assert os.getpgid(process.pid) != os.getpgrp()
    process.send_signal(signal.SIGINT)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(0.3)


@pytest.mark.skipif(sys.platform == "win32", reason="asks about a POSIX signal")
def test_a_librarys_helper_ignores_ctrl_c_before_it_has_loaded():
    ask = "import signal, sys; print(signal.getsignal(2) == signal.SIG_IGN, sys.flags.safe_path)"
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with processes.safe_child_startup():
            assert subprocess.check_output([sys.executable, "-c", ask]).split() == [b"True"] * 2
        assert subprocess.check_output([sys.executable, "-c", ask]).split() == [b"False"] * 2
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, earlier)


def test_a_checkout_that_is_not_installed_is_found(start, tmp_path, monkeypatch):
    """As on a host that installs requirements.txt alone."""
    builder = venv.EnvBuilder()
    builder.create(tmp_path / "bare")
    monkeypatch.setattr(sys, "executable", builder.ensure_directories(tmp_path / "bare").env_exe)
    libraries = sysconfig.get_path("platlib")  # whose .pth files are not read from here
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), libraries]))
    monkeypatch.chdir(tmp_path)
    assert Path(start()[1]["code"]).parents[1] == ROOT


def test_on_windows_a_helper_gets_a_group_and_a_low_priority(monkeypatch):
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0x4000, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda _, **options: options)
    monkeypatch.setattr(sys, "platform", "win32")
    options = processes.start_module("helper")
    assert (options["creationflags"], options["stdin"]) == (0x4200, subprocess.DEVNULL)
