"""The lowest observed rates, and who holds them."""

from frontier.charts import empirical as charts
from frontier.ui import controls, selection, shell, show
from frontier.ui.selection import Selection


def choose_lines(what: str, span: tuple[int, int], count: int) -> list[int]:
    """Ask which years or ages get a line each. The default is ``count``, evenly spread."""
    first, last = span
    usual = sorted({round(first + (last - first) * step / (count - 1)) for step in range(count)})
    with controls.row():
        values = controls.several(
            f"Show {what}", f"show_{what}", range(first, last + 1), usual, max_selections=8
        )
    return values or usual


def contributions(chosen: Selection, picked: list[str]) -> None:
    table = chosen.empirical("contributions")
    show.figure(charts.contributions(table, chosen.caption), "contributions")


def lexis_map(chosen: Selection, picked: list[str]) -> None:
    show.figure(charts.holders(chosen.empirical("surface"), picked, chosen.caption), "holders")


def by_age(chosen: Selection, picked: list[str]) -> None:
    years = choose_lines("years", chosen.years, count=4)
    show.figure(charts.schedules(chosen.empirical("surface"), years, chosen.caption), "by-years")


def over_time(chosen: Selection, picked: list[str]) -> None:
    ages = choose_lines("ages", chosen.ages, count=6)
    show.figure(charts.trends(chosen.empirical("surface"), ages, chosen.caption), "by-ages")


def record(chosen: Selection, picked: list[str]) -> None:
    table = chosen.empirical("record_life_expectancy")
    show.figure(charts.record(table, picked, chosen.caption), "record")


VIEWS = {
    "Who holds it": contributions,
    "Lexis map": lexis_map,
    "By age": by_age,
    "Over time": over_time,
    "Record life expectancy": record,
}


def draw() -> None:
    chosen = selection.counts(selection.source())
    picked = selection.picked(chosen.populations)
    with controls.tabs("view", VIEWS) as view:
        view(chosen, picked)


if __name__ == "__main__":
    shell.enter()
