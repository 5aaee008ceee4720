"""Fixtures that every test folder shares."""

import errno
import functools
import io
import math
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from hypothesis import settings

import frontier
from frontier.cli.main import main
from frontier.system import files
from tests.simulated import world

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("quick")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI nothing may be skipped."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty library and fit cache, away from the user's own."""
    monkeypatch.setenv("FRONTIER_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "hmd").is_dir():
        pytest.skip("needs the HMD files and reference results in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def hmd(shared):
    """`hmd("SWE,NOR")` gives those populations' real counts."""
    from frontier.readers.read import read

    return functools.cache(lambda populations: read([shared / "hmd"], populations=populations))


@pytest.fixture(scope="session")
def newer(shared):
    """The later releases that there are of some populations."""
    return frontier.read(shared / "hmd-2025")


@pytest.fixture
def cli(capsys):
    """Run a command in this process: `.code`, `.out`, `.err` and `.table()`."""

    def run(*args):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main([str(arg) for arg in args])
        out, err = capsys.readouterr()
        code = stopped.value.code or 0
        return SimpleNamespace(
            code=code, out=out, err=err, table=lambda: pd.read_csv(io.StringIO(out))
        )

    return run


@pytest.fixture
def streamlit_app(monkeypatch):
    """For the app in this process. Its visit is the machine's user's, until a test changes it."""
    import streamlit as st

    here = "127.0.0.1:8501"
    visit = SimpleNamespace(
        headers={"Host": here, "Origin": f"http://{here}"},
        url=f"http://{here}/",
        cookies={},
        options={"server.address": "127.0.0.1"},
    )
    st.session_state.clear()
    configured = st.get_option
    monkeypatch.setattr(st, "context", visit)
    monkeypatch.setattr(st, "get_option", lambda name: visit.options.get(name, configured(name)))
    # Streamlit leaves the app in the place of __main__, where later subprocesses would run it.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    # Every AppTest would search all installed packages for components, of which we use none.
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list)
    yield visit
    st.cache_resource.clear()


@pytest.fixture
def windows(monkeypatch):
    """Its rules for files. `windows.hold(path, times)` is another program that has one open."""
    held = {}

    def guard(name, affected):
        real = getattr(Path, name)

        def guarded(path, *args, **options):
            target = Path(affected(path, *args))
            if held.get(target, 0) > 0:
                held[target] -= 1
                raise PermissionError(errno.EACCES, "Access is denied", str(target))
            return real(path, *args, **options)

        monkeypatch.setattr(Path, name, guarded)

    def hold(path, times=math.inf, against_reading=False):
        if against_reading:
            guard("open", lambda path, *_: path)
        held[path] = times

    guard("replace", lambda _, target: target)
    guard("unlink", lambda path, *_: path)
    monkeypatch.setattr(files, "IS_WINDOWS", True)
    monkeypatch.setattr(files, "PATIENCE", 0.5)
    return SimpleNamespace(hold=hold, held=held)


@pytest.fixture(scope="session")
def small_fit():
    """A quick anchored fit of three simulated populations, ages 50-89, 1980-1999."""
    return frontier.fit(world()[0], cache=False)
