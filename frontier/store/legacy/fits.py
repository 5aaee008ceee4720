"""Opening fits that were saved in formats 1 to 3."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from frontier.data.populations import name_of
from frontier.data.spans import parse_list
from frontier.fits.arviz_layout import Arrays, PosteriorReader
from frontier.fits.fit import Fit
from frontier.fits.forecast_checks import Forecast
from frontier.fits.posterior import Posterior
from frontier.fits.verdict import diagnostics_from
from frontier.notices.notice import as_notices, to_records
from frontier.store.legacy.envelope import EnvelopePosterior, EnvelopeReader
from frontier.store.legacy.findings import findings_in


def _years_with_data(about: Mapping[str, Any], years: np.ndarray) -> np.ndarray:
    """Return which years have data, with shape (population, year).

    Format 1 records this only in its settings and in the text of its notices.
    """
    rows = []
    for code in about["populations"]:
        missing = list(about["settings"]["exclude_years"])
        notice = re.compile(rf"{re.escape(name_of(code))} has no data for ([\d, -]+)\.")
        for match in filter(None, map(notice.fullmatch, about["notices"])):
            missing += parse_list(match[1], "years")
        rows.append(~np.isin(years, missing))
    return np.array(rows)


def upgrade(
    about: Mapping[str, Any], groups: Mapping[str, Arrays]
) -> tuple[dict[str, Any], dict[str, Arrays]]:
    """Return an earlier fit's description and arrays as today's format has them."""
    constant, saved = dict(groups["constant_data"]), about["diagnostics"]
    years = constant["year"].astype(int)
    if "observed" not in constant:
        constant["observed"] = _years_with_data(about, years)
    findings = findings_in(
        str(saved["explanation"]), saved["verdict"], about["populations"], int(years[-1])
    )
    upgraded = {
        "entries": [],
        **about,
        "notices": to_records(as_notices(map(str, about["notices"]))),
        "diagnostics": {**saved, "findings": to_records(findings)},
    }
    return upgraded, {**groups, "constant_data": constant}


def read_posterior(about: Mapping[str, Any], groups: Mapping[str, Arrays]) -> Posterior:
    """Return the posterior of a fit in any format.

    A fit whose frontier is an envelope keeps it, even if it was saved again in a later format.
    """
    count = len(about["populations"])
    if about["frontier_kind"] == "envelope":
        return EnvelopeReader(groups, count).posterior(about, EnvelopePosterior)
    return PosteriorReader(groups, count).posterior(about)


def lacks_forecast_checks(about: Mapping[str, Any]) -> bool:
    """Return whether a fit was first saved in format 1, whose verdict ignored the forecast."""
    return not about["diagnostics"].get("forecast_checked")


def with_forecast_checks(fit: Fit) -> Fit:
    """Return a format 1 fit with its verdict updated by the forecast checks that need no counts."""
    doubts = Forecast(
        fit.sample, fit.populations, fit.years, fit.ages, fit.has_data
    ).plausibility_doubts()
    saved = fit.diagnostics
    checked = diagnostics_from([*saved.findings, *doubts], saved.gap, saved.sampling)
    return replace(fit, diagnostics=checked)
