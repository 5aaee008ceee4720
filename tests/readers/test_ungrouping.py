"""Grouped ages are refused, or split so that each group keeps its total."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import frontier
from frontier import FrontierError
from frontier.charts.empirical import counts_map
from frontier.notices.marks import UNGROUPED
from frontier.readers.pairing.composite_link import split_groups
from tests.readers.files import AGES, RATES, file, life_expectancy, read, said
from tests.simulated import world

STARTS = np.array([0, 1, *range(5, 90, 5)])
# Many, since with few deaths the AIC rightly takes a straighter curve than the truth.
PEOPLE = 4e6 * np.exp(-np.cumsum(RATES))
EXPECTED = PEOPLE * RATES
LABELS = {
    "ranges": lambda first, last: f"{first}-{last}",
    "chained": lambda first, last: f"{first}-{last + 1}",
    "first ages": lambda first, last: f"{first}",
    "german": lambda first, last: f"{first} bis unter {last + 1} Jahre",
    "spanish": lambda first, last: f"De {first} a {last} años",
}


def grouped(label=LABELS["ranges"], starts=STARTS, **columns):
    labels = [*map(label, starts[:-1], starts[1:] - 1), f"{starts[-1]}+"]
    columns = columns or {"deaths": EXPECTED, "exposure": PEOPLE}
    sums = {name: np.add.reduceat(values, starts) for name, values in columns.items()}
    return pd.DataFrame({"country": "X", "year": 2000, "age": labels, **sums})


@pytest.mark.parametrize("style", LABELS)
def test_a_known_schedule_is_recovered(style):
    with pytest.raises(FrontierError, match=r"grouped.*ungroup=True"):
        frontier.read(grouped(LABELS[style]))
    counts = frontier.read(grouped(LABELS[style]), ungroup=True)
    deaths, exposure = counts.deaths.ravel(), counts.exposure.ravel()
    assert counts.open_ages == (85,)
    np.testing.assert_allclose(np.add.reduceat(deaths, STARTS), np.add.reduceat(EXPECTED, STARTS))
    np.testing.assert_allclose(np.add.reduceat(exposure, STARTS), np.add.reduceat(PEOPLE, STARTS))
    # An even split would be out by a fifth at each group's ends.
    np.testing.assert_allclose((deaths / exposure)[:85], RATES[:85], rtol=0.05)


def test_single_exposures_shape_the_deaths():
    uneven = PEOPLE * np.where(AGES == 62, 0.6, 1)
    singles = pd.DataFrame({"country": "X", "year": 2000, "age": AGES, "exposure": uneven})
    counts = frontier.read([grouped(deaths=uneven * RATES), singles], ungroup=True)
    np.testing.assert_allclose(counts.deaths.ravel()[60:65], (uneven * RATES)[60:65], rtol=0.02)


def test_infants_inside_a_group_are_an_assumption():
    counts = frontier.read(grouped(starts=np.arange(0, 90, 5)), ungroup=True)
    assert "infant mortality is not known. It is assumed" in said(counts)
    assert counts.deaths.ravel()[0] == pytest.approx(EXPECTED[0], rel=0.3)


def test_a_missing_group_stays_missing():
    table = grouped()
    table.loc[5, "deaths"] = np.nan
    deaths = frontier.read(table, ungroup=True).deaths.ravel()
    assert np.flatnonzero(np.isnan(deaths)).tolist() == [20, 21, 22, 23, 24]
    assert np.nansum(deaths) == pytest.approx(table["deaths"].sum())


@given(
    st.lists(
        st.tuples(st.integers(1, 15), st.just(0) | st.integers(0, 10**7)), min_size=1, max_size=12
    )
)
def test_any_groups_keep_their_totals(groups):
    widths, totals = np.array(groups).T
    ages = np.arange(widths.sum(), dtype=float)
    split = split_groups(totals.astype(float), widths, np.ones(len(ages)), ages)
    assert (split >= 0).all()
    np.testing.assert_allclose(np.add.reduceat(split, np.cumsum(widths) - widths), totals)


@pytest.mark.parametrize(
    ("years", "ages", "asked"),
    [
        ([1960, 1965, 1970], [50, 51], r"grouped years: 1960, 1965, 1970.*\?"),
        ([1960, 1970, 1980, 1981], [50, 51], "grouped years"),
        ([2000], [60, 62, 64, 66], "grouped ages"),
        ([2000], [83, 84, 85, 90, 95], "grouped ages"),
    ],
)
def test_regular_gaps_get_a_question(years, ages, asked):
    lines = "year,age,deaths", *(f"{year},{age},7" for year in years for age in ages)
    with pytest.raises(FrontierError, match=f"{asked}.*as_labelled=True"):
        read(*lines)
    assert np.nansum(read(*lines, as_labelled=True).deaths) == 7 * len(years) * len(ages)


def test_one_grouped_year_among_single_ones():
    singles = pd.DataFrame({"country": "X", "year": 2001, "age": AGES, "deaths": EXPECTED})
    table = pd.concat([grouped(LABELS["first ages"], deaths=EXPECTED), singles])
    with pytest.raises(FrontierError, match="grouped ages in 2000"):
        frontier.read(table)


def test_subtotals_are_not_groups():
    rows = "2000,0-2,9", "2000,0,5", "2000,1,3", "2000,2,1", "2000,1+,84", "2000,3+,80"
    counts = read("year,age,deaths", *rows)
    assert (counts.deaths.ravel().tolist(), counts.open_ages) == ([5, 3, 1, 80], (3,))
    assert "subtotals of ages" in said(counts) and "(lines 2, 6)" in said(counts)
    with pytest.raises(FrontierError, match="line 2: the ages 0-2 overlap"):
        read("year,age,deaths", "2000,0-2,4", *rows[1:])


def test_grouped_rates_cannot_be_split():
    with pytest.raises(FrontierError, match="only counts can be split"):
        frontier.read(grouped(rate=RATES, exposure=PEOPLE), ungroup=True)


def test_the_mark_goes_wherever_the_counts_go(cli, tmp_path):
    table = world()[0].to_frame()
    table["age"] = [f"{age // 5 * 5}-{age // 5 * 5 + 4}" for age in table["age"]]
    table.groupby(["population", "sex", "year", "age"]).sum().to_csv(tmp_path / "groups.csv")
    assert cli("data", "add", tmp_path / "groups.csv", "--ungroup").code == 0
    frontier.add_data(world(1, names=["Z"])[0])

    shown = cli("data", "show")
    marks = shown.table().fillna("").groupby("population")["data"].first()
    assert marks.to_dict() == {"A": "ungrouped", "B": "ungrouped", "C": "ungrouped", "Z": ""}
    again = frontier.read(file("again.csv", shown.out))
    assert [UNGROUPED.in_credit in source for source in again.sources] == [True] * 3 + [False]
    assert "ungrouped" in counts_map(again.select("A").to_frame()).source_line

    frontier.save_fit(frontier.fit(populations="A,B,C"), tmp_path / "fit.nc")
    done = cli("table", tmp_path / "fit.nc", "life-expectancy")
    assert done.table()[["data", "verdict"]].drop_duplicates().values.tolist() == [
        ["ungrouped", "caution"]
    ]
    assert done.err.count(UNGROUPED.caution) == 1
    assert set(cli("life-table", "--years", 1990).table()["data"]) == {"partly ungrouped"}


def test_portugal_agrees_with_its_single_ages(shared, hmd):
    ours = frontier.read(sorted(shared.glob("samples/hmd_PRT.*_5x1.txt")), ungroup=True)
    gaps = life_expectancy(ours, "1960-2022") - life_expectancy(hmd("PRT"), "1960-2022")
    assert gaps.shape == (3, 63) and np.abs(gaps).max() < 0.1
    np.testing.assert_allclose(ours.deaths.sum(3), hmd("PRT").deaths.sum(3), atol=0.5)
    np.testing.assert_allclose(ours.deaths[0, :2].sum(0), ours.deaths[0, 2], atol=0.02)
