"""The lessons' experiments."""

import pandas as pd

from frontier import teaching
from frontier.errors import FrontierError
from frontier.store import shipped


def experiment(
    name: str, *, births: int = 4000, smoothing: float = 0, shrinkage: float = 0, seed: int = 1
) -> pd.DataFrame:
    """A simulation of a population with ``births`` a year, from the shipped fit for males.

    ``chance`` gives how often it holds the frontier by luck alone. ``smoothing`` estimates its
    rates from one year, with that much smoothing and shrinkage.
    """
    if (
        not 100 <= births <= 10**8
        or not 0 <= smoothing <= 1e9
        or not 0 <= shrinkage <= 1e9
        or seed < 0
    ):
        raise FrontierError(
            "Births must be 100 to 10^8, smoothing and shrinkage 0 to 10^9, and the seed 0 or more."
        )
    fit = shipped.fit("anchored-male")
    if name == "chance":
        return teaching.chance_wins(fit, births, seed)
    if name == "smoothing":
        return teaching.smooth_and_shrink(fit, "GBR_SCO", smoothing, shrinkage, births, seed)
    raise FrontierError(f"There is no experiment {name!r}. Choose chance or smoothing.")
