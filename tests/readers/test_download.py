"""Against a mock of the HMD on loopback."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pytest

import frontier
from frontier import FrontierError
from frontier.data import limits
from frontier.readers import hmd_download
from tests.simulated import hmd_text, world

COUNTS = world(1, 3, (0, 6), sexes=("female", "male"), size=3e7)[0]
PASSWORD = "correct horse"
FORM = (
    '<html><form><input name="__RequestVerificationToken" type="hidden" value="t0k"><input '
    'name="Password"></form>'
)
# What the login page, the answer to the login, or a file is replaced by: its text and status.
FAULTS = {
    "login gone": {"page": (FORM, 404)},
    "login changed": {"page": ("<html>Welcome</html>", 200)},
    "login forbidden": {"answer": ("No", 403)},
    "answer gone": {"answer": ("Gone", 404)},
    "server down": {"page": ("Sorry", 503)},
    "too many": {"page": ("Wait", 429)},
    "file forbidden": {"file": ("No", 403)},
    "logged out": {"file": (FORM, 200)},
    "file gone": {"file": ("Gone", 404)},
    "file moved": {"file": ("<html>Welcome</html>", 200)},
}


class Hmd(BaseHTTPRequestHandler):
    def reply(self, text, status=200, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(text.encode())

    def do_GET(self):
        fault = self.server.fault
        self.server.requests.append(self.path)
        fault_here = FAULTS.get(fault, {}).get("page" if self.path == "/Account/Login" else "file")
        if fault == "slow":
            time.sleep(0.5)
        elif fault_here and self.path != "/":
            self.reply(*fault_here)
        elif self.path == "/Account/Login":
            self.reply(FORM, Set_Cookie="form=1; Path=/")
        elif "user=1" not in self.headers.get("Cookie", ""):
            self.reply(FORM)
        elif self.path.startswith("/File/GetDocument/hmd.v6/SWE/STATS/"):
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
        if answer := FAULTS.get(self.server.fault, {}).get("answer"):
            self.reply(*answer)
        elif self.server.fault == "elsewhere":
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
        server.requests = []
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
    ("fault", "said"),
    [
        ("login gone", "login page has moved"),
        ("login changed", "login page has moved"),
        ("answer gone", "login page has moved"),
        ("login forbidden", "wrong email or password"),
        ("file forbidden", "wrong email or password"),
        ("logged out", "wrong email or password"),
        ("server down", "HTTP 503"),
        ("too many", "HTTP 429"),
        ("file gone", "Deaths_1x1.txt for SWE has moved"),
        ("file moved", "Deaths_1x1.txt for SWE has moved"),
        ("elsewhere", "moved to another site"),
        ("slow", "did not answer in time"),
    ],
)
def test_failures_are_told_apart(site, fault, said, monkeypatch):
    site.fault = fault
    if fault == "slow":
        monkeypatch.setattr(hmd_download, "TIMEOUT", (1, 0.1))
    with pytest.raises(FrontierError, match=said):
        frontier.download("SWE", "me@example.org", PASSWORD, url=site.url)


def test_after_a_wrong_password_no_file_is_asked_for(site):
    with pytest.raises(FrontierError, match="wrong email or password"):
        frontier.download("SWE", "me@example.org", "wrong", url=site.url)
    assert site.requests == ["/Account/Login"]


def test_a_password_is_not_sent_in_the_clear(site):
    # The mock's own address, in a spelling that is not known to be this machine's.
    url = site.url.replace("127.0.0.1", "127.1")
    with pytest.raises(FrontierError, match="only sent over https"):
        frontier.download("SWE", "me@example.org", PASSWORD, url=url)
    assert site.requests == []


def test_an_endless_reply_is_cut_off(site, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 500)
    with pytest.raises(FrontierError, match="The reply has over"):
        frontier.download("SWE", "me@example.org", PASSWORD, url=site.url)


def test_a_script_is_not_asked_for_a_password(site, cli, monkeypatch):
    monkeypatch.delenv("HMD_PASSWORD", raising=False)
    done = cli("data", "download", "--email", "me@example.org", "--url", site.url)
    assert (done.code, "Set HMD_EMAIL and HMD_PASSWORD" in done.err) == (2, True)


def test_no_network(site):
    site.shutdown()
    site.server_close()
    with pytest.raises(FrontierError, match="Check your network"):
        frontier.download("SWE", "me@example.org", PASSWORD, url=site.url)
