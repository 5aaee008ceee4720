"""Downloading counts from their publishers."""

import os
from typing import get_args

from frontier.api.data import read
from frontier.data.counts import Counts
from frontier.data.populations import NAMES, Populations, UnknownPopulation, resolve
from frontier.notices.errors import FrontierError
from frontier.options.checks import require_choice
from frontier.options.choices import Publisher
from frontier.options.public import public
from frontier.system.progress import Progress, quiet

SOURCES = get_args(Publisher)
_FETCHING_SHARE = 0.8  # of the progress bar; reading takes the rest


def _url(source: str, url: str | None) -> str | None:
    return url or os.environ.get(f"{source.upper()}_URL")


def addresses(source: str) -> list[str]:
    """Return the addresses of Eurostat's or the UN's files, for downloading them by hand."""
    from frontier.readers.open_download import SITES

    return [SITES[source].address_of(file, _url(source, None)) for file in SITES[source].files]


def _download_open_data(
    source: str, populations: Populations, url: str | None, progress: Progress
) -> Counts:
    from frontier.readers import advice, open_download

    site = open_download.SITES[source]
    files = open_download.download(
        site, lambda done, message: progress(_FETCHING_SHARE * done, message), url
    )
    progress(_FETCHING_SHARE, "Reading the files")
    try:
        counts = read(files, populations=populations)
    except UnknownPopulation:
        raise
    except FrontierError as error:
        by_hand = open_download.advice_to_download_by_hand(site, url)
        raise FrontierError(error.message, advice.combine(error.advice, by_hand)) from error
    progress(1.0, "Done")
    return counts


@public
def download(
    populations: Populations = None,
    email: str | None = None,
    password: str | None = None,
    *,
    source: Publisher = "hmd",
    url: str | None = None,
    progress: Progress = quiet,
) -> Counts:
    """Download counts from their publisher. Pass the result to `add_data` to keep it.

    Parameters
    ----------
    populations : str or list of str, optional
        Codes, names or presets. By default, the paper's 19 from the HMD, and every country from
        the other sources.
    email, password : str, optional
        Your account, which only the HMD needs.
    source : {"hmd", "eurostat", "un"}
        The Human Mortality Database, Eurostat, or the estimates of the UN's World Population
        Prospects.
    url : str, optional
        The site's address, if it has moved.
    progress : callable, optional
        Called now and then with the fraction done and a few words.

    Returns
    -------
    Counts
        The deaths and exposures.

    Examples
    --------
    >>> import frontier
    >>> frontier.download("Norway,Sweden", source="eurostat").populations
    ('Norway', 'Sweden')
    """
    from frontier.readers import hmd_download

    require_choice("source", source, SOURCES)
    url = _url(source, url)
    if source != "hmd":
        return _download_open_data(source, populations, url, progress)
    codes = resolve("paper" if populations is None else populations, list(NAMES))
    if email is None or password is None:
        raise FrontierError(
            "The HMD needs your email and password. The sources eurostat and un need no account."
        )
    return read(
        hmd_download.download(codes, email, password, progress, url or hmd_download.HMD_URL)
    )
