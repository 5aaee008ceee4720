"""Practice data: seeded simulations from the shipped posteriors, on synthetic exposures."""

from functools import cache

import numpy as np

from frontier.data.combine import with_totals
from frontier.data.counts import Counts
from frontier.lifetable import close_rates
from frontier.models.noise import simulate_deaths
from frontier.store import shipped

SOURCE = "SIMULATED practice data, from models of the Human Mortality Database"
_SEED = 17
_LAST_AGE = 109


@cache
def practice_counts() -> Counts:
    """Each population is stationary: a round number of births a year, thinned by its rates."""
    random = np.random.default_rng(_SEED)
    deaths, exposure = [], []
    for sex in ("female", "male"):
        fit = shipped.fit(f"anchored-{sex}")
        draw, years, ages = fit.posterior.thinned(2), fit.year_rows(None), fit.age_rows(None)
        rates = np.exp([draw.log_rates(row, years, ages)[0] for row in fit.population_rows(None)])
        rates = close_rates(rates.astype(float), _LAST_AGE - int(fit.ages[-1]))
        births = np.array(
            [float(f"{size:.1g}") for size in fit.typical_exposure[:, :50].mean(axis=1)]
        )
        exposure.append(
            np.round(births[:, None, None] * np.exp(rates / 2 - rates.cumsum(axis=2)), 1)
        )
        deaths.append(
            simulate_deaths(np.log(rates)[None], exposure[-1], draw.log_dispersion[:1], random)[0]
        )
    count = len(fit.populations)
    return with_totals(
        Counts(
            fit.populations,
            ("female", "male"),
            fit.years,
            np.arange(_LAST_AGE + 1),
            np.stack(deaths, axis=1).astype(float),
            np.stack(exposure, axis=1),
            open_ages=(None,) * count,
            sources=(SOURCE,) * count,
            simulated=True,
            notices=("These counts are simulated, for practice. They are not observations.",),
        )
    )
