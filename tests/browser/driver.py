"""Starting the app and Chromium, for the browser tests and the app's benchmark."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from types import SimpleNamespace

CHART = "[data-testid=stVegaLiteChart] svg.marks, [data-testid=stVegaLiteChart] canvas"


def chromium_path():
    return next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(), args=["--disable-background-networking"]
        )
        yield browser
        browser.close()


@contextmanager
def served(home, *flags):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "frontier", "app", "--no-browser", "--port", str(port), *flags]
    with subprocess.Popen(command, env=os.environ | {"FRONTIER_HOME": str(home)}) as process:
        try:
            while True:
                assert process.poll() is None, "the server stopped"
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.02)
            yield SimpleNamespace(url=f"http://127.0.0.1:{port}", port=port, pid=process.pid)
        finally:
            process.terminate()
