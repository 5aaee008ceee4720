"""The lowest observed rates, and who holds them."""

from frontier.charts import empirical as charts
from frontier.ui import controls, selection, shell, show

shell.enter()
chosen = selection.counts(selection.source())
picked, who = selection.picked(chosen.populations), chosen.who
view, tab = controls.tabs(
    "view", ["Who holds it", "Lexis map", "By age", "Over time", "Record life expectancy"]
)


def spread(span: tuple[int, int], count: int) -> list[int]:
    return sorted(
        {round(span[0] + (span[1] - span[0]) * step / (count - 1)) for step in range(count)}
    )


with tab:
    if view == "Who holds it":
        table = chosen.source.empirical("contributions", **chosen.options)
        show.figure(charts.contributions(table, who), "contributions")
    elif view == "Record life expectancy":
        table = chosen.source.empirical("record_life_expectancy", **chosen.options)
        show.figure(charts.record(table, picked, who), "record")
    elif view == "Lexis map":
        show.figure(
            charts.holders(chosen.source.empirical("surface", **chosen.options), picked, who),
            "holders",
        )
    else:
        what, span, count, chart = {
            "By age": ("years", chosen.years, 4, charts.schedules),
            "Over time": ("ages", chosen.ages, 6, charts.trends),
        }[view]
        with controls.row():
            values = controls.several(
                f"Show {what}",
                f"show_{what}",
                range(span[0], span[1] + 1),
                spread(span, count),
                max_selections=8,
            )
        table = chosen.source.empirical("surface", **chosen.options)
        show.figure(chart(table, values or spread(span, count), who), f"by-{what}")
