"""The frame of a page about one country's future."""

from collections.abc import Callable, Mapping

from frontier.ui import controls, fit_selection, scenarios, selection, text
from frontier.ui.queries import ChosenFit


def in_tabs(views: Mapping[str, Callable[[ChosenFit, str], None]]) -> None:
    """Ask for a fit, a country and a future, and draw the open view of them."""
    chosen = fit_selection.fit()
    code = selection.country(chosen.fit.populations)
    chosen = chosen.under(scenarios.one(chosen.fit))
    text.verdict(chosen.fit)
    with controls.tabs("view", views) as view, text.explained():
        view(chosen, code)
