"""A mock of Eurostat and the UN on loopback."""

import gzip
import threading
import time
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.readers.files import eurostat, un

_EUROSTAT = "/eurostat/api/dissemination/sdmx/2.1/data/{}?format=TSV&compressed=true"
_UN = (
    "/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES/"
    "WPP2024_{}BySingleAgeSex_Medium_1950-2023.csv.gz"
)


@cache
def _files():
    geos, places = ["NO", "SE", "DK", "EU27_2020"], {"World": "", "Kenya": "KEN", "Peru": "PER"}
    files = {
        _EUROSTAT.format(name): eurostat(name, geos, range(2000, 2020))
        for name in ("demo_magec", "demo_pjan")
    } | {
        _UN.format(what): un(what, places, [2000, 2001])
        for what in ("Deaths", "PopulationExposure")
    }
    return {path: gzip.compress(file.content) for path, file in files.items()}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        fault, content = self.server.fault, _files().get(self.path)
        if fault == "silent":
            time.sleep(0.5)
            return
        content = {"page": b"<html>Moved</html>", "short": (content or b"")[:500]}.get(
            fault, content
        )
        self.send_response(fault if isinstance(fault, int) else 200 if content else 404)
        self.send_header("Content-Length", str(len(content or b"")))
        self.end_headers()
        self.wfile.write(content[:500] if fault in ("broken", "stalled") else content or b"")
        if fault == "stalled":
            time.sleep(0.5)

    def log_message(self, *args):
        pass


@contextmanager
def mock_site():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.fault, server.url = None, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
