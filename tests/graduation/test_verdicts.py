"""The actuarial tests, the verdict, and the weights that take over where the paper's fail."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.sandbox.stats.runs import runstest_1samp

import frontier
from benchmarks.graduation_sweep import crude_rates, years_to_100
from benchmarks.published_tables import against_published
from frontier import FrontierError
from frontier.graduation import adherence, tables
from frontier.graduation.adherence import LEVEL, Pooled, shape_tests
from frontier.graduation.verdict import verdict_of
from tests.graduation.test_graduation import AGES, TRUTH, simulated


@pytest.fixture(scope="module")
def usa(hmd):
    return frontier.graduate(hmd("USA"), sex="male", other_splits=True)


def outcomes(counts, factor=1.0):
    pooled = Pooled.of(AGES[1:], counts.deaths[0, 0, :, 1:], counts.exposure[0, 0, :, 1:])
    return pooled.tests((np.exp(TRUTH) * factor)[1:])


def failed(found):
    return {outcome.test for outcome in found if not outcome.passed}


@pytest.mark.parametrize("births", [2e3, 3e4, 3e6])
def test_the_true_rates_pass_at_any_size(births):
    found = [outcomes(simulated(seed, births, dispersion=1e9)) for seed in range(40)]
    # The years lived are held closer to the crude figure than chance would leave the truth.
    alarms = [failed(each) - {adherence.YEARS_LIVED} for each in found]
    assert sum(map(bool, alarms)) <= 2  # a dozen tests at 1 in 500
    assert frontier.graduate(simulated(births=births)).verdict == "trusted"


@pytest.mark.parametrize(
    ("factor", "test", "verdict"),
    [
        (1.02, adherence.OVERALL, "caution"),
        (1.1, adherence.OVERALL, "do not trust"),
        (np.where((AGES >= 15) & (AGES < 30), 1.12, 1), adherence.BAND, "caution"),
        (np.exp(0.002 * (AGES - 82)), adherence.YEARS_LIVED, None),
        (np.where(AGES % 2, 1.08, 0.92), adherence.DEVIATIONS, "caution"),
        (1.008, adherence.SIGNS, "caution"),
        (1 + 0.015 * np.sin(AGES / 4), adherence.RUNS, "caution"),
    ],
)
def test_each_test_finds_its_fault(factor, test, verdict):
    found = outcomes(simulated(births=1e7, dispersion=1e9), factor)
    assert test in failed(found)
    assert verdict in (None, verdict_of(found))


@pytest.mark.parametrize("seed", range(40))
def test_the_shape_tests_agree_with_scipy_and_statsmodels(seed):
    random = np.random.default_rng(seed)
    noise = random.standard_normal(101)
    deviations = noise[1:] + random.uniform(0, 1) * noise[:-1] + random.uniform(0, 0.6)
    squares, signs, runs = shape_tests(deviations, "")
    assert squares.passed == (stats.chi2.sf((deviations**2).sum(), 100) > LEVEL)
    assert signs.passed == (stats.binomtest(int((deviations > 0).sum()), 100).pvalue > LEVEL)
    z = runstest_1samp(deviations, cutoff=0, correction=False)[0]
    if abs(z - stats.norm.ppf(LEVEL)) > 0.3:  # our limit is a whole number of runs
        assert runs.passed == (stats.norm.cdf(z) > LEVEL)


def test_a_pandemic_year_does_not_capture_the_default(usa, hmd):
    assert (usa.years, usa.verdict) == ((2020, 2021, 2022), "trusted")
    first = usa.life_table().iloc[0]
    assert first["ex_q05"] < first["ex"] == pytest.approx(74.3, abs=0.1)
    assert "Pooled weights" in usa.explanation and "with 2021 held out, fail" in usa.explanation
    cells = hmd("USA").select(None, "male", "2020-2022", "1-109")
    expected = cells.exposure[0, 0] @ usa.rates()["mx"][1:110]
    (row,) = usa.diagnostics().itertuples()
    assert row.actual_over_expected == pytest.approx(cells.deaths.sum() / expected.sum())
    assert row.weights == "pooled"


def test_the_papers_method_is_still_given_and_is_warned_of(cli, shared):
    asked = "graduate", "--data", shared / "hmd", "--populations", "USA", "--sex", "male"
    done = cli(*asked, "--weights", "paper", "--table", "life-table")
    assert done.table()["ex"][0] == pytest.approx(72.9, abs=0.1)
    assert set(done.table()["verdict"]) == {"do not trust"}
    assert "Verdict: do not trust. The paper's weights, with 2021 held out, fail" in done.err


@pytest.mark.parametrize("name", sorted(set(tables.TABLES) - {"candidate", "residuals"}))
def test_the_verdict_goes_with_every_table(name, usa):
    table = getattr(usa, name.replace("-", "_"))()
    assert table.attrs["notices"][0].startswith("Verdict: trusted. Pooled weights")
    if name.startswith("split"):  # these rows are the paper's weights, and have their own
        assert set(table.query("validation_year == 2021")["verdict"]) == {"do not trust"}
    else:
        assert set(table["verdict"]) == {"trusted"}


def test_the_papers_weights_stay_where_they_pass(cli):
    asked = "graduate", "--data", "shipped", "--populations", "GBRTENW", "--years", "2010-2012"
    table = cli(*asked, "--table", "diagnostics").table()
    assert table[["sex", "verdict", "weights"]].to_numpy().tolist() == [
        ["female", "trusted", "paper"],
        ["male", "trusted", "paper"],
    ]
    assert cli(*asked).out == cli(*asked, "--weights", "paper").out
    assert cli(*asked).out != cli(*asked, "--weights", "pooled").out


@pytest.mark.slow
@pytest.mark.parametrize("year", [0, 1, 2])
@pytest.mark.parametrize("excess", [0.85, 1.3])
def test_any_unusual_year_leaves_the_pooled_level(year, excess):
    counts = simulated(births=1e6)
    counts.deaths[0, 0, year, 20:] *= excess
    rates = frontier.graduate(counts).rates()["mx"].to_numpy()
    assert years_to_100(rates) == pytest.approx(years_to_100(crude_rates(counts)), abs=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "sex", "years", "papers_error"),
    [
        ("JPN", "female", "2010-2012", -2.0),  # the tsunami
        ("USA", "female", "2020-2022", -1.4),
        ("LVA", "female", "2020-2022", -0.6),
        ("POL", "female", "2020-2022", -0.5),
        ("BEL", "male", "2019-2021", -0.3),
        ("CHL", "female", "2006-2008", 0),  # the furthest where the paper's weights pass
    ],
)
def test_the_worst_of_the_sweep(code, sex, years, papers_error, hmd, newer):
    counts = (newer if code in newer.populations else hmd(code)).select(code, sex, years)
    result = frontier.graduate(counts)
    ours, papers = (
        years_to_100(each.rates()["mx"].to_numpy()) - years_to_100(crude_rates(counts))
        for each in (result, replace(result, weights="paper"))
    )
    assert (ours, papers) == pytest.approx((0, papers_error), abs=0.1)
    assert result.verdict == "trusted"


def test_pooled_weights_see_only_the_sums():
    counts, moved = simulated(), simulated()
    moved.deaths[0, 0, 1] += moved.deaths[0, 0, 0] / 4
    moved.deaths[0, 0, 0] *= 0.75
    ours, theirs = (frontier.graduate(each, weights="pooled").rates() for each in (counts, moved))
    pd.testing.assert_frame_equal(ours, theirs)


def test_unknown_weights_are_refused():
    with pytest.raises(FrontierError, match="no weighting 'best'"):
        frontier.graduate(simulated(), weights="best")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ELT15", "ELT16", "ONS"])
def test_beside_the_published_tables(name, hmd, shared):
    table = against_published(hmd("GBRTENW"), shared / "reference", name)
    assert table["verdict"].tolist() == ["trusted"] * 2
    assert table["30-89"].max() < 0.02
    assert table["years"].abs().max() < 0.1


def test_both_sexes_of_a_shipped_graduation_can_be_asked_for():
    assert frontier.graduate("shipped", sex="both").sexes == ["female", "male"]
