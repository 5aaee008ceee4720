"""Run Streamlit with settings that keep it private."""

import os
import threading
import time
import tomllib
from collections.abc import Callable
from typing import Any

from frontier.system.paths import shipped
from frontier.ui import classroom, hosting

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


def _flat(table: dict[str, Any], section: str = "") -> dict[str, Any]:
    """Flatten nested TOML tables into options with dotted names."""
    options: dict[str, Any] = {}
    for name, value in table.items():
        key = section + name
        options |= _flat(value, f"{key}.") if isinstance(value, dict) else {key: value}
    return options


def serve(host: str, port: int, for_class: bool, on_ready: Callable[[], object]) -> None:
    from streamlit import net_util
    from streamlit.web import bootstrap

    # Streamlit would ask an outside service for this machine's public address.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    config = (shipped(".streamlit") / "config.toml").read_text(encoding="utf-8")
    options = _flat(tomllib.loads(config)) | {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        "server.maxUploadSize": classroom.UPLOAD_MEGABYTES if for_class else UPLOAD_MEGABYTES,
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
    }
    if for_class:
        os.environ[classroom.FOLDER_VARIABLE] = str(classroom.temporary_folder())
    elif not classroom.is_asked_for():
        options |= hosting.PRIVATE_OPTIONS
    bootstrap.load_config_options(options)
    threading.Thread(target=_warm_up, args=(on_ready,), daemon=True).start()
    bootstrap.run(str(shipped("app.py")), is_hello=False, args=[], flag_options=options)
