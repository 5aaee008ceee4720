"""frontier app"""

import os
import socket
import webbrowser
from contextlib import suppress
from typing import Annotated

import typer

from frontier.cli.output import print_notices
from frontier.notices.errors import FrontierError
from frontier.ui.hosting import LOOPBACK

_USUAL_PORTS = range(8501, 8521)
# The addresses that listen on every interface, each with the loopback address that reaches it.
_WILDCARD_HOSTS = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_CONNECT_SECONDS = 0.2


def _is_in_use(host: str, port: int) -> bool:
    with suppress(OSError), socket.create_connection((host, port), _CONNECT_SECONDS):
        return True
    return False


def _free_port(host: str, wanted: int | None) -> int:
    for port in [wanted] if wanted else _USUAL_PORTS:
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            socket.create_server((host, port), family=family).close()
        except OSError as error:
            problem = error.strerror
        else:
            # On Windows and macOS, binding can succeed although the port is in use, if one server
            # listens on a single address and the other on all of them.
            if not _is_in_use(_WILDCARD_HOSTS.get(host, host), port):
                return port
            problem = "Another program answers there"
    raise FrontierError(
        f"Cannot listen on {host}, port {port}: {problem}. Try another --port or --host."
    )


def app(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: 8501, or the next free port.")
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 serves your whole network.")
    ] = "127.0.0.1",
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Do not open a browser.")
    ] = False,
    classroom: Annotated[
        bool,
        typer.Option(
            "--classroom", help="Keep each visitor's work private, and your library read-only."
        ),
    ] = False,
) -> None:
    """Open the app."""
    port = _free_port(host, port)
    if host not in LOOPBACK and not classroom:
        classroom = True
        print_notices(["Other machines can reach this address, so classroom mode is on."])
    address = _WILDCARD_HOSTS.get(host, host)
    url = f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"
    notice = f"Frontier is at {url} (Ctrl+C stops it)."
    if host in _WILDCARD_HOSTS:
        notice += f" Visitors use http://{socket.gethostname()}:{port}, or this machine's address."
    print_notices([notice])
    # Many visitors at once do better with a thread each than with threaded BLAS.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from frontier.ui.server import serve

    def open_browser() -> None:
        if not no_browser:
            webbrowser.open(url)

    serve(host, port, classroom, on_ready=open_browser)


def register(group: typer.Typer) -> None:
    group.command()(app)
