"""Explore and forecast human mortality.

The names in ``__all__`` are the public API. Every other module is internal.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Resolved on first use, so that the command line starts without NumPy.
_PUBLIC = {
    "Kind": "frontier.notices.kinds",
    "Notice": "frontier.notices.notice",
    "Counts": "frontier.data.counts",
    "Fit": "frontier.fits.fit",
    "FrontierError": "frontier.notices.errors",
    "Graduation": "frontier.graduation.result",
    "add_data": "frontier.api.data",
    "assess": "frontier.api.assessment",
    "backtest": "frontier.api.assessment",
    "compare": "frontier.api.comparison",
    "contributions": "frontier.api.empirical",
    "download": "frontier.api.downloads",
    "empirical_frontier": "frontier.api.empirical",
    "experiment": "frontier.api.teaching",
    "fit": "frontier.api.fits",
    "graduate": "frontier.api.graduation",
    "improvement": "frontier.api.empirical",
    "life_table": "frontier.api.life_tables",
    "list_data": "frontier.api.data",
    "load_data": "frontier.api.data",
    "load_fit": "frontier.api.fits",
    "name_fit": "frontier.api.fits",
    "read": "frontier.api.data",
    "record_life_expectancy": "frontier.api.empirical",
    "remove_data": "frontier.api.data",
    "report": "frontier.api.report",
    "save_fit": "frontier.api.fits",
    "save_table": "frontier.api.saving",
    "table": "frontier.api.fits",
    "worksheet": "frontier.api.teaching",
}
__all__ = sorted(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'frontier' has no attribute {name!r}")
    return getattr(import_module(_PUBLIC[name]), name)


def __dir__() -> list[str]:
    return __all__
