"""Life tables to read and to download."""

import pandas as pd
import streamlit as st

from frontier.charts import life_tables as charts
from frontier.data.populations import name_of
from frontier.options.choices import Convention
from frontier.ui import controls, graduations, selection, shell, show, uploads
from frontier.ui.queries import Source


def of_one_year(source: Source, convention: Convention) -> tuple[pd.DataFrame, str]:
    """The table, and the words that say whose it is."""
    code = selection.country(source.counts().populations)
    held = source.counts().select([code])
    years = held.years[0], held.years[-1]
    with st.sidebar:
        year = controls.number("Year", "table_year", years, selection.LAST_USUAL_YEAR)
        sex = selection.sex(held.sexes)
    table = source.life_table(populations=[code], sex=sex, years=year, convention=convention)
    return table, f"{name_of(code)}, {year}"


def of_a_file(convention: Convention) -> tuple[pd.DataFrame, str] | None:
    """The same, from rates that the user brings. They are kept for this visit alone."""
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
        if source.is_shipped:  # it has no counts
            offered.remove("one year")
        rates = controls.switch("Rates", "rates", offered, str.capitalize)
        conventions: list[Convention] = ["elt", "hmd"]
        convention = controls.switch("Convention", "convention", conventions, str.upper)
    if rates == "graduated":
        graduated, who = graduations.choose(source)
        table = graduated.table("life_table", convention)
    elif rates == "one year":
        table, who = of_one_year(source, convention)
    elif found := of_a_file(convention):
        table, who = found
    else:
        return
    show.figure(charts.survivors(table, who), "survivors")
    show.table(table, "Life table", f"life-table-{who}", who)


if __name__ == "__main__":
    shell.enter()
