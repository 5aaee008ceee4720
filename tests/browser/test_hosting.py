"""Real servers, asked directly and as a proxy or another site's page would ask them."""

import http.client
import select
import signal
import socket
import socketserver
import sys
import threading
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

from benchmarks.driver import PYTHON, STREAMLIT, served
from tests.browser.steps import expect
from tests.waiting import has_ended

pytestmark = [pytest.mark.browser, pytest.mark.slow]

APP = Path(__file__).parents[2] / "app.py"
EVERY_TAB = ["Upload", "From a path", "Download, no account", "Download from the HMD", "Library"]


def handshake(url, host, origin):
    with closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=30)) as connection:
        headers = {
            "Host": host,
            "Origin": origin,
            "Connection": "Upgrade",
            "Upgrade": "websocket",
            "Sec-WebSocket-Version": "13",
            "Sec-WebSocket-Key": "A" * 22 + "==",
        }
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


@contextmanager
def proxy(url, header):
    """It passes everything on as it is, but for one more header on the WebSocket's request."""

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            line = b"GET /_stcore/stream HTTP/1.1\r\n"
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)) as server:
                while True:
                    source = select.select([self.request, server], [], [])[0][0]
                    if not (data := source.recv(2**16)):
                        return
                    if source is server:
                        self.request.sendall(data)
                    else:
                        server.sendall(data.replace(line, line + header + b"\r\n"))

    port = urlsplit(url).port
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads = True
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{relay.server_address[1]}"
        finally:
            relay.shutdown()


def test_the_private_app_takes_only_its_own_names(warm_server):
    url = warm_server.url
    port = urlsplit(url).port
    for name in ("127.0.0.1", "localhost", "[::1]"):
        assert handshake(url, f"{name}:{port}", f"http://{name}:{port}") == 101
    assert handshake(url, f"rebound.example:{port}", f"http://rebound.example:{port}") == 403
    assert handshake(url, f"127.0.0.1:{port}", "https://elsewhere.example") == 403


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_streamlit_run_tells_visitors_from_the_user(new_visitor, home, tmp_path, monkeypatch):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.chdir(tmp_path)
    with served(home, program=(*PYTHON, "streamlit", "run", str(APP), *STREAMLIT)) as server:
        expect(new_visitor(server.url, "data").get_by_role("tab")).to_have_text(EVERY_TAB)
        with proxy(server.url, b"X-Forwarded-For: 127.0.0.1") as url:
            forwarded = new_visitor(url, "data")
            expect(forwarded.get_by_role("tab")).to_have_text(["Upload", "Library"])
            expect(forwarded.get_by_text("50MB per file")).to_be_visible()

        # Chromium takes any name under localhost to loopback.
        by_name = new_visitor(server.url.replace("127.0.0.1", "class.localhost"), "fit?method=nuts")
        by_name.get_by_role("button", name="Start the fit").click()
        expect(by_name.get_by_role("progressbar")).to_be_visible()
        assert list(temporary.glob("frontier-*/jobs/*/request.json")) and not home.exists()

        process = psutil.Process(server.pid)
        (worker,) = process.children()
        process.send_signal(signal.SIGINT)
        process.wait(60)
        assert has_ended(worker) and not list(temporary.glob("frontier-*"))
