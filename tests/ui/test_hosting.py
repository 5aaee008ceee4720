"""Who is taken for the machine's user."""

import pytest

from frontier.ui import hosting

LOCAL = {"Host": "localhost:8501", "Origin": "http://localhost:8501", "User-Agent": "A browser"}
URL = "http://localhost:8501/fit"
USUAL = hosting.PRIVATE_OPTIONS | {"server.address": "127.0.0.1", "server.allowedHosts": []}


@pytest.mark.parametrize("host", ["localhost:8501", "127.0.0.1:9000", "[::1]:8501", "localhost"])
def test_a_browser_on_this_machine(host):
    assert hosting.is_direct({"Host": host, "Origin": f"http://{host}"}, f"http://{host}/fit")


@pytest.mark.parametrize(
    "header",
    ["Forwarded", "X-Forwarded-For", "x-forwarded-proto", "X-Real-Ip", "Via", "Cf-Connecting-Ip"],
)
def test_a_proxy_that_says_so(header):
    assert hosting.is_direct(LOCAL, URL)
    assert not hosting.is_direct(LOCAL | {header: "127.0.0.1"}, URL)


@pytest.mark.parametrize(
    ("headers", "url"),
    [
        pytest.param({}, None, id="nothing known"),
        pytest.param({"Host": "localhost:8501"}, URL, id="the origin was removed"),
        pytest.param(LOCAL, "https://class.example/", id="both were rewritten"),
        pytest.param(LOCAL | {"Origin": "https://class.example"}, URL, id="another site"),
        pytest.param(LOCAL | {"Origin": "http://localhost:3000"}, URL, id="another local app"),
        pytest.param(LOCAL | {"Origin": "http://[x"}, URL, id="no address"),
        pytest.param(
            {"Host": "localhost.example:8501", "Origin": "http://localhost.example:8501"},
            "http://localhost.example:8501/",
            id="a name that points here",
        ),
    ],
)
def test_any_other_request(headers, url):
    assert not hosting.is_direct(headers, url)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("server.address", None),
        ("server.address", "0.0.0.0"),
        ("server.address", "192.0.2.7"),
        ("server.address", "unix://app.sock"),
        ("server.allowedHosts", ["localhost", "class.example"]),
        ("server.enableCORS", False),
        ("server.corsAllowedOrigins", ["https://class.example"]),
        ("browser.serverAddress", "class.example"),
    ],
)
def test_a_server_that_is_set_up_for_others(option, value):
    assert hosting.is_loopback_only(USUAL.get)
    assert not hosting.is_loopback_only((USUAL | {option: value}).get)
