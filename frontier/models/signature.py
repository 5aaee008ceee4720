"""A few numbers that identify a model, used to check that the shipped fits are up to date."""

import numpy as np

from frontier.models.model import Model

# Any fixed point would do. The shipped manifest's signatures were taken at this one.
_LOG_SCALES = (-3, -1)
_LOG_RATE = -4.0
_LOG_DISPERSION = 3.0


def _summary(matrix: np.ndarray) -> float:
    """Return a sum of squares whose weights differ by row, so that the rows' order matters."""
    squares = (matrix**2).sum(axis=1)
    return float(squares @ np.linspace(1, 2, len(squares)))


def signature(model: Model) -> list[float]:
    """Return numbers that change when the model's bases, priors or likelihood change.

    They do not depend on the wording of the code, or on the signs that a machine gives to
    eigenvectors.
    """
    log_scales = np.linspace(*_LOG_SCALES, len(model.scale_names))
    log_rates = np.full(model.grid.deaths.shape, _LOG_RATE)
    numbers = [
        float(model.scale_prior.at(log_scales).log_density.sum()),
        model.likelihood.log_density(log_rates, _LOG_DISPERSION),
        model.gap_pull if model.offset is None else _summary(model.offset),
    ]
    for term in model.terms:
        matrices = [term.age, term.time, term.future_noise]
        matrices += [penalty.rows for penalty in term.penalties]
        numbers.append(term.size)
        numbers += [_summary(matrix) for matrix in matrices if matrix is not None]
    return numbers
