"""Partial-Bayes weights over thresholds and laws, and simulation from their mixture."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frontier.graduation.counts_model import log_likelihood
from frontier.graduation.laws import LAWS, MAX_LOG_RATE, Laws, fit_laws, law_log_rates
from frontier.graduation.spline import Splines, fit_splines
from frontier.life_tables.arithmetic import LAST_AGE

SIMULATIONS = 100_000
_MIN_LOG_RATE = -200  # keeps a wild candidate's score finite


@dataclass(frozen=True, eq=False)
class Candidates:
    """The candidate models: every law at every threshold, fitted on consecutive ``ages``.

    ``splines`` has one spline for each threshold, and a last one that covers all ages.
    """

    ages: np.ndarray
    thresholds: np.ndarray
    splines: Splines
    laws: tuple[Laws, ...]

    @property
    def converged(self) -> np.ndarray:
        """Whether each candidate's spline and law both converged: shape (law, threshold)."""
        return np.array([law.converged & self.splines.converged[:-1] for law in self.laws])

    @property
    def all_ages(self) -> np.ndarray:
        return np.arange(self.ages[0], LAST_AGE + 1)

    @property
    def law_coefficients(self) -> np.ndarray:
        return np.array([law.coefficients for law in self.laws])

    @cached_property
    def rates(self) -> np.ndarray:
        """Each candidate's death rates on `all_ages`, of shape (law, threshold, age)."""
        parts = self.thresholds, self.splines.log_rates[:-1], self.law_coefficients
        return np.asarray(np.exp(joined_log_rates(self.all_ages, *parts)))


def fit_candidates(
    ages: np.ndarray, deaths: np.ndarray, exposure: np.ndarray, thresholds: np.ndarray
) -> Candidates:
    """Fit every law at every threshold to counts of shape (year, age)."""
    splines = fit_splines(deaths, exposure, np.append(thresholds - ages[0], len(ages)))
    laws = tuple(fit_laws(law, ages, deaths, exposure, thresholds) for law in LAWS)
    return Candidates(ages, thresholds, splines, laws)


def joined_log_rates(
    ages: np.ndarray, thresholds: np.ndarray, spline: np.ndarray, law_coefficients: np.ndarray
) -> np.ndarray:
    """Join the spline below each threshold to the law from it on: shape (law, threshold, age)."""
    below = np.pad(spline, ((0, 0), (0, len(ages) - spline.shape[1])))
    above = [law_log_rates(law, law_coefficients[index], ages) for index, law in enumerate(LAWS)]
    return np.where(ages < thresholds[:, None], below, above)


def log_densities(trained: Candidates, deaths: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """Return each candidate's log density of the counts, of shape (law, threshold).

    The counts have shape (year, age).
    """
    below = (trained.ages < trained.thresholds[:, None])[:, None]

    def score(covers: np.ndarray, log_rates: np.ndarray, log_dispersion: np.ndarray) -> np.ndarray:
        rates = np.exp(np.clip(log_rates, _MIN_LOG_RATE, MAX_LOG_RATE))
        expected = exposure * covers * rates[:, None]
        return log_likelihood(deaths * covers, expected, log_dispersion, full=True)

    young = score(below, trained.splines.log_rates[:-1], trained.splines.log_dispersion[:-1])
    return young + np.array(
        [
            score(~below, law_log_rates(name, law.coefficients, trained.ages), law.log_dispersion)
            for name, law in zip(LAWS, trained.laws, strict=True)
        ]
    )


def probabilities(scores: np.ndarray, converged: np.ndarray) -> np.ndarray:
    """Return the candidates' probabilities from their log scores, of shape (law, threshold).

    The candidates that converged have equal prior weights, and the others have none.
    """
    weights = np.exp(np.where(converged, scores - scores[converged].max(), -np.inf))
    return np.asarray(weights / weights.sum())


def simulate(fitted: Candidates, weights: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Draw `SIMULATIONS` log-rate curves from the mixture of candidates: shape (age, draw).

    The draws are ordered by candidate. Each curve comes from a draw of its candidate's
    coefficients, so neighbouring ages are correlated.
    """
    ages, splines = fitted.all_ages, fitted.splines
    draws = np.empty((len(ages), SIMULATIONS), np.float32)
    draw_counts = random.multinomial(SIMULATIONS, weights.ravel()).reshape(weights.shape)

    def sample(mean: np.ndarray, covariance: np.ndarray, count: int) -> np.ndarray:
        eigenvalues, eigenvectors = np.linalg.eigh(covariance)
        root = (eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))).astype(np.float32)
        noise = random.standard_normal((len(mean), count), np.float32)
        return np.asarray(mean.astype(np.float32)[:, None] + root @ noise)

    filled = 0
    for law_index, index in np.argwhere(draw_counts):
        law, count = fitted.laws[law_index], draw_counts[law_index, index]
        spline_ages = fitted.thresholds[index] - ages[0]
        part = draws[:, filled : filled + count]
        spline = sample(splines.coefficients[index], splines.covariance[index], count)
        part[:spline_ages] = splines.basis[index, :spline_ages].astype(np.float32) @ spline
        line = sample(law.coefficients[index], law.covariance[index], count)
        part[spline_ages:] = law_log_rates(LAWS[law_index], line.T, ages[spline_ages:]).T
        filled += count
    return draws
