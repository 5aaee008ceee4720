"""What the default model must show on the real data."""

import numpy as np
import pytest

import frontier
from benchmarks import forecasts, yardsticks
from frontier.inference.mode import find_mode
from frontier.models.grid import build_grid
from frontier.models.variants.anchored import anchored, start
from tests.models.point_scores import point_scores_alone

pytestmark = pytest.mark.slow

# The baselines' log_mae and e_mae in an independent implementation: Lee-Carter, then Li-Lee.
SETTINGS = {
    ("female", 1996, 20): ((0.119, 0.61), (0.113, 0.77)),
    ("female", 2006, 10): ((0.100, 0.41), (0.095, 0.52)),
    ("male", 1996, 20): ((0.171, 1.82), (0.124, 1.27)),
    ("male", 2006, 10): ((0.119, 1.00), (0.101, 0.77)),
}


# The log_mae and e_mae of the model as released in 0.1.0, for females and for males.
RELEASED = {
    "A": ((0.066, 0.29), (0.068, 0.35)),
    "B": ((0.080, 0.45), (0.104, 0.82)),
    "C": ((0.153, 0.95), (0.188, 1.51)),
    "D": ((0.155, 1.06), (0.229, 2.22)),
}


@pytest.mark.parametrize(("sex", "origin", "horizon"), SETTINGS)
def test_the_baselines_score_as_an_independent_implementation_does(sex, origin, horizon, hmd):
    table = frontier.backtest(
        hmd("paper18"),
        variants="lee-carter,li-lee",
        origins=origin,
        horizon=horizon,
        sex=sex,
        years="1961-2016",
        ages="1-100",
        workers=1,
    )
    means = table.groupby("variant")[["log_mae", "e_mae"]].mean()
    np.testing.assert_allclose(means, SETTINGS[sex, origin, horizon], rtol=0.04)


def test_it_beats_every_baseline_and_the_released_model_with_honest_intervals(hmd):
    to_baseline, to_released = {}, []
    for setting, by_sex in RELEASED.items():
        for sex, released in zip(forecasts.SEXES, by_sex, strict=True):
            scores = forecasts.skill(hmd("all"), setting, sex)
            errors = scores[["log_mae", "e_mae"]]
            with point_scores_alone():
                best = forecasts.best_baseline(hmd("all"), setting, sex)
            to_baseline[setting, sex] = errors / best
            to_released.append(errors / list(released))
            # C looks 40 years ahead from 30, and may cover 97%, to the nearest whole one.
            assert 0.85 <= scores["coverage90"] <= (0.975 if setting == "C" else 0.95)
    assert np.max(list(to_baseline.values())) < 1
    assert np.mean(list(to_baseline.values()), axis=0).max() <= 0.85
    assert np.mean(to_released, axis=0).max() <= 1


@pytest.mark.parametrize("sex", forecasts.SEXES)
def test_the_far_future_keeps_the_order_and_the_spread_of_today(sex, hmd, shared):
    found = forecasts.far_future(hmd("all"), shared / "reference", sex)
    assert found["rank_correlation"] >= 0.9
    assert found["sd_2069"] >= found["sd_2013"] / 2


@pytest.mark.parametrize("sex", forecasts.SEXES)
def test_a_forecast_depends_little_on_the_companions_or_the_ages(sex, hmd):
    at_birth, at_65 = forecasts.united_states(hmd("all"), sex)
    assert np.ptp(at_birth) <= 3.5
    assert np.ptp(at_65) <= 2


@pytest.mark.parametrize("sex", forecasts.SEXES)
@pytest.mark.parametrize("name", ["anchored-{}", "latest"])
def test_the_shipped_frontier_does_not_run_away_and_the_us_stays_behind(name, sex):
    fit = frontier.load_fit(name.format(sex)).of_sex(sex)
    now, then = forecasts.deviation_growth(fit)
    assert then - now <= 0.15
    lives = forecasts.lives(fit, [fit.last_year + 30], populations="USA,GBRTENW").iloc[:, 0]
    assert lives["USA"] < lives["GBRTENW"]


def test_it_is_as_good_as_the_published_deep_network(hmd):
    errors = yardsticks.literature(hmd("all"))
    assert len(errors) == 2 * 38
    assert errors.mean() <= 2.68 and errors.median() <= 1.38


@pytest.mark.parametrize(
    ("revision", "the_uns"), [(2010, (0.50, 0.82)), (2012, (0.53, 0.87)), (2015, (0.38, 0.53))]
)
def test_it_was_nearer_than_the_un(revision, the_uns, hmd, shared):
    table = yardsticks.against_the_un(hmd("all"), shared / "reference", revision)
    np.testing.assert_allclose(table["un"], the_uns, atol=0.011)
    assert (table["anchored"] < table["un"]).all()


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
    ("fit", "shrinks"),
    [("anchored-female", True), ("anchored-male", True), ("paper-quadratic", False)],
)
def test_deviations_shrink_slowly_where_the_papers_explode(fit, shrinks):
    end = frontier.load_fit(fit).last_year
    table = frontier.table(fit, "deviations", years=[end + 50, end + 100], ages="40-90")
    later, last = table.groupby("year")["median"].mean()
    # What reverts over 200 years keeps exp(-50 / 200) of itself in 50.
    assert (last / later == pytest.approx(0.78, abs=0.1)) == shrinks
