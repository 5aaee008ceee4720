"""The standard charts of the tables that come straight from counts."""

from dataclasses import replace

from frontier.charts import empirical, life_tables
from frontier.charts.captions import selection_caption
from frontier.charts.figure import Figure
from frontier.charts.standard.rows import MOST_LINES, Rows
from frontier.charts.text_tables import text_table
from frontier.data.populations import name_of
from frontier.empirical.lowest_rates import TIE


def of_empirical_frontier(rows: Rows, name: str) -> list[Figure]:
    """Draw one of the empirical frontier's tables."""
    table, about = rows.table, rows.about
    caption = selection_caption(about["sex"], about["populations"], about["years"])
    if name == "contributions":
        figure = empirical.contributions(table, caption)
        if len(table) < about["rows"]:
            figure = replace(figure, title=f"In the rows shown, {figure.title}")
        return [figure]
    if name == "improvement":
        return [empirical.improvement(table, caption, with_slopes=False)]
    holders = table["population"].value_counts().drop(TIE, errors="ignore")
    draw = empirical.record if name == "record" else empirical.holders
    return [draw(table, list(holders.index[:MOST_LINES]), caption)]


def of_life_tables(rows: Rows, name: str) -> list[Figure]:
    """Draw the survivors in one population's latest life table."""
    rows = rows.first("population").last("year")
    caption = ", ".join([name_of(rows.values("population")[0]), *map(str, rows.values("year"))])
    return [rows.with_selection_note(life_tables.survivors(rows.table, caption))]


def of_counts(rows: Rows, name: str) -> list[Figure]:
    """Draw one population's rates by age and year, with a panel for each sex."""
    by_sex = rows.first("population").by_sex()
    return [
        panel.with_selection_note(empirical.counts_map(panel.table)) for panel in by_sex.values()
    ]


def of_library(rows: Rows, name: str) -> list[Figure]:
    """Draw a list of the library's populations."""
    return [text_table(rows.table, rows.table, "Populations in your library", "")]
