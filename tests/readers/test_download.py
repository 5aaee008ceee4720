"""Against a mock of the HMD on loopback."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pytest

import frontier
from frontier import FrontierError
from frontier.readers import hmd_download
from tests.simulated import hmd_text, world

COUNTS = world(1, 3, (0, 6), sexes=("female", "male"), size=3e7)[0]
PASSWORD = "correct horse"
FORM = (
    '<html><form><input name="__RequestVerificationToken" type="hidden" value="t0k"><input '
    'name="Password"></form>'
)


class Hmd(BaseHTTPRequestHandler):
    def reply(self, text, status=200, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(text.encode())

    def do_GET(self):
        fault = self.server.fault
        if fault == "slow":
            time.sleep(0.5)
        elif self.path == "/Account/Login":
            self.reply(
                "Gone" if fault == "login moved" else FORM,
                404 if fault == "login moved" else 200,
                Set_Cookie="form=1; Path=/",
            )
        elif "user=1" not in self.headers.get("Cookie", ""):
            self.reply(FORM)
        elif self.path.startswith("/File/GetDocument/hmd.v6/SWE/STATS/") and fault != "file moved":
            self.reply(hmd_text(COUNTS, self.path.split("/")[-1].split("_")[0]))
        else:
            self.reply("<html>Welcome</html>")

    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        expected = {
            "Email": ["me@example.org"],
            "Password": [PASSWORD],
            "__RequestVerificationToken": ["t0k"],
        }
        if self.server.fault == "elsewhere":
            self.reply(
                "", 307, Location=f"http://localhost:{self.server.server_port}/Account/Login"
            )
        elif form == expected and "form=1" in self.headers["Cookie"]:
            self.reply("", 302, Location="/", Set_Cookie="user=1; Path=/")
        else:
            self.reply(FORM)

    def log_message(self, *args):
        pass


@pytest.fixture
def site():
    with ThreadingHTTPServer(("127.0.0.1", 0), Hmd) as server:
        server.fault, server.url = None, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_the_command_stores_the_counts_and_not_the_password(site, cli, monkeypatch, home):
    monkeypatch.setenv("HMD_PASSWORD", PASSWORD)
    done = cli(
        "data",
        "download",
        "--populations",
        "Sweden",
        "--email",
        "me@example.org",
        "--url",
        site.url,
    )
    assert done.code == 0
    assert (frontier.load_data(populations="SWE").deaths[:, :2] == COUNTS.deaths).all()
    files = b"".join(path.read_bytes() for path in home.rglob("*") if path.is_file())
    assert PASSWORD not in done.out + done.err + files.decode("latin-1")


@pytest.mark.parametrize(
    ("fault", "password", "said"),
    [
        (None, "wrong", "wrong email or password"),
        ("login moved", PASSWORD, "login page has moved"),
        ("file moved", PASSWORD, "Deaths_1x1.txt for SWE has moved"),
        ("elsewhere", PASSWORD, "moved to another site"),
        ("slow", PASSWORD, "did not answer in time"),
    ],
)
def test_failures_are_told_apart(site, fault, password, said, monkeypatch):
    site.fault = fault
    if fault == "slow":
        monkeypatch.setattr(hmd_download, "TIMEOUT", (1, 0.1))
    with pytest.raises(FrontierError, match=said):
        frontier.download("SWE", "me@example.org", password, url=site.url)


def test_no_network(site):
    site.shutdown()
    site.server_close()
    with pytest.raises(FrontierError, match="Check your network"):
        frontier.download("SWE", "me@example.org", PASSWORD, url=site.url)
