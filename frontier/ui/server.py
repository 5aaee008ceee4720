"""Run Streamlit with settings that keep it private."""

import os
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from frontier.paths import shipped
from frontier.ui import classroom

UPLOAD_MEGABYTES = 1000


def _warm_up(on_ready: Callable[[], object]) -> None:
    """Once the server is up, load the library and the first fit while the browser loads."""
    from streamlit.runtime import Runtime, RuntimeState

    while not Runtime.exists() or Runtime.instance().state == RuntimeState.INITIAL:
        time.sleep(0.02)
    time.sleep(0.05)
    threading.Thread(target=on_ready, daemon=True).start()
    from frontier.store.shipped import DEFAULT_FIT
    from frontier.ui import fit_selection

    fit_selection.open_fit(DEFAULT_FIT)


def serve(host: str, port: int, for_class: bool, on_ready: Callable[[], object]) -> None:
    from streamlit import net_util
    from streamlit.web import bootstrap

    # Streamlit would ask an outside service for this machine's public address.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    options: dict[str, Any] = {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        "server.fileWatcherType": "none",
        "server.maxUploadSize": classroom.UPLOAD_MEGABYTES if for_class else UPLOAD_MEGABYTES,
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
        if for_class:
            folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="frontier-"))
            os.environ[classroom.FOLDER_VARIABLE] = folder
        bootstrap.run(str(shipped("app.py")), is_hello=False, args=[], flag_options=options)
