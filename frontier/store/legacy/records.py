"""The JSON that earlier formats kept for counts, back-test scores and jobs."""

from typing import Any

from frontier.notices.notice import as_notices, to_records


def upgrade_counts(about: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has no dates of releases, and formats 1 and 2 have one open age for all years."""
    return {"releases": {}, "lower_open_ages": {}} | about


def upgrade_scores(saved: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has its notices as plain text."""
    notices = to_records(as_notices(saved["attrs"]["notices"]))
    return saved | {"attrs": saved["attrs"] | {"notices": notices}}


def upgrade_job(saved: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has the settings of a back-test spread over its request."""
    if saved.get("kind") != "backtest":
        return saved
    fit = saved["settings"] | {"jump_off": saved.get("jump_off", "fitted")}
    grid = {name: saved[name] for name in ("variants", "origins", "horizon")}
    return saved | {"settings": grid | {"fit": fit}}
