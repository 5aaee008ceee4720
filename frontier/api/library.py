"""Keeping counts in the user's library."""

from collections.abc import Iterable, Sequence

import pandas as pd

from frontier.api.data import PRACTICE, is_keyword, load_data, read
from frontier.data.counts import Counts
from frontier.data.populations import name_of
from frontier.notices.stamps import set_contents, stamp
from frontier.options.public import public
from frontier.readers.read import Input
from frontier.store.library import EMPTY, Library


@public
def add_data(
    data: Counts | Input | Sequence[Input], *, replace: bool = False, newest: bool = False
) -> pd.DataFrame:
    """Store counts in your library, which the other functions use when they are given no data.

    Either every population is stored, or none is. Counts that disagree with stored ones are
    refused.

    Parameters
    ----------
    data : Counts, path, DataFrame or list
        Counts, or anything that `read` takes. Simulated counts are refused.
    replace : bool
        Replace a stored population whose counts differ.
    newest : bool
        Keep each population in the newest release that is given or already stored.

    Returns
    -------
    DataFrame
        Each ``population`` and its ``outcome``: added, extended, replaced, kept or unchanged.

    Examples
    --------
    >>> import frontier
    >>> import pandas as pd
    >>> rows = pd.DataFrame(
    ...     {"year": 2020, "age": [70, 71], "deaths": [21, 24], "exposure": [1000, 980]}
    ... )
    >>> counts = frontier.read(rows, name="Example", sex="female")
    >>> frontier.add_data(counts)
      population outcome
    0    Example   added
    >>> frontier.remove_data("Example")
    ('Example',)
    """
    if isinstance(data, Counts):
        counts = data
    elif is_keyword(data, PRACTICE):
        counts = load_data(data)  # the library will refuse these, with its own message
    else:
        counts = read(data, newest=newest)
    outcomes = Library().add(counts, replace, newest)
    table = pd.DataFrame({"population": list(outcomes), "outcome": list(outcomes.values())})
    table = stamp(table, source=counts.source, simulated=False, notices=counts.notices)
    return set_contents(table, "library")


@public
def list_data() -> pd.DataFrame:
    """List the populations in your library.

    Returns
    -------
    DataFrame
        A row for each population, with its sexes, years, ages, source and release.

    Examples
    --------
    >>> import frontier
    >>> list(frontier.list_data().columns)
    ['population', 'name', 'sexes', 'years', 'ages', 'source', 'release']
    """
    entries, notices = Library().entries()
    rows = [
        (
            code,
            name_of(code),
            " ".join(about["sexes"]),
            about["years"],
            about["ages"],
            about["sources"][0],
            about["releases"].get(code, ""),
        )
        for code, about in entries.items()
    ]
    columns = ["population", "name", "sexes", "years", "ages", "source", "release"]
    table = pd.DataFrame(rows, columns=columns)
    if not rows:
        notices.append(EMPTY)
    return set_contents(stamp(table, source="", simulated=False, notices=notices), "library")


@public
def remove_data(populations: str | Iterable[str]) -> tuple[str, ...]:
    """Remove populations from your library.

    Parameters
    ----------
    populations : str or list of str
        Their codes, names or presets.

    Returns
    -------
    tuple of str
        The codes of the populations that were removed.

    Examples
    --------
    >>> import frontier
    >>> import pandas as pd
    >>> rows = pd.DataFrame(
    ...     {"year": 2020, "age": [70, 71], "deaths": [21, 24], "exposure": [1000, 980]}
    ... )
    >>> counts = frontier.read(rows, name="Example", sex="female")
    >>> added = frontier.add_data(counts)
    >>> frontier.remove_data("example")
    ('Example',)
    """
    return Library().remove(populations)
