"""Explore and forecast human mortality.

The names in ``__all__`` are the public API. Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "CautionWarning",
    "Counts",
    "DoNotTrustWarning",
    "Fit",
    "FrontierError",
    "FrontierWarning",
    "Graduation",
    "Kind",
    "Notice",
    "Severity",
    "add_data",
    "assess",
    "backtest",
    "compare",
    "contributions",
    "download",
    "empirical_frontier",
    "experiment",
    "fit",
    "graduate",
    "improvement",
    "life_table",
    "list_data",
    "load_data",
    "load_fit",
    "name_fit",
    "plot",
    "read",
    "record_life_expectancy",
    "remove_data",
    "report",
    "save_fit",
    "save_table",
    "table",
    "worksheet",
]

if TYPE_CHECKING:
    from frontier.api.assessment import assess, backtest
    from frontier.api.comparison import compare
    from frontier.api.data import load_data, read
    from frontier.api.downloads import download
    from frontier.api.empirical import (
        contributions,
        empirical_frontier,
        improvement,
        record_life_expectancy,
    )
    from frontier.api.fits import fit, load_fit, name_fit, save_fit, table
    from frontier.api.graduation import graduate
    from frontier.api.library import add_data, list_data, remove_data
    from frontier.api.life_tables import life_table
    from frontier.api.plotting import plot
    from frontier.api.report import report
    from frontier.api.saving import save_table
    from frontier.api.teaching import experiment, worksheet
    from frontier.data.counts import Counts
    from frontier.fits.fit import Fit
    from frontier.graduation.tables import Graduation
    from frontier.notices.errors import FrontierError
    from frontier.notices.kinds import Kind, Severity
    from frontier.notices.notice import Notice
    from frontier.notices.warnings import CautionWarning, DoNotTrustWarning, FrontierWarning
else:
    # At run time each name is imported on first use, so that the command line starts without
    # NumPy. Type checkers must not see this, or they would accept any name.
    _MODULES = {
        "api.assessment": ("assess", "backtest"),
        "api.comparison": ("compare",),
        "api.data": ("load_data", "read"),
        "api.downloads": ("download",),
        "api.empirical": (
            "contributions",
            "empirical_frontier",
            "improvement",
            "record_life_expectancy",
        ),
        "api.fits": ("fit", "load_fit", "name_fit", "save_fit", "table"),
        "api.graduation": ("graduate",),
        "api.library": ("add_data", "list_data", "remove_data"),
        "api.life_tables": ("life_table",),
        "api.plotting": ("plot",),
        "api.report": ("report",),
        "api.saving": ("save_table",),
        "api.teaching": ("experiment", "worksheet"),
        "data.counts": ("Counts",),
        "fits.fit": ("Fit",),
        "graduation.tables": ("Graduation",),
        "notices.errors": ("FrontierError",),
        "notices.kinds": ("Kind", "Severity"),
        "notices.notice": ("Notice",),
        "notices.warnings": ("CautionWarning", "DoNotTrustWarning", "FrontierWarning"),
    }

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"frontier.{module}"), name)
        raise AttributeError(f"module 'frontier' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
