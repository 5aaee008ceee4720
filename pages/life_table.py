"""Life tables to read and to download."""

import pandas as pd
import streamlit as st

from frontier.briefing.content import PEOPLE
from frontier.charts import graduation as charts
from frontier.data.populations import name_of
from frontier.export import to_csv, to_excel
from frontier.ui import controls, graduations, selection, shell, show
from frontier.ui.queries import Source

NUMBER_FORMATS = {
    "mx": "%.6f",
    "qx": "%.6f",
    "lx": "%.1f",
    "dx": "%.1f",
    "Lx": "%.1f",
    "Tx": "%.0f",
    "ex": "%.2f",
    "ex_q05": "%.2f",
    "ex_q95": "%.2f",
}


def of_one_year(source: Source, convention: str) -> tuple[pd.DataFrame, str]:
    """The table, and the words that say whose it is."""
    code = selection.country(source.counts().populations)
    held = source.counts().select([code])
    years = held.years[0], held.years[-1]
    with st.sidebar:
        year = controls.number("Year", "table_year", years, selection.LAST_USUAL_YEAR)
        sex = controls.one("Sex", "sex", held.sexes, name=PEOPLE.__getitem__)
    table = source.life_table(populations=[code], sex=sex, years=year, convention=convention)
    return table, f"{name_of(code)}, {year}"


def draw() -> None:
    source = selection.source()
    with controls.row():
        rates = "graduated"  # all that is shipped
        if not source.is_shipped:
            rates = controls.switch("Rates", "rates", ["graduated", "one year"], str.capitalize)
        convention = controls.switch("Convention", "convention", ["elt", "hmd"], str.upper)
    if rates == "graduated":
        graduated, who = graduations.choose(source)
        table = graduated.table("life_table", convention)
    else:
        table, who = of_one_year(source, convention)

    show.figure(charts.survivors(table, who), "survivors")
    stem = show.file_stem(f"life-table-{who}", table.attrs["simulated"])
    with controls.row("downloads"):
        show.download("Life table as CSV", lambda: to_csv(table), f"{stem}.csv", key="table-csv")
        show.download(
            "Life table as Excel",
            lambda: to_excel({"Life table": table}, [who]),
            f"{stem}.xlsx",
            key="table-excel",
        )
    columns = {
        name: st.column_config.NumberColumn(format=form) for name, form in NUMBER_FORMATS.items()
    }
    st.dataframe(table, hide_index=True, column_config=columns)


if __name__ == "__main__":
    shell.enter()
