"""Upgrading the JSON that earlier formats saved for counts, back-test scores and jobs."""

from typing import Any

from frontier.notices.notice import as_notices, to_records


def upgrade_counts(about: dict[str, Any]) -> dict[str, Any]:
    """Add the fields that earlier files of counts lack.

    Format 1 has no release dates, and formats 1 and 2 have one open age for all years.
    """
    return {"releases": {}, "lower_open_ages": {}} | about


def upgrade_scores(saved: dict[str, Any]) -> dict[str, Any]:
    """Turn the plain-text notices of format 1 into records."""
    notices = to_records(as_notices(saved["attrs"]["notices"]))
    return saved | {"attrs": saved["attrs"] | {"notices": notices}}


def upgrade_job(saved: dict[str, Any]) -> dict[str, Any]:
    """Gather a back-test's settings, which format 1 spread over its request."""
    if saved.get("kind") != "backtest":
        return saved
    fit = saved["settings"] | {"jump_off": saved.get("jump_off", "fitted")}
    grid = {name: saved[name] for name in ("variants", "origins", "horizon")}
    return saved | {"settings": grid | {"fit": fit}}
