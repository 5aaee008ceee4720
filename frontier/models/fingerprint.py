"""What a model is, in brief, so that a changed one never serves an old result."""

import hashlib
from functools import cache
from pathlib import Path

import numpy as np

from frontier.models.model import Model
from frontier.paths import shipped


@cache
def model_digest() -> str:
    hasher = hashlib.sha256()
    for path in (
        *sorted(Path(__file__).parent.rglob("*.py")),
        *sorted(shipped("stan").rglob("*.stan")),
    ):
        hasher.update(path.read_text(encoding="utf-8").encode())
    return hasher.hexdigest()


def signature(model: Model) -> list[float]:
    """Numbers that change with a model's bases, priors or likelihood, but not with its wording,
    nor with the signs that a machine gives to eigenvectors."""

    def summary(values: np.ndarray) -> float:
        spread = (values**2).sum(axis=1)
        return float(spread @ np.linspace(1, 2, len(spread)))

    prior = model.scale_prior
    numbers = [float(prior.terms(np.linspace(-3, -1, len(prior.start)))[0].sum())]
    numbers.append(model.likelihood.log_density(np.full(model.grid.deaths.shape, -4.0), 3.0))
    numbers.append(model.hold if model.offset is None else summary(model.offset))
    for term in model.terms:
        parts = [term.age, term.time, term.shock, term.smoother, *(p.rows for p in term.penalties)]
        numbers += [term.size, *(summary(part) for part in parts if part is not None)]
    return numbers
