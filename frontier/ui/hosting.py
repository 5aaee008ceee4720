"""Whether a server, and a request to it, can only be those of the machine's own user."""

from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import urlsplit

LOOPBACK = ("127.0.0.1", "localhost", "::1")

PRIVATE_OPTIONS: dict[str, Any] = {
    # A web page can point its own name at this machine, but cannot call itself one of these.
    "server.allowedHosts": list(LOOPBACK),
    "server.enableCORS": True,
    "server.corsAllowedOrigins": [],
    "browser.serverAddress": "localhost",
}
"""Streamlit's, for a server that takes no one else."""

# The starts of headers that proxies and tunnels add. A browser sends none of them.
_OF_A_PROXY = ("forwarded", "via", "x-", "cf-", "true-client-ip", "tailscale-")


def serves_loopback_alone(option: Callable[[str], Any]) -> bool:
    """By Streamlit's options. Those that let other names in are only set for a proxy."""
    names = [option("server.address"), option("browser.serverAddress")]
    return (
        all(name in LOOPBACK for name in [*names, *option("server.allowedHosts")])
        and option("server.enableCORS")
        and not option("server.corsAllowedOrigins")
    )


def is_direct(headers: Mapping[str, str], url: str | None) -> bool:
    """Whether a browser asked loopback itself. ``url`` is what its address bar shows."""
    sent = {name.lower(): value for name, value in headers.items()}
    if any(name.startswith(_OF_A_PROXY) for name in sent):
        return False
    try:
        origin, shown = urlsplit(sent.get("origin", "")), urlsplit(url or "")
    except ValueError:
        return False
    return origin.hostname in LOOPBACK and origin.netloc == shown.netloc == sent.get("host")
