"""Run Streamlit with settings that keep it private."""

import os
import tempfile
import threading
from contextlib import ExitStack
from importlib import import_module
from typing import Any

from frontier.paths import shipped

CLASSROOM = "FRONTIER_CLASSROOM"
"""Set in classroom mode, to the folder of the visitors' jobs and fits."""
UPLOAD_MEGABYTES = {False: 1000, True: 50}


def serve(host: str, port: int, classroom: bool) -> None:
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
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
        "runner.magicEnabled": False,
        "runner.postScriptGC": False,
        "theme.light.primaryColor": "#0072B2",
        "theme.dark.primaryColor": "#3D9BD6",
    }
    bootstrap.load_config_options(options)
    # The library loads while the browser does.
    threading.Thread(target=import_module, args=("frontier.ui.selection",), daemon=True).start()
    with ExitStack() as cleanup:
        if classroom:
            os.environ[CLASSROOM] = cleanup.enter_context(
                tempfile.TemporaryDirectory(prefix="frontier-")
            )
        bootstrap.run(str(shipped("app.py")), False, [], options)
