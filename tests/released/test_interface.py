"""Nothing that a release offered has gone. Additions pass."""

import json
from pathlib import Path

import pytest

from tests.released import interface

RECORDS = [json.loads(path.read_bytes()) for path in sorted(Path(__file__).parent.glob("*.json"))]


def recorded(part):
    """Return each entry of one part of the records, with what every release recorded for it."""
    entries = {}
    for record in RECORDS:
        for name, was in record[part].items():
            entries.setdefault(name, []).append(was)
    return entries


def positional(parameters):
    return [name for name, usage in parameters.items() if usage.startswith("positional")]


@pytest.mark.parametrize("record", RECORDS)
def test_the_python_api(record):
    today = interface.python_api()
    assert set(record["python"]) <= set(today)
    for name, was in record["python"].items():
        now = today[name]
        # A parameter that was required may gain a default.
        assert all(usage in (now[key], now[key].split(" = ")[0]) for key, usage in was.items()), (
            name
        )
        assert positional(now)[: len(positional(was))] == positional(was), name
        assert all(" = " in now[added] for added in set(now) - set(was)), name


@pytest.mark.parametrize("record", RECORDS)
def test_the_commands_options(record):
    today = interface.command_options()
    assert set(record["options"]) <= set(today)
    for command, was in record["options"].items():
        now = today[command]
        assert was.items() <= now.items(), command
        assert not any("required" in now[added] for added in set(now) - set(was)), command


@pytest.mark.slow
def test_the_commands_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    today = interface.command_columns(recorded("columns"))
    for line, releases in recorded("columns").items():
        for was in releases:
            assert [column for column in today[line] if column in was] == was, line


@pytest.mark.slow
@pytest.mark.parametrize("link", recorded("links"))
def test_the_apps_links(link, streamlit_app):
    now = interface.link_effects(link)
    for was in recorded("links")[link]:
        assert set(was["parameters"]) <= set(now["parameters"])
        assert now["sets"] == was["sets"]
