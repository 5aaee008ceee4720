"""The layout that the pages about one country's forecast share."""

from collections.abc import Callable, Mapping

from frontier.ui import controls, fit_selection, scenarios, selection, text
from frontier.ui.queries import ChosenFit


def in_tabs(views: Mapping[str, Callable[[ChosenFit, str], None]]) -> None:
    """Ask for a fit, a country and a scenario, and draw the view in the open tab."""
    chosen = fit_selection.fit()
    code = selection.country(chosen.fit.populations)
    chosen = chosen.with_scenario(scenarios.one(chosen.fit))
    text.verdict(chosen.fit)
    with controls.tabs("view", views) as view, text.explained():
        view(chosen, code)
