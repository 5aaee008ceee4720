"""Where the user's files and the shipped files live."""

import os
from pathlib import Path


def home() -> Path:
    """The folder of the user's library and saved fits. It may not exist yet."""
    if chosen := os.environ.get("FRONTIER_HOME"):
        return Path(chosen).expanduser()
    from platformdirs import user_data_path

    return user_data_path("frontier", appauthor=False)


def shipped(name: str) -> Path:
    """A file or folder beside the package in a checkout, such as ``stan``. A wheel has them too."""
    package = Path(__file__).resolve().parents[1]
    bundle = package / "_bundle"
    return (bundle if bundle.is_dir() else package.parent) / name
