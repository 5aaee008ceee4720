"""The lessons' experiments and worksheet."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

import pandas as pd

from frontier.course import experiments
from frontier.data.populations import resolve
from frontier.notices.errors import FrontierError
from frontier.notices.stamps import add_notices, set_contents
from frontier.options import choices
from frontier.options.notices import ignored_option
from frontier.options.public import public
from frontier.store import shipped
from frontier.system.atomic import write_bytes

_OPTIONS = {
    "chance": ("births", "seed"),
    "smoothing": ("births", "smoothing", "shrinkage", "seed"),
    "forecasts": (),
}


@public
def experiment(
    name: choices.Experiment,
    *,
    births: int = 4000,
    smoothing: float = 0,
    shrinkage: float = 0,
    seed: int = 1,
) -> pd.DataFrame:
    """Run one of the lessons' experiments.

    Parameters
    ----------
    name : {"chance", "smoothing", "forecasts"}
        ``chance`` simulates how often a small population holds the frontier by luck alone.
        ``smoothing`` estimates its rates from one simulated year. ``forecasts`` is no simulation:
        it lists the default model's forecasts of life expectancy from earlier years.
    births : int
        The yearly births in the simulated population.
    smoothing : float
        The penalty on bends in the log rates over age.
    shrinkage : float
        The pull towards the other populations' rates.
    seed : int
        The seed of the simulation.

    Returns
    -------
    DataFrame
        For ``chance``, the ``share`` of years that it leads at each age, and its ``fair`` share.
        For ``smoothing``, the ``crude``, estimated and true rates, with the ``error``. For
        ``forecasts``, the median and 90% interval from each ``origin``.

    Examples
    --------
    >>> import frontier
    >>> table = frontier.experiment("chance", births=1000)
    >>> bool(table["share"].mean() > 2 * table["fair"].mean())
    True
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
    if name not in _OPTIONS:
        raise FrontierError(
            f"There is no experiment {name!r}. Choose chance, smoothing or forecasts."
        )
    if name == "forecasts":
        table = shipped.past_forecasts().copy()
    else:
        fit = shipped.fit(experiments.FIT)
        table = experiments.run(fit, name, births, smoothing, shrinkage, seed)
    given = {
        "births": births != 4000,
        "smoothing": smoothing,
        "shrinkage": shrinkage,
        "seed": seed != 1,
    }
    for option, is_given in given.items():
        if is_given and option not in _OPTIONS[name]:
            add_notices(
                table, ignored_option(option, f"The experiment {name} has no such setting.")
            )
    return set_contents(table, f"experiment/{name}", births=births)


@public
def worksheet(
    population: str | Iterable[str],
    out: str | Path,
    *,
    sex: Literal["female", "male"] = "female",
    key: bool = True,
) -> Path:
    """Write the lessons for one population as a web page to print.

    Parameters
    ----------
    population : str
        The code or name of a population in the shipped fit ``latest``.
    out : str or path
        The file to write, ending in ``.html``.
    sex : {"female", "male"}
        The sex that the questions are about.
    key : bool
        Add the answers, on pages of their own.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> import frontier
    >>> frontier.worksheet("Norway", "worksheet.html", key=False).name
    'worksheet.html'
    """
    from frontier.course.materials import Setting, course_fit
    from frontier.course.worksheet import to_html

    path, fit = Path(out).expanduser(), course_fit()
    if path.suffix.lower() != ".html":
        raise FrontierError(f"A worksheet is a web page. End {path.name} in .html.")
    code, *others = resolve(population, fit.populations)
    if others:
        raise FrontierError("A worksheet is on one population. Choose one.")
    write_bytes(path, to_html(Setting(code, fit.of_sex(sex).sex), key))
    return path
