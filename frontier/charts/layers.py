"""Marks and words that set some years apart: forecasts, estimates and those with a caveat."""

from collections.abc import Mapping
from typing import Any, Literal

import altair as alt
import pandas as pd

from frontier.charts import theme
from frontier.charts.figure import Plot
from frontier.data.spans import describe
from frontier.fits.observation import ASSUMPTION, ESTIMATE, FITTED, FORECAST
from frontier.fits.scenarios import MODEL

VERBS = {
    FITTED: "was",
    ESTIMATE: "is estimated at",
    FORECAST: "is forecast at",
    ASSUMPTION: "would be",
}
_FEW_LIVE_PAST = 100


def forecast_starts(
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


def with_cohorts_status(table: pd.DataFrame, last_year: int | pd.Series) -> pd.DataFrame:
    """A cohort's figure is a forecast for as long as the cohort lives on past the fit."""
    if "kind" not in table:
        return table
    alive = table["year"] + _FEW_LIVE_PAST - table["age"] > last_year
    assumed = table.get("scenario", pd.Series(MODEL, table.index)) != MODEL
    ahead = assumed.map({True: ASSUMPTION, False: FORECAST})
    return table.assign(status=table["status"].mask(alive & (table["kind"] == "cohort"), ahead))


def if_unobserved(row: pd.Series) -> str:
    """What goes after a title whose figure has no data behind it."""
    words = {ESTIMATE: f"an estimate: no data for {row['year']}", FORECAST: "a forecast"}
    return f" ({words[row['status']]})" if row["status"] in words else ""


def note_on_caveats(caveats: Mapping[int, str], mark: str = "Shaded") -> str:
    """For a subtitle beside `shaded`: each caveat with its years."""
    years: dict[str, list[int]] = {}
    for year, said in caveats.items():
        for part in said.split("; "):
            years.setdefault(part, []).append(year)
    parts = [f"{part} ({describe(own)})" for part, own in years.items()]
    return f" {mark}: {'; '.join(parts)}." if parts else ""


def shaded(plot: Plot, caveats: Mapping[int, str], over_cells: bool = False) -> list[alt.Chart]:
    """A band over each run of years that has a caveat, with its words. Over cells, whose colours
    have a meaning, it is only a box."""
    if not caveats:
        return []
    years = pd.Series(caveats).rename_axis("year").rename("said").reset_index()
    bands = years.groupby((years["year"].diff() > 1).cumsum()).agg(
        year=("year", "min"),
        end=("year", "max"),
        said=("said", lambda said: "; ".join(dict.fromkeys("; ".join(said).split("; ")))),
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
        words.encode(x=theme.x_axis("year"), y=alt.YValue("height"), text=alt.Text("said:N")),
    ]
