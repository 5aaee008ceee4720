"""Checks that a server, and a request to it, can be reached only by the machine's own user."""

from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import urlsplit

LOOPBACK = ("127.0.0.1", "localhost", "::1")

PRIVATE_OPTIONS: dict[str, Any] = {
    # This stops DNS rebinding: a site can point its name at this machine, but cannot use these.
    "server.allowedHosts": list(LOOPBACK),
    "server.enableCORS": True,
    "server.corsAllowedOrigins": [],
    "browser.serverAddress": "localhost",
}
"""Streamlit's options for a server that accepts only the machine's own user."""

# Prefixes of the headers that proxies and tunnels add. A browser sends none of them.
_PROXY_HEADERS = ("forwarded", "via", "x-", "cf-", "true-client-ip", "tailscale-")


def is_loopback_only(option: Callable[[str], Any]) -> bool:
    """Return whether Streamlit's options admit only loopback addresses.

    The options that admit other host names are set only for a server behind a proxy.
    """
    names = [option("server.address"), option("browser.serverAddress")]
    return (
        all(name in LOOPBACK for name in [*names, *option("server.allowedHosts")])
        and option("server.enableCORS")
        and not option("server.corsAllowedOrigins")
    )


def is_direct(headers: Mapping[str, str], url: str | None) -> bool:
    """Return whether a browser connected straight to loopback. ``url`` is its address bar's."""
    sent = {name.lower(): value for name, value in headers.items()}
    if any(name.startswith(_PROXY_HEADERS) for name in sent):
        return False
    try:
        origin, shown = urlsplit(sent.get("origin", "")), urlsplit(url or "")
    except ValueError:
        return False
    return origin.hostname in LOOPBACK and origin.netloc == shown.netloc == sent.get("host")
