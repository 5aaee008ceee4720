"""A further change of variables for the paper's linear and quadratic models.

The data pin down gap * exp(h), so when the frontier drops and every gap grows by a factor, the
coefficients of h must shrink by that factor. That is a curved ridge, along which NUTS is slow.
Dividing their displacement from the centre by the gap's growth would straighten it where the data
dominate, but curve it where the prior does. The square root of the growth is a compromise.
"""

from dataclasses import dataclass

import numpy as np

from frontier.models.model import Model
from frontier.models.terms import Term


@dataclass(frozen=True, eq=False)
class Straightening:
    """The change of variables that straightens the ridge between the gaps and h.

    ``growth`` has shape (population, function, function). It turns a population's gap coefficients
    into the local gap at each basis function, relative to that at the ``centre``.
    """

    model: Model
    centre: np.ndarray
    growth: np.ndarray

    @property
    def changes(self) -> list[Term]:
        return [term for term in self.model.terms if term.role == "change"]

    def apply(self, free: np.ndarray) -> np.ndarray:
        """Transform draws (draw, coefficient) in place, and return each one's log Jacobian."""
        model = self.model
        gaps = model.part(model.constrain(free), model.named["gap"])
        # The axes are draw, population (c), and basis function (j and k).
        root_growth = np.sqrt(np.einsum("cjk,dck->dcj", self.growth, gaps))
        for term in self.changes:
            centre, values = model.part(self.centre, term), model.part(free, term)
            values[...] = centre + (values - centre) / root_growth
        return np.asarray(-len(self.changes) * np.log(root_growth).sum(axis=(1, 2)))


def straightening(model: Model, centre: np.ndarray) -> Straightening | None:
    """Return the straightening around ``centre``, or None unless h is a polynomial in time."""
    if "gap_trend" not in model.named:
        return None
    gap = model.named["gap"]
    overlap = gap.age.T @ gap.age
    local_gap = model.part(model.constrain(centre), gap) @ overlap
    return Straightening(model, centre, overlap / local_gap[:, :, None])
