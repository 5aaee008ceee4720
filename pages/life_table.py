"""Life tables to read and to download."""

import pandas as pd
import streamlit as st

from frontier.charts import life_tables as charts
from frontier.data.populations import name_of
from frontier.options.choices import Convention
from frontier.ui import controls, graduations, selection, shell, show, uploads
from frontier.ui.queries import Source


def table_of_one_year(source: Source, convention: Convention) -> tuple[pd.DataFrame, str]:
    """Return the life table of one year's counts, and its caption."""
    code = selection.country(source.counts().populations)
    counts = source.counts().select([code])
    years = counts.years[0], counts.years[-1]
    with st.sidebar:
        year = controls.number("Year", "table_year", years, selection.LAST_USUAL_YEAR)
        sex = selection.sex(counts.sexes)
    table = source.life_table(populations=[code], sex=sex, years=year, convention=convention)
    return table, f"{name_of(code)}, {year}"


def table_from_file(convention: Convention) -> tuple[pd.DataFrame, str] | None:
    """Return a life table from uploaded rates, and its caption. They last for this visit only."""
    file = uploads.uploader("Death rates (mx) or probabilities of dying (qx), by single age")
    if not file:
        return None
    whole = uploads.life_tables(file, convention)
    labels = [name for name in ("population", "year") if name in whole]
    tables = dict(list(whole.groupby(labels, sort=False)))
    names = {key: ", ".join(map(str, (name_of(str(key[0])), *key[1:]))) for key in tables}
    key = st.selectbox("Table", list(tables), format_func=names.__getitem__)
    return tables[key], names[key]


def draw() -> None:
    source = selection.source()
    with controls.row():
        offered = ["graduated", "one year", "from a file"]
        if source.is_shipped:  # shipped results have no counts
            offered.remove("one year")
        rates = controls.switch("Rates", "rates", offered, str.capitalize)
        conventions: list[Convention] = ["elt", "hmd"]
        convention = controls.switch("Convention", "convention", conventions, str.upper)
    if rates == "graduated":
        graduated, caption = graduations.choose(source)
        table = graduated.table("life_table", convention)
    elif rates == "one year":
        table, caption = table_of_one_year(source, convention)
    elif uploaded := table_from_file(convention):
        table, caption = uploaded
    else:
        return
    show.figure(charts.survivors(table, caption), "survivors")
    show.table(table, "Life table", f"life-table-{caption}", caption)


if __name__ == "__main__":
    shell.enter()
