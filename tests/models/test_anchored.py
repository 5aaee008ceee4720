"""What the default model must show on the real data."""

import numpy as np
import pytest

import frontier
from frontier.inference.mode import find_mode
from frontier.models.grid import build_grid
from frontier.models.variants.anchored import anchored, start

# The baselines' log_mae and e_mae in an independent implementation: Lee-Carter, then Li-Lee.
SETTINGS = {
    ("female", 1996, 20): ((0.119, 0.61), (0.113, 0.77)),
    ("female", 2006, 10): ((0.100, 0.41), (0.095, 0.52)),
    ("male", 1996, 20): ((0.171, 1.82), (0.124, 1.27)),
    ("male", 2006, 10): ((0.119, 1.00), (0.101, 0.77)),
}


def test_it_beats_both_baselines_with_honest_intervals(hmd):
    ratios = []
    for (sex, origin, horizon), expected in SETTINGS.items():
        table = frontier.backtest(
            hmd("paper18"),
            origins=origin,
            horizon=horizon,
            sex=sex,
            years="1961-2016",
            ages="1-100",
            workers=1,
        )
        means = table.groupby("variant")[["log_mae", "e_mae", "coverage90"]].mean()
        baselines = means.loc[["lee-carter", "li-lee"], ["log_mae", "e_mae"]]
        np.testing.assert_allclose(baselines, expected, rtol=0.04)
        ratios.append(means.loc["anchored", ["log_mae", "e_mae"]] / baselines.min())
        assert 0.85 <= means.loc["anchored", "coverage90"] <= 0.95
    assert np.max(ratios) < 1
    assert np.mean(ratios, axis=0).max() <= 0.85


@pytest.mark.parametrize(("sex", "origin", "horizon"), SETTINGS)
def test_the_frontier_holds_from_any_start(sex, origin, horizon, hmd):
    counts = hmd("paper18").select(None, sex, (1961, origin), "1-100")
    assert frontier.fit(counts, sex=sex, cache=False).diagnostics.gap <= 0.15
    model = anchored(build_grid(counts))
    scattered = start(model) + 0.03 * np.random.default_rng(0).standard_normal(model.size)
    modes = [find_mode(model, begin) for begin in (start(model), np.zeros(model.size), scattered)]
    assert all(mode.settled for mode in modes)
    assert np.ptp([model.predict(mode.point.free)[0] for mode in modes], axis=0).max() < 0.01


def check_fifty_years(fits):
    lives = {}
    for sex, fit in fits.items():
        rates = frontier.table(
            fit, "rates", years=[fit.last_year, fit.last_year + 50], ages="40-90"
        )
        now, then = (part["median"].to_numpy() for _, part in rates.groupby("year"))
        assert (then <= now).all()
        lives[sex] = frontier.table(
            fit, "life-expectancy", years=range(fit.last_year, fit.last_year + 51, 5)
        )["median"]
    assert (lives["male"] < lives["female"]).all()


@pytest.mark.parametrize("origin", [1996, 2006])
def test_fifty_years_ahead(origin, hmd):
    check_fifty_years(
        {
            sex: frontier.fit(hmd("paper18"), sex=sex, years=(1961, origin), cache=False)
            for sex in ("female", "male")
        }
    )


def test_fifty_years_ahead_of_the_shipped_fits():
    check_fifty_years({sex: frontier.load_fit(f"anchored-{sex}") for sex in ("female", "male")})


@pytest.mark.parametrize(
    ("fit", "levels_off"),
    [("anchored-female", True), ("anchored-male", True), ("paper-quadratic", False)],
)
def test_deviations_level_off_where_the_papers_explode(fit, levels_off):
    end = frontier.load_fit(fit).last_year
    table = frontier.table(fit, "deviations", years=[end + 50, end + 100], ages="40-90")
    later, last = table.groupby("year")["median"].mean()
    assert (abs(last - later) < 0.05) == levels_off
