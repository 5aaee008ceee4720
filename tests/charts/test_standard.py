"""`frontier.plot` draws every public table, whole or filtered."""

from dataclasses import replace

import altair as alt
import pandas as pd
import pytest

import frontier
from frontier import FrontierError
from frontier.charts.standard import picture_of
from frontier.graduation.tables import TABLES as GRADUATION_TABLES
from frontier.tables.catalogue import TABLES
from tests.simulated import world

COUNTS = world(populations=8, ages=(60, 99), sexes=("female", "male"))[0]
VARIATIONS = [
    {},
    {"years": 1991, "populations": "B"},
    {"years": "1990-1991", "ages": 70},
    {"years": "2010-2020", "ages": "70,80", "scenario": "keeps-gap"},
    {"years": 1990, "draws": 3, "cohort": True},
    {"until": 2005, "of_frontier": True, "sex": "male"},
]


@pytest.fixture(scope="module")
def fit():
    whole = frontier.fit(COUNTS, sex="both", shock_years="1990-1991", cache=False)
    return replace(whole, table_draws=20)


def assert_drawn(table):
    """Vega draws it, with every panel's title and no figure missing from the words."""
    picture = picture_of(table)
    svg = picture.svg()
    for panel in picture.panels:
        assert panel.heading.split()[0] in svg
        assert "nan" not in f"{panel.heading} {panel.subtitle}".replace(":", " ").split()
    assert "NaN" not in svg
    return picture


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES)
def test_every_table_of_a_fit(fit, name):
    for variation in VARIATIONS:
        options = {key: value for key, value in variation.items() if key in TABLES[name].options}
        if name in ("shocks", "residuals") and "scenario" in variation:
            continue  # they have no future
        if "data" in TABLES[name].options:
            options["data"] = COUNTS
        assert_drawn(frontier.table(fit, name, **options))


@pytest.mark.parametrize("name", GRADUATION_TABLES)
def test_every_table_of_a_graduation(name):
    if name == "residuals":
        table = frontier.graduate(COUNTS, populations="A", sex="male").residuals(COUNTS)
    else:
        arguments = ("logistic", 90) if name == "candidate" else ()
        table = getattr(frontier.graduate("shipped"), name.replace("-", "_"))(*arguments)
    assert_drawn(table)


OTHERS = {
    "surface": lambda _: frontier.empirical_frontier(COUNTS),
    "contributions": lambda _: frontier.contributions(COUNTS),
    "improvement": lambda _: frontier.improvement(COUNTS),
    "record": lambda _: frontier.record_life_expectancy("shipped"),
    "life-table": lambda _: frontier.life_table(COUNTS, sex=None, years="1990-1991"),
    "counts": lambda _: COUNTS.to_frame(),
    "added": lambda _: frontier.add_data(COUNTS),
    "library": lambda _: [frontier.add_data(COUNTS), frontier.list_data()][1],
    "backtest": lambda _: frontier.backtest(COUNTS, origins="1993,1995", workers=1),
    **{
        f"assess {by}": lambda fit, by=by: frontier.assess(fit, COUNTS, years="1995-1999", by=by)
        for by in ("population", "age", "horizon")
    },
    **{
        f"compare {name}": lambda fit, name=name: frontier.compare(
            fit, name, populations="A,B", scenarios="keeps-gap", data=COUNTS
        )
        for name in ("life-expectancy", "rates", "annuity", "disparity", "improvement")
    },
    **{
        name: lambda _, name=name: frontier.experiment(name)
        for name in ("chance", "smoothing", "forecasts")
    },
}


@pytest.mark.parametrize("name", OTHERS)
def test_every_other_table(fit, name):
    assert_drawn(OTHERS[name](fit))


@pytest.mark.parametrize(("sex", "kind"), [("male", alt.LayerChart), (None, alt.VConcatChart)])
def test_the_result_is_a_valid_altair_chart_of_the_tables_numbers(fit, sex, kind):
    table = fit.life_expectancy(populations="B", sex=sex, until=2020)
    chart = frontier.plot(table)
    spec = chart.to_dict(validate=True)
    drawn = {row.get("median") for rows in spec["datasets"].values() for row in rows}
    assert isinstance(chart, kind) and set(table["median"]) <= drawn


def test_a_chart_says_which_part_it_shows_and_follows_a_filter(fit):
    table = fit.life_table(years="1990-1991", sex="male")
    (whole,) = picture_of(table).panels
    assert whole.subtitle.endswith("1 of the 8 populations and 1 of the 2 years in the table.")
    part = table.query("population == 'C' and year == 1991")
    (figure,) = picture_of(part.sample(frac=1, random_state=0)).panels
    assert f"{part['ex'].iloc[0]:.1f}" in figure.title and "This shows" not in figure.subtitle


def test_a_table_that_cannot_be_drawn_says_why(fit):
    table = fit.lag()
    for broken, message in [
        (pd.DataFrame({"year": [2000]}), "does not say what it holds"),
        (table.drop(columns="q05"), "columns q05"),
        (table.query("year > 3000"), "no rows"),
    ]:
        with pytest.raises(FrontierError, match=message):
            frontier.plot(broken)


@pytest.mark.parametrize(("name", "start"), [("chart.png", b"\x89PNG"), ("chart.SVG", b"<svg")])
def test_the_command_saves_a_chart(name, start, cli, tmp_path):
    done = cli("table", "latest", "lag", "--populations", "JPN", "--out", tmp_path / name)
    assert done.code == 0 and (tmp_path / name).read_bytes().startswith(start)


def title_of(table):
    return picture_of(table).panels[0].title


def test_a_title_claims_a_lead_only_over_the_whole_fit(fit):
    assert title_of(fit.deviations()).startswith("A is closest to the frontier")
    assert title_of(fit.lag(years=1995)).startswith("A comes closest")
    for part in (
        fit.deviations(populations="H"),
        fit.deviations(ages=70),
        fit.lag(populations="G,H", years=1995),
    ):
        assert "closest" not in title_of(part)
    assert title_of(fit.benchmark(populations="H", ages="60-79")).startswith("Of the ages shown")
    assert title_of(fit.benchmark(populations="H")).startswith("H loses most")
    assert title_of(fit.improvement(ages="70-72")).endswith("(only 70-72)")


def test_filtered_and_joined_tables_are_drawn_or_refused_plainly(fit):
    graduation = frontier.graduate("shipped")
    assert_drawn(graduation.by_law().query("age <= 110"))
    assert title_of(graduation.laws().query("law == 'gompertz'")).startswith("The Gompertz law")
    table = fit.life_expectancy(populations="A")
    with pytest.raises(FrontierError, match="others were added"):
        frontier.plot(pd.concat([table, table]))
