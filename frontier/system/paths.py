"""Where the user's files and the shipped files live."""

import os
from pathlib import Path


def home() -> Path:
    """Return the folder of the user's library and saved fits. It may not exist yet."""
    if chosen := os.environ.get("FRONTIER_HOME"):
        return Path(chosen).expanduser()
    from platformdirs import user_data_path

    return user_data_path("frontier", appauthor=False)


def shipped(name: str) -> Path:
    """Return the path of a file or folder that ships with Frontier, such as ``stan``.

    These are beside the package in a checkout, and inside it in a wheel.
    """
    package = Path(__file__).resolve().parents[1]
    bundle = package / "_bundle"
    return (bundle if bundle.is_dir() else package.parent) / name
