import numpy as np
import pandas as pd
import pytest

import frontier
from frontier import FrontierError
from tests.simulated import world


def test_figure_3(hmd, shared):
    paper = pd.read_csv(shared / "reference/figure3_contributions.csv", index_col=0)
    table = frontier.contributions(hmd("paper"), years="1961-2016", ages="0-90")
    ours = table.pivot(index="population", columns="age_group", values="count")
    assert list(ours.columns) == list(paper.columns)
    assert (ours.sum(axis=1) - paper.sum(axis=1)).abs().max(skipna=False) <= 35


def test_older_ages_improve_by_about_two_percent(hmd):
    table = frontier.improvement(hmd("paper"), years="1961-2016", ages="0-90")
    assert table["decade"].unique()[:2].tolist() == ["1961-1969", "1970-1979"]
    assert table.query("age >= 40")["smoothed"].mean() == pytest.approx(-0.02, abs=0.004)


def test_ties_count_for_all_and_zeros_leave_the_slopes():
    counts, log_rates = world(years=10)
    counts.deaths[...] = counts.exposure * np.exp(log_rates)
    counts.deaths[1:, 0, 4, 0] = 0
    held = frontier.contributions(counts).groupby("population")["count"].sum()
    assert held.tolist() == [399, 1, 1]
    table = frontier.improvement(counts)
    np.testing.assert_allclose(table[["slope", "smoothed"]], -0.02)
    assert "In 1 cells" in table.attrs["notices"][-1]
    assert frontier.empirical_frontier(counts).query("year == 1984 and age == 50").iloc[0].tolist()[
        2:
    ] == [0, "Tie"]


def test_the_frontier_is_the_lowest_rate():
    counts = world(size=3000)[0]
    rates = (
        counts.to_frame().eval("rate = deaths / exposure").groupby(["year", "age"])["rate"].min()
    )
    np.testing.assert_array_equal(frontier.empirical_frontier(counts)["rate"], rates)


def test_one_year_has_no_slope():
    with pytest.raises(FrontierError, match="3 years"):
        frontier.improvement(world()[0], years=1990)


def test_record_life_expectancy_matches_the_hmd(hmd, shared):
    table = pd.read_csv(shared / "reference/GBRTENW.fltper_1x1.txt", sep=r"\s+", skiprows=2)
    ours = frontier.record_life_expectancy(hmd("GBRTENW,RUS"), years="1990-2010")
    assert set(ours["population"]) == {"GBRTENW"}
    np.testing.assert_allclose(
        ours["life_expectancy"], table.query("Age == '0' and 1990 <= Year <= 2010")["ex"], atol=0.02
    )


def test_only_a_leaders_absence_is_a_caveat():
    counts = world(ages=(0, 99), size=1e6)[0]
    for row, years in ((0, slice(18, None)), (2, slice(None, 3))):
        counts.deaths[row, :, years] = counts.exposure[row, :, years] = np.nan
    table = frontier.record_life_expectancy(counts, years="1980-1999")
    assert table["caveat"].tolist() == ["none"] * 18 + ["no data for A"] * 2
    late = frontier.record_life_expectancy(counts, years="1998-1999")
    assert late["caveat"].tolist() == ["no data for A"] * 2
    slopes = frontier.improvement(counts, years="1980-1999").groupby("decade")["caveat"].first()
    assert slopes.tolist() == ["none", "no data for A"]


def test_the_record_of_all_populations_in_years_that_some_lack(cli, shared):
    done = cli("record", "--data", shared / "hmd", "--populations", "all", "--years", "2018-2023")
    table = done.table().set_index("year")
    assert (done.code, list(table.index)) == (0, list(range(2018, 2024)))
    assert table.loc[2019, "caveat"] == "none"
    assert "Japan" in table.loc[2023, "caveat"] and "Compare 2023 with other years" in done.err
