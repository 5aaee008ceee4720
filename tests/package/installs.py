"""Each way to install works. It downloads much, so only `make package-test` runs it."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.driver import CHART, chromium, chromium_path, served

CHECKOUT = Path(__file__).parents[2]
FIT = "fit --data practice --populations JPN,USA --years 2000-2019 --ages 60-80 --max-seconds 900"
WHICH_PYTHON = "import sys; print(sys.executable)"
(LINE,) = re.findall(r"^uvx .*", (CHECKOUT / "README.md").read_text("utf-8"), re.M)


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, tmp_path_factory, monkeypatch):
    """Outside the checkout, for a user who has uv and has never used it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("UV_CACHE_DIR", str(tmp_path_factory.getbasetemp() / "uv-cache"))
    monkeypatch.setenv("UV_TOOL_DIR", str(tmp_path / "uv-tools"))


def run(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def draws_a_chart(home, command):
    if not chromium_path():
        pytest.skip("needs Chromium on the PATH")
    with (
        served(home, program=[*command, "--no-browser", "--port"]) as server,
        chromium() as browser,
    ):
        page = browser.new_page()
        page.set_default_timeout(600_000)  # in CI it gives way to the other tests
        page.goto(server.url)
        return page.wait_for_selector(CHART).is_visible()


def test_the_readmes_line_opens_the_app(home, monkeypatch):
    monkeypatch.chdir(CHECKOUT)
    assert draws_a_chart(home, shlex.split(LINE))


def test_it_takes_a_git_url_too(home):
    command = [f"git+{CHECKOUT.as_uri()}" if word == "." else word for word in shlex.split(LINE)]
    assert draws_a_chart(home, command)
    assert ",trusted," in run(*command[:-1], *FIT.split(), "--method", "nuts")


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """It is built from the source archive, so that is tried too."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, CHECKOUT)
    (built,) = folder.glob("*.whl")
    return built


def test_mypy_checks_a_users_script_against_the_wheel(wheel):
    script = shutil.copy(Path(__file__).with_name("users_script.py"), ".")
    python = run("uvx", "--python", "3.11", "--from", wheel, "python", "-c", WHICH_PYTHON).strip()
    checked = run("mypy", "--strict", "--python-executable", python, script)
    assert checked.startswith("Success")


def test_the_wheel_works_with_the_lower_bound_of_every_dependency(wheel, tmp_path):
    oldest = (CHECKOUT / "requirements.txt").read_text("utf-8").replace(">=", "==")
    (tmp_path / "oldest.txt").write_text(oldest, "utf-8")
    installed = ("uvx", "--python", "3.11", "--constraints", "oldest.txt", "--from", wheel)
    assert ",trusted," in run(*installed, "frontier", *FIT.split(), "--method", "exact")
    run(*installed, "python", "-P", Path(__file__).with_name("once_installed.py"))


@pytest.mark.parametrize(
    "system", ["x86_64-pc-windows-msvc", "aarch64-apple-darwin", "x86_64-apple-darwin"]
)
def test_other_systems_have_a_wheel_of_every_dependency(system):
    target = ("--python-version", "3.11", "--python-platform", system, "--only-binary", ":all:")
    assert "stanli==" in run("uv", "pip", "compile", *target, CHECKOUT / "requirements.txt")
