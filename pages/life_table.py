"""Life tables to read and to download."""

import streamlit as st

from frontier.briefing.content import PEOPLE
from frontier.charts import graduation as charts
from frontier.data.populations import name_of
from frontier.export import to_csv, to_excel
from frontier.ui import controls, graduations, selection, shell, show

shell.enter()
source = selection.source()
with controls.row():
    graduate = (
        source.is_shipped
        or controls.switch("Rates", "rates", ["graduated", "one year"], str.capitalize)
        == "graduated"
    )
    convention = controls.switch("Convention", "convention", ["elt", "hmd"], str.upper)

if graduate:
    graduated, who = graduations.choose(source)
    table = graduated.table("life_table", convention)
else:
    code = selection.country(source.counts().populations)
    held = source.counts().select([code])
    with st.sidebar:
        year = controls.number("Year", "table_year", (held.years[0], held.years[-1]), 2019)
        sex = controls.one("Sex", "sex", held.sexes, name=PEOPLE.__getitem__)
    table = source.life_table(populations=[code], sex=sex, years=year, convention=convention)
    who = f"{name_of(code)}, {year}"

show.figure(charts.survivors(table, who), "survivors")
stem = f"life-table-{who}{'-simulated' * table.attrs['simulated']}"
with controls.row("downloads"):
    show.download("Life table as CSV", lambda: to_csv(table), f"{stem}.csv", "table-csv")
    show.download(
        "Life table as Excel",
        lambda: to_excel({"Life table": table}, [who]),
        f"{stem}.xlsx",
        "table-excel",
    )
formats = {"mx": "%.6f", "qx": "%.6f", "lx": "%.1f", "dx": "%.1f", "Lx": "%.1f", "Tx": "%.0f"}
formats |= dict.fromkeys(("ex", "ex_q05", "ex_q95"), "%.2f")
st.dataframe(
    table,
    hide_index=True,
    column_config={
        name: st.column_config.NumberColumn(format=form) for name, form in formats.items()
    },
)
