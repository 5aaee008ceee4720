"""A shock year is followed by the fit, and leaves the trend alone."""

from dataclasses import replace

import numpy as np
import pytest

import frontier
from benchmarks import forecasts
from frontier import FrontierError
from frontier.life_tables.arithmetic import years_lived
from tests.simulated import as_counts, world

CALM, TREND = world(years=24)
LAST = 2003
# A is spared, and C is hit twice as hard as B, most of all at the younger ages.
SHOCK = np.outer([0, 0.15, 0.3], np.linspace(1.5, 0.5, 40))
STRUCK = TREND.copy()
STRUCK[:, 0, -2:] += SHOCK[:, None]
COUNTS = as_counts(STRUCK, CALM.exposure, seed=0)
PANDEMIC = replace(COUNTS, years=COUNTS.years + 18)  # to 2021


def log_rates(fit, years):
    return np.log(frontier.table(fit, "rates", years=years)["median"].to_numpy()).reshape(3, -1, 40)


@pytest.fixture(scope="module")
def fit():
    return frontier.fit(COUNTS, shock_years="2002-2003", cache=False)


def test_the_fit_follows_the_shock_and_the_forecast_does_not(fit):
    assert np.abs(log_rates(fit, [LAST]) - STRUCK[:, 0, -1:]).mean() < 0.015
    next_year = TREND[:, 0, -1:] - 0.02
    assert np.abs(log_rates(fit, [LAST + 1]) - next_year).mean() < 0.025
    bent = frontier.fit(COUNTS, cache=False)
    assert np.abs(log_rates(bent, [LAST + 1]) - next_year).mean() > 0.08


def test_the_years_of_life_lost_are_the_simulated_ones(fit):
    true = years_lived(np.exp(TREND[:, 0, -2:])) - years_lived(np.exp(STRUCK[:, 0, -2:]))
    table = frontier.table(fit, "shocks", ages=[50])
    closed = table["median"].to_numpy().reshape(3, 2)
    assert table["year"].tolist() == [2002, 2003] * 3
    # The table closes the old ages, where the shock costs a little more.
    np.testing.assert_allclose(closed, true, rtol=0.2, atol=0.15)
    assert ((table["q05"] > 0) == (table["population"] != "A")).all()


def test_a_population_without_data_in_a_shock_year_has_no_row():
    counts = replace(COUNTS, deaths=COUNTS.deaths.copy(), exposure=COUNTS.exposure.copy())
    counts.deaths[0, :, -1] = counts.exposure[0, :, -1] = np.nan
    fit = frontier.fit(counts, years="1980-2003", shock_years="2002-2003")
    table = frontier.table(fit, "shocks")
    assert table.loc[table["population"] == "A", "year"].tolist() == [2002]
    assert any("not shown for the years" in notice for notice in table.attrs["notices"])
    with pytest.raises(FrontierError, match="no data in 2003, so their shock is not known"):
        frontier.table(fit, "shocks", populations="A", years=[2003])


@pytest.mark.parametrize(
    ("options", "years", "noticed"),
    [
        ({}, (2020, 2021), True),
        ({"exclude_years": "2020"}, (2021,), True),
        ({"exclude_years": "2020-2022"}, (), False),
        ({"years": "1998-2019"}, (), False),
        ({"shock_years": "none"}, (), False),
        ({"shock_years": "2003,2020"}, (2003, 2020), False),
        ({"variant": "li-lee"}, (), False),
    ],
)
def test_the_pandemic_is_a_shock_by_default_and_a_notice_says_so(options, years, noticed):
    fit = frontier.fit(PANDEMIC, **options)
    assert fit.settings.shock_years == years
    assert any("are taken as shock years" in notice for notice in fit.notices) == noticed


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"shock_years": "1918"}, "shock years 1918 are not among the fitted years"),
        ({"shock_years": "1990", "exclude_years": "1990"}, "not among the fitted years"),
        ({"shock_years": "1980-1999"}, "at least 5 years without a shock, and this .* has 4"),
        ({"shock_years": "1990", "variant": "linear"}, "linear variant has no shocks"),
        ({"shock_years": "war"}, "war"),
    ],
)
def test_shock_years_that_are_refused(options, said):
    with pytest.raises(FrontierError, match=said):
        frontier.fit(COUNTS, **options)


def test_the_table_needs_shock_years(fit, small_fit):
    with pytest.raises(FrontierError, match="no shock years"):
        frontier.table(small_fit, "shocks")
    with pytest.raises(FrontierError, match="shock years are 2002-2003"):
        frontier.table(fit, "shocks", years=[1990])


def test_a_back_test_gives_the_shock_years_to_anchored_alone():
    struck = TREND.copy()
    struck[:, 0, 17:19] += SHOCK[:, None]
    counts = as_counts(struck, CALM.exposure, seed=0)
    grid = {"variants": "anchored,li-lee", "origins": 1998, "horizon": 5, "workers": 1}
    plain, aware = (
        frontier.backtest(counts, **grid, shock_years=years).groupby("variant")["log_mae"].mean()
        for years in (None, "1997-1998")
    )
    assert aware["anchored"] < 0.6 * plain["anchored"]
    assert aware["li-lee"] == plain["li-lee"]
    with pytest.raises(FrontierError, match="shock years 1918 are not in the data"):
        frontier.backtest(counts, **grid, shock_years="1918")


@pytest.mark.slow
@pytest.mark.parametrize("origin", [2021, 2022])
def test_2023_and_2024_are_forecast_through_the_pandemic(origin, newer):
    scores = forecasts.after_the_pandemic(newer, origin)
    assert scores["values"] == 58
    assert scores["error"] <= 0.38
    assert 0.8 <= scores["coverage90"] <= 0.95


@pytest.mark.parametrize("sex", forecasts.SEXES)
def test_1918(sex, hmd):
    counts = hmd(forecasts.NEUTRALS)
    with_shock, without = (
        forecasts.after_1918(counts, sex, shock_years=years) for years in ("1918-1920", "none")
    )
    assert with_shock["error_in_1918"] < 0.5
    assert with_shock["error"] < without["error"] / 2

    fit = frontier.fit(counts, sex=sex, years="1890-1930", shock_years="1918-1920")
    lost = frontier.table(fit, "shocks", years=[1918]).set_index("population")["median"]
    lives = forecasts.observed_lives(counts, list(fit.populations), sex, range(1914, 1924))
    lives = lives.unstack()
    fall = lives[[1914, 1915, 1916, 1917, 1921, 1922, 1923]].mean(axis=1) - lives[1918]
    np.testing.assert_allclose(lost, fall[lost.index], atol=1.5)
