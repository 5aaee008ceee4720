"""Each doubt about a forecast is raised where it should be, and only there."""

import re
from dataclasses import replace

import numpy as np
import pytest

import frontier
from frontier import Kind
from frontier.data.populations import overlap_notices
from frontier.fits.component import Component
from frontier.fits.forecast_checks import Forecast
from tests.simulated import as_counts, world

COUNTS, TRUTH = world(populations=4, years=30)
YEARS = np.arange(30)[:, None]


def verdict(truth, **options):
    return frontier.fit(as_counts(truth, COUNTS.exposure, seed=0), **options).diagnostics


@pytest.mark.parametrize("variant", ["anchored", "independent", "lee-carter", "li-lee"])
def test_a_steady_world_raises_no_doubt(variant):
    assert verdict(TRUTH, variant=variant).verdict == "approximate"


def test_a_pace_unlike_the_past_and_the_peers(small_fit):
    """A forecast that bends away after the last year, at a known pace."""

    def doubts(bend):
        steps = len(small_fit.posterior.components[0].time)
        ahead = np.maximum(np.arange(steps) - 19, 0.0)[:, None]
        sizes = np.array([0, bend, 0]).reshape(1, 3, 1, 1)
        extra = Component("bend", "own", np.ones((1, 40, 1)), ahead, sizes)
        posterior = replace(
            small_fit.posterior, components=(*small_fit.posterior.components, extra)
        )
        fit = small_fit
        return Forecast(
            posterior, fit.populations, fit.years, fit.ages, fit.has_data
        ).plausibility_doubts()

    assert doubts(0) == doubts(0.002) == []
    for bend, pace in ((0.01, -1.0), (-0.01, -3.0)):
        found = re.match(r"The forecast for B is out of line: .* by (\S+)% a year", doubts(bend)[0])
        assert float(found[1]) == pytest.approx(pace, abs=0.15)


def test_the_papers_runaway_forecast_is_out_of_line():
    table = frontier.table("paper-quadratic", "life-expectancy", years=[2036])
    assert set(table["verdict"]) == {"caution"}
    assert any("is out of line" in notice for notice in table.attrs["notices"])
    past = frontier.table("paper-quadratic", "life-expectancy")
    assert set(past["verdict"]) == {"caution"}
    assert Kind.FORECAST_PACE not in [notice.kind for notice in past.attrs["notices"]]


def test_a_ranking_that_inverts():
    truth = TRUTH.copy()
    truth[3, 0] -= 0.02 * (YEARS - 29)  # the last of four today, and gaining fast
    found = verdict(truth, variant="lee-carter")
    assert found.verdict == "caution"
    # Neighbours are under a year apart. Of the clear leads, A and B lose theirs over D.
    assert re.search(r"by 2059, 2 of today's 3 .* D, [\d.]+ years behind A", found.explanation)


@pytest.mark.parametrize(
    ("ages", "change", "said"),
    [
        (slice(None), 0.3, r"in 2007-2009 it had \d\d% more deaths than"),
        (slice(15), -0.9, r"fewer deaths at ages 50-64 than"),
    ],
)
def test_a_fit_that_misses_the_last_years(ages, change, said):
    truth = TRUTH.copy()
    truth[1, 0, -3:, ages] += change
    found = verdict(truth, variant="independent" if change < 0 else "anchored")
    assert found.verdict == "caution"
    assert "The fit misses the last years of B" in found.explanation
    assert re.search(said, found.explanation)
    assert "misses the last" not in verdict(truth, shock_years="2007-2009").explanation


def test_of_both_sexes_a_doubt_says_whose_it_is():
    counts, truth = world(populations=4, years=30, sexes=("female", "male"))
    truth[3, 1] -= 0.03 * (YEARS - 29)
    counts = as_counts(truth, counts.exposure, 0, sexes=counts.sexes)
    said = frontier.fit(counts, sex="both", variant="lee-carter").diagnostics.explanation
    assert "Males: The ranking inverts" in said and "Females:" not in said


@pytest.mark.parametrize(
    "pair", ["GBR_NP,GBRTENW", "FRATNP,FRACNP", "DEUTNP,DEUTW", "NZL_NP,NZL_NM", "GBR_NP,GBR_SCO"]
)
def test_a_population_that_is_held_twice_gets_a_notice(pair):
    whole, part = pair.split(",")
    counts = world(names=[part, "NOR", whole])[0]
    for notices in (frontier.fit(counts).notices, frontier.contributions(counts).attrs["notices"]):
        (notice,) = (notice for notice in notices if "counted twice" in notice)
        assert re.match(rf".*\({whole}\) includes .*\({part}\)", notice)


def test_parts_that_do_not_overlap_get_none():
    assert overlap_notices(["GBRTENW", "GBR_SCO", "DEUTE", "DEUTW", "FRATNP"]) == ()
    assert overlap_notices(frontier.load_fit("latest").populations) == ()
