"""Fetch deaths and populations from Eurostat or the UN, which need no account."""

import io
import re
import time
from typing import NamedTuple

import requests

from frontier.data import limits
from frontier.notices.advice import Advice
from frontier.notices.errors import FrontierError
from frontier.readers import advice
from frontier.readers.containers import Upload
from frontier.readers.hmd_download import TIMEOUT, is_local
from frontier.readers.publishers import eurostat
from frontier.system.progress import Progress

LONGEST_SECONDS = 3600  # the time allowed for one file, even if bytes keep arriving
_CHUNK_BYTES = 65_536


class File(NamedTuple):
    """A file to download.

    ``address`` is relative to the site's folder. ``megabytes`` is the expected size, which the
    progress bar uses if the site does not send the length.
    """

    name: str
    address: str
    megabytes: float


class Site(NamedTuple):
    publisher: str
    host: str
    folder: str
    files: tuple[File, ...]

    def address_of(self, file: File, url: str | None = None) -> str:
        """Return the file's full address.

        A ``url`` replaces the host, and also the folder if it has a path of its own.
        """
        url = (url or self.host).rstrip("/")
        has_path = "/" in url.split("//")[-1]
        return f"{url}{'' if has_path else self.folder}/{file.address}"


def _un_file(what: str, megabytes: float) -> File:
    name = f"WPP2024_{what}BySingleAgeSex_Medium_1950-2023.csv.gz"
    return File(name, name, megabytes)


SITES = {
    "eurostat": Site(
        "Eurostat",
        "https://ec.europa.eu",
        "/eurostat/api/dissemination/sdmx/2.1/data",
        tuple(
            File(f"{name}.tsv.gz", f"{name}?format=TSV&compressed=true", 2)
            for name in eurostat.DATASETS
        ),
    ),
    "un": Site(
        "The UN",
        "https://population.un.org",
        "/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES",
        (_un_file("Deaths", 45), _un_file("PopulationExposure", 60)),
    ),
}


class _Failure(Exception):
    """A failed download. Its text completes a sentence that starts with the publisher's name."""


def advice_to_download_by_hand(site: Site, url: str | None) -> Advice:
    addresses = " and ".join(site.address_of(file, url) for file in site.files)
    return advice.sentence(f"Download {addresses} in a browser, and", advice.ADD_FILES)


def _is_timeout(error: BaseException | None) -> bool:
    """Return whether a time-out caused this error.

    Once the body is arriving, requests raises a ConnectionError, and only its causes tell.
    """
    while error is not None:
        if isinstance(error, requests.Timeout | TimeoutError):
            return True
        error = error.__cause__ or error.__context__
    return False


def _read_body(reply: requests.Response, file: File, progress: Progress) -> bytes:
    length = reply.headers.get("Content-Length", "")
    expected = int(length) if length.isdecimal() else file.megabytes * 1e6
    content, deadline = io.BytesIO(), time.monotonic() + LONGEST_SECONDS
    for chunk in reply.iter_content(_CHUNK_BYTES):
        content.write(chunk)
        size = content.tell()
        limits.check(size, limits.MAX_BINARY_BYTES, f"{file.name} has over {{}} bytes")
        if time.monotonic() > deadline:
            raise requests.Timeout
        progress(size / max(expected, size), f"Downloading {file.name}: {size / 1e6:.0f} MB")
    return content.getvalue()


def _fetch(address: str, file: File, progress: Progress) -> Upload:
    try:
        with requests.Session() as session:
            session.trust_env = not is_local(address)
            with session.get(address, timeout=TIMEOUT, stream=True) as reply:
                if reply.status_code != 200:
                    raise _Failure(f"did not send {file.name} (HTTP {reply.status_code})")
                content = _read_body(reply, file, progress)
    except requests.RequestException as error:
        if _is_timeout(error):
            raise _Failure("did not answer in time") from error
        raise _Failure("cannot be reached, or the connection broke") from error
    if re.match(rb"(\xef\xbb\xbf)?\s*(<|\{|$)", content):
        raise _Failure(f"sent a page or a message in place of {file.name}")
    return Upload(file.name, content)


def download(site: Site, progress: Progress, url: str | None = None) -> list[Upload]:
    """Return the site's two files, which hold the deaths and the populations of every country."""
    files: list[Upload] = []

    def overall_progress(done: float, message: str) -> None:
        progress((len(files) + done) / len(site.files), message)

    try:
        for file in site.files:
            overall_progress(0.0, f"Asking for {file.name}")
            files.append(_fetch(site.address_of(file, url), file, overall_progress))
    except _Failure as failure:
        by_hand = advice_to_download_by_hand(site, url)
        raise FrontierError(f"{site.publisher} {failure}.", by_hand) from failure
    return files
