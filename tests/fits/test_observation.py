"""Tables tell observed years from estimated and forecast ones."""

import numpy as np
import pytest

import frontier
from tests.simulated import world


@pytest.fixture(scope="module")
def fit():
    counts = world()[0]
    counts.deaths[1, :, -3:] = counts.exposure[1, :, -3:] = np.nan
    return frontier.fit(counts, years="1980-1999", exclude_years="1985", cache=False)


@pytest.mark.parametrize("name", ["rates", "life-expectancy", "deviations", "benchmark"])
def test_each_row_has_its_last_observed_year_and_its_status(name, fit):
    table = frontier.table(fit, name, years=[1985, 1996, 1997, 2000])
    assert dict(zip(table["population"], table["last_observed"], strict=True)) == {
        "A": 1999,
        "B": 1996,
        "C": 1999,
    }
    status = table.groupby(["population", "year"])["status"].agg(set).unstack()
    assert status.loc["A"].tolist() == [{"estimate"}, {"fitted"}, {"fitted"}, {"forecast"}]
    assert status.loc["B"].tolist() == [{"estimate"}, {"fitted"}, {"estimate"}, {"forecast"}]


def test_a_notice_names_those_whose_data_end_early(fit):
    def said(name, **options):
        return " ".join(frontier.table(fit, name, **options).attrs["notices"])

    assert "The data end in 1996 for B." in said("life-expectancy")
    assert "The data end in 1996 for B." in said("frontier")
    assert "The data end" not in said("life-expectancy", populations="A")


def test_it_is_saved(fit, tmp_path):
    frontier.save_fit(fit, tmp_path / "fit.nc")
    np.testing.assert_array_equal(frontier.load_fit(tmp_path / "fit.nc").has_data, fit.has_data)


def test_a_population_joins_the_frontier_with_its_first_data(tmp_path):
    counts, truth = world()
    counts.deaths[0, :, :12] = counts.exposure[0, :, :12] = np.nan  # the leader, until 1992
    frontier.save_fit(frontier.fit(counts, years="1980-1999"), path := tmp_path / "fit.nc")
    table = frontier.table(path, "frontier")
    best = np.vstack([truth[1, 0, :12], truth[0, 0, 12:]])
    assert np.abs(np.log(table["median"]) - best.ravel()).mean() < 0.015
    assert table.attrs["notices"][-1].endswith("its first data: A in 1992.")
    assert len(frontier.table(path, "frontier", years="1992-1999").attrs["notices"]) == 1
    for years in (None, [1989]):  # t = 0, both ways
        lags = frontier.table(path, "deviations", years=years).groupby("population")["median"]
        np.testing.assert_allclose(lags.mean(), [0, 0, 0.15], atol=0.015)


@pytest.mark.parametrize("sex", ["female", "male"])
def test_the_shipped_frontier_of_1961_is_known_and_then_rises(sex):
    options = {"years": [1961, 1975], "of_frontier": True, "sex": sex}
    table = frontier.table("latest", "life-expectancy", **options)
    assert (table["q95"] - table["q05"]).max() < 1
    assert table["median"].is_monotonic_increasing
