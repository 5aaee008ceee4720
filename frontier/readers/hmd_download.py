"""Fetch deaths and exposures from the HMD with the user's own account."""

import re
from collections.abc import Sequence
from html.parser import HTMLParser
from urllib.parse import urlsplit

import requests

from frontier.data import limits
from frontier.notices.errors import FrontierError
from frontier.readers import advice
from frontier.readers.containers import Upload
from frontier.system.progress import Progress

HMD_URL = "https://www.mortality.org"
TIMEOUT = (10.0, 60.0)  # seconds to connect, and between bytes
_CHUNK_BYTES = 65_536
_FILES = ("Deaths_1x1.txt", "Exposures_1x1.txt")
_TOKEN = "__RequestVerificationToken"
_BY_HAND = advice.sentence("Download the files in a browser, and", advice.ADD_FILES)


def is_local(url: str) -> bool:
    """Return whether the address is on this machine, and so must be reached without a proxy."""
    try:
        return urlsplit(url).hostname in ("127.0.0.1", "localhost", "::1")
    except ValueError as error:
        raise FrontierError(f"{url} is not a web address.") from error


class _Form(HTMLParser):
    def __init__(self, page: bytes) -> None:
        super().__init__()
        self.fields: dict[str, str] = {}
        self.feed(page.decode(errors="replace"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "input" and (name := dict(attrs).get("name")):
            self.fields[name] = dict(attrs).get("value") or ""


class _Site(requests.Session):
    def __init__(self, url: str) -> None:
        super().__init__()
        self.url = url.rstrip("/")
        is_this_machine, parts = is_local(self.url), urlsplit(self.url)
        if parts.scheme != "https" and not (is_this_machine and parts.scheme == "http"):
            raise FrontierError(f"A password is only sent over https, and {url} is not.")
        self.trust_env = not is_this_machine

    def get_redirect_target(self, resp: requests.Response) -> str | None:
        """Refuse a redirect to another site, which could carry the password there."""
        target = super().get_redirect_target(resp)
        other, site = urlsplit(target or ""), urlsplit(self.url)
        if other.netloc and (other.scheme, other.netloc) != (site.scheme, site.netloc):
            raise FrontierError("The HMD's page has moved to another site.", _BY_HAND)
        return target

    def fetch(self, path: str, form: dict[str, str] | None = None) -> tuple[int, bytes]:
        method = "POST" if form else "GET"
        content = bytearray()
        try:
            with self.request(
                method, self.url + path, data=form, timeout=TIMEOUT, stream=True
            ) as reply:
                for chunk in reply.iter_content(_CHUNK_BYTES):
                    content += chunk
                    limits.check(len(content), limits.MAX_FILE_BYTES, "The reply has over {} bytes")
        # The original errors are not chained, because their request holds the password.
        except requests.Timeout:
            raise FrontierError(f"{self.url} did not answer in time. Try again later.") from None
        except requests.RequestException:
            raise FrontierError(
                f"Cannot reach {self.url}, or the connection broke. Check your network."
            ) from None
        if reply.status_code >= 500 or reply.status_code == 429:
            raise FrontierError(f"The HMD's server failed (HTTP {reply.status_code}). Try later.")
        return reply.status_code, bytes(content)

    def log_in(self, email: str, password: str) -> None:
        status, page = self.fetch("/Account/Login")
        token = _Form(page).fields.get(_TOKEN)
        if status != 200 or not token:
            raise FrontierError("The HMD's login page has moved or changed.", _BY_HAND)
        form = {"Email": email, "Password": password, _TOKEN: token}
        status, page = self.fetch("/Account/Login", form)
        if status in (401, 403) or "Password" in _Form(page).fields:
            raise FrontierError("The HMD refused the login: wrong email or password.")
        if status != 200:
            raise FrontierError("The HMD's login page has moved or changed.", _BY_HAND)


def download(
    codes: Sequence[str],
    email: str,
    password: str,
    progress: Progress,
    url: str = HMD_URL,
) -> list[Upload]:
    """Return each population's two files. The password is used once, and never stored."""
    files: list[Upload] = []
    with _Site(url) as site:
        progress(0.0, "Logging in")
        site.log_in(email, password)
        for code in codes:
            for name in _FILES:
                progress(len(files) / (len(_FILES) * len(codes)), f"{code}: {name}")
                status, content = site.fetch(f"/File/GetDocument/hmd.v6/{code}/STATS/{name}")
                is_page = re.match(rb"(\xef\xbb\xbf)?\s*<", content)
                if status in (401, 403) or (is_page and "Password" in _Form(content).fields):
                    raise FrontierError("The HMD refused the login: wrong email or password.")
                if status != 200 or is_page:
                    raise FrontierError(f"The HMD's {name} for {code} has moved.", _BY_HAND)
                files.append(Upload(f"{code}.{name}", content))
    progress(1.0, "Downloaded")
    return files
