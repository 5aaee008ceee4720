"""Practice data: seeded simulations from the shipped posteriors, on synthetic exposures."""

from functools import cache

import numpy as np

from frontier.data.combine import with_totals
from frontier.data.counts import TWO_SEXES, Counts
from frontier.life_tables.arithmetic import alive_at_mid_year, close_rates
from frontier.models.noise import simulate_deaths
from frontier.notices.kinds import Kind
from frontier.notices.notice import Notice
from frontier.store import shipped

SOURCE = "SIMULATED practice data, from models of the Human Mortality Database"
_NOTICE = "These counts are simulated, for practice. They are not observations."
_SEED = 17
_LAST_AGE = 109
_YOUNG_AGES = 50  # few have died by then, so these ages show the size of a birth cohort


@cache
def practice_counts() -> Counts:
    """Simulate the practice counts from the shipped fits of females and males.

    Each population's exposures are those of a stationary population, with a round number of births
    a year and that year's death rates.
    """
    random = np.random.default_rng(_SEED)
    deaths, exposure = [], []
    for sex in TWO_SEXES:
        fit = shipped.fit(f"anchored-{sex}")
        draw = fit.posterior.thinned(fit.posterior.chains)  # one draw a chain; the first is used
        years, ages = fit.year_rows(None), fit.age_rows(None)
        rates = np.exp([draw.log_rates(row, years, ages)[0] for row in fit.population_rows(None)])
        rates = close_rates(rates.astype(float), _LAST_AGE - int(fit.ages[-1]))
        sizes = fit.typical_exposure[:, :_YOUNG_AGES].mean(axis=1)
        births = np.array([float(f"{size:.1g}") for size in sizes])  # one significant figure
        exposed = np.round(births[:, None, None] * alive_at_mid_year(rates), 1)
        (died,) = simulate_deaths(np.log(rates)[None], exposed, draw.log_dispersion[:1], random)
        exposure.append(exposed)
        deaths.append(died)
    count = len(fit.populations)
    return with_totals(
        Counts(
            fit.populations,
            TWO_SEXES,
            fit.years,
            np.arange(_LAST_AGE + 1),
            np.stack(deaths, axis=1).astype(float),
            np.stack(exposure, axis=1),
            open_ages=(None,) * count,
            sources=(SOURCE,) * count,
            simulated=True,
            notices=(Notice(_NOTICE, Kind.SIMULATED),),
        )
    )
