"""Marks and words that set some years apart: forecasts, estimates and those with a caveat."""

from collections.abc import Mapping
from typing import Any, Literal

import altair as alt
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Plot
from frontier.data.spans import describe
from frontier.empirical.coverage import reasons_in
from frontier.fits.observation import ASSUMPTION, ESTIMATE, FITTED, FORECAST
from frontier.fits.scenarios import MODEL

VERBS = {
    FITTED: "was",
    ESTIMATE: "is estimated at",
    FORECAST: "is forecast at",
    ASSUMPTION: "would be",
}
_FEW_LIVE_PAST = 100


def forecast_marker(
    plot: Plot, table: pd.DataFrame, last_year: int, shift: float = 0.5, colour: str = theme.GREY
) -> list[alt.Chart]:
    if not table["year"].min() <= last_year < table["year"].max():
        return []
    words = "assumption →" if "scenario" in table else "forecast →"
    return rule(plot, last_year + shift, words, colour)


def rule(
    plot: Plot, year: float, words: str, colour: str, align: Literal["left", "right"] = "left"
) -> list[alt.Chart]:
    base = plot.on(pd.DataFrame({"year": [year]})).encode(x=theme.x_axis("year"))
    aside = 5 if align == "left" else -5
    label = base.mark_text(text=words, align=align, dx=aside, baseline="top", color=colour)
    return [base.mark_rule(color=colour, strokeDash=[3, 3]), label.encode(y=alt.YValue(2))]


def with_cohort_status(table: pd.DataFrame, last_year: int | pd.Series) -> pd.DataFrame:
    """Mark a cohort's figures as forecast or assumed if it is still alive after the fit ends."""
    if "kind" not in table:
        return table
    alive = table["year"] + _FEW_LIVE_PAST - table["age"] > last_year
    assumed = table.get("scenario", pd.Series(MODEL, table.index)) != MODEL
    ahead = assumed.map({True: ASSUMPTION, False: FORECAST})
    return table.assign(status=table["status"].mask(alive & (table["kind"] == "cohort"), ahead))


def unobserved_suffix(row: pd.Series) -> str:
    """Return the words that follow a title whose figure is an estimate or a forecast."""
    words = {ESTIMATE: f"an estimate: no data for {row['year']}", FORECAST: "a forecast"}
    return f" ({words[row['status']]})" if row["status"] in words else ""


def note_on_caveats(caveats: Mapping[int, str], mark: str = "Shaded") -> str:
    """Return a subtitle's sentence that lists each caveat and its years, to go with `shaded`."""
    years: dict[str, list[int]] = {}
    for year, caveat in caveats.items():
        for part in reasons_in([caveat]):
            years.setdefault(part, []).append(year)
    parts = [f"{part} ({describe(affected)})" for part, affected in years.items()]
    return f" {mark}: {'; '.join(parts)}." if parts else ""


def shaded(plot: Plot, caveats: Mapping[int, str], over_cells: bool = False) -> list[alt.Chart]:
    """Draw a labelled band over each run of years that has a caveat.

    With ``over_cells`` it is only an outline, since the cells' colours have a meaning.
    """
    if not caveats:
        return []
    years = pd.Series(caveats).rename_axis("year").rename("caveat").reset_index()
    bands = years.groupby((years["year"].diff() > 1).cumsum()).agg(
        year=("year", "min"),
        end=("year", "max"),
        caveat=("caveat", lambda caveats: "; ".join(reasons_in(caveats))),
    )
    shift, ink = (0.5, "black") if over_cells else (0, theme.INK)
    look: dict[str, Any] = {"color": theme.GREY, "opacity": 0.25}
    if over_cells:
        look = {"filled": False, "stroke": ink, "strokeDash": [5, 3]}
    bands = bands.assign(year=bands["year"] - 0.5 + shift, end=bands["end"] + 0.5 + shift)
    middles = bands.assign(year=(bands["year"] + bands["end"]) / 2)
    words = plot.on(middles).mark_text(angle=270, align="left", dx=6, color=ink, limit=260)
    return [
        plot.on(bands).mark_rect(**look).encode(x=theme.x_axis("year"), x2=alt.X2("end:Q")),
        words.encode(x=theme.x_axis("year"), y=alt.YValue("height"), text=alt.Text("caveat:N")),
    ]
