"""The lessons' experiments and worksheet."""

from pathlib import Path

import pandas as pd

from frontier.course import experiments
from frontier.data.populations import resolve
from frontier.notices.errors import FrontierError
from frontier.store import shipped
from frontier.system.atomic import write_bytes


def experiment(
    name: str, *, births: int = 4000, smoothing: float = 0, shrinkage: float = 0, seed: int = 1
) -> pd.DataFrame:
    """A simulation of a population with ``births`` a year, from the shipped fit for males.

    ``chance`` gives how often it holds the frontier by luck alone. ``smoothing`` estimates its
    rates from one year, with that much smoothing and shrinkage. ``forecasts`` is no simulation:
    it gives the default model's forecasts of life expectancy from earlier years.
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
    if name == "forecasts":
        return shipped.past_forecasts().copy()
    if name not in ("chance", "smoothing"):
        raise FrontierError(
            f"There is no experiment {name!r}. Choose chance, smoothing or forecasts."
        )
    return experiments.run(shipped.fit(experiments.FIT), name, births, smoothing, shrinkage, seed)


def worksheet(population: str, out: str | Path, *, sex: str = "female", key: bool = True) -> Path:
    """Write the lessons for one population of ``latest`` as a web page to print.

    With ``key``, the answers follow on pages of their own.
    """
    from frontier.course.materials import Setting, whole_fit
    from frontier.course.worksheet import to_html

    path, fit = Path(out).expanduser(), whole_fit()
    if path.suffix.lower() != ".html":
        raise FrontierError(f"A worksheet is a web page. End {path.name} in .html.")
    code, *others = resolve(population, fit.populations)
    if others:
        raise FrontierError("A worksheet is on one population. Choose one.")
    write_bytes(path, to_html(Setting(code, fit.of_sex(sex).sex), key))
    return path
