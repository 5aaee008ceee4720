"""Run Streamlit with settings that keep it private."""

import os
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from importlib import import_module
from typing import Any

from frontier.paths import shipped

CLASSROOM = "FRONTIER_CLASSROOM"
"""Set in classroom mode, to the folder of the visitors' jobs and fits."""
UPLOAD_MEGABYTES = {False: 1000, True: 50}


def _warm_up(on_ready: Callable[[], object]) -> None:
    """Once the server is up, load the library and the first fit while the browser loads."""
    from streamlit.runtime import Runtime, RuntimeState

    while not Runtime.exists() or Runtime.instance().state == RuntimeState.INITIAL:
        time.sleep(0.02)
    time.sleep(0.05)
    threading.Thread(target=on_ready, daemon=True).start()
    results = import_module("frontier.ui.selection").shipped
    results.fit(results.DEFAULT_FIT)


def serve(host: str, port: int, classroom: bool, on_ready: Callable[[], object]) -> None:
    from streamlit import net_util
    from streamlit.web import bootstrap

    # Streamlit would ask an outside service for this machine's public address.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    options: dict[str, Any] = {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        "server.fileWatcherType": "none",
        "server.maxUploadSize": UPLOAD_MEGABYTES[classroom],
        "browser.gatherUsageStats": False,
        "client.toolbarMode": "viewer",
        "client.showErrorDetails": "none",
        "client.showErrorLinks": False,
        "global.disableWidgetStateDuplicationWarning": True,
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
        "runner.magicEnabled": False,
        "runner.postScriptGC": False,
        "theme.light.primaryColor": "#0072B2",
        "theme.dark.primaryColor": "#3D9BD6",
    }
    bootstrap.load_config_options(options)
    threading.Thread(target=_warm_up, args=(on_ready,), daemon=True).start()
    with ExitStack() as cleanup:
        if classroom:
            os.environ[CLASSROOM] = cleanup.enter_context(
                tempfile.TemporaryDirectory(prefix="frontier-")
            )
        bootstrap.run(str(shipped("app.py")), False, [], options)
