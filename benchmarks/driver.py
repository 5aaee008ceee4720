"""Starting a server and Chromium, for the app's benchmark and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

CHART = "[data-testid=stVegaLiteChart] .marks"
PYTHON = (sys.executable, "-m")
FRONTIER = (*PYTHON, "frontier", "app", "--no-browser", "--port")
STREAMLIT = (
    "--server.headless=true",
    "--server.address=127.0.0.1",
    "--browser.gatherUsageStats=false",
    "--server.port",
)
BARE = (*PYTHON, "streamlit", "run", str(Path(__file__).with_name("bare_app.py")), *STREAMLIT)


@dataclass(frozen=True)
class Server:
    url: str
    pid: int


def chromium_path() -> str | None:
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    return next(filter(None, found), None)


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=flags)
        yield browser
        browser.close()


def settle(page: Any) -> None:
    """Wait until the page's script has run."""
    page.wait_for_timeout(400)
    page.wait_for_selector("[data-testid=stApp][data-test-script-state=notRunning]")


@contextmanager
def served(home: Path, *flags: str, program: Sequence[str] = FRONTIER) -> Iterator[Server]:
    """Run a server on a free loopback port, and yield it as soon as it is listening."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [*program, str(port), *flags]
    environment = os.environ | {"FRONTIER_HOME": str(home)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process:
        try:
            while True:
                assert process.poll() is None, "the server stopped"
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.02)
            yield Server(f"http://127.0.0.1:{port}", process.pid)
        finally:
            process.terminate()
