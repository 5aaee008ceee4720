"""Against a mock of Eurostat and the UN on loopback."""

import pytest

import frontier
from frontier import FrontierError
from frontier.data import limits
from frontier.readers import open_download
from tests.readers.files import DEATHS
from tests.readers.mock_site import mock_site


@pytest.fixture
def site():
    with mock_site() as server:
        yield server


@pytest.mark.parametrize(
    ("source", "options", "names"),
    [
        ("eurostat", [], ["Norway", "Sweden", "Denmark"]),
        ("eurostat", ["--populations", "SE,Norway"], ["Sweden", "Norway"]),
        ("un", [], ["Kenya", "Peru"]),
        ("un", ["--populations", "PER"], ["Peru"]),
    ],
)
def test_no_account_is_needed(site, cli, source, options, names):
    done = cli("data", "download", "--source", source, "--url", site.url, *options)
    assert done.table()["population"].tolist() == names
    assert frontier.load_data().deaths[0, 0, 0] == pytest.approx(DEATHS)


def test_progress_only_rises(site):
    steps = []
    frontier.download(source="un", url=site.url, progress=lambda done, _: steps.append(done))
    assert steps == sorted(steps) and (steps[0], steps[-1]) == (0, 1) and len(set(steps)) > 3


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (404, "HTTP 404"),
        (503, "HTTP 503"),
        ("page", "sent a page"),
        ("short", "damaged or truncated"),
        ("broken", "the connection broke"),
        ("silent", "did not answer in time"),
        ("stalled", "did not answer in time"),
    ],
)
def test_a_failure_gives_the_addresses(site, fault, message, monkeypatch, cli):
    site.fault = fault
    if "in time" in message:
        monkeypatch.setattr(open_download, "TIMEOUT", (1, 0.1))
    done = cli("data", "download", "--source", "eurostat", "--url", site.url)
    assert (done.code, message in done.err) == (2, True)
    assert f"{site.url}/eurostat/api/dissemination/sdmx/2.1/data/demo_pjan?format=TSV" in done.err
    assert frontier.list_data().empty


def test_a_download_has_limits(site, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(FrontierError, match="in time"):
        patch.setattr(open_download, "LONGEST_SECONDS", -1)
        frontier.download(source="un", url=site.url)
    monkeypatch.setattr(limits, "MAX_BINARY_BYTES", 500)
    with pytest.raises(FrontierError, match=r"csv.gz has over"):
        frontier.download(source="un", url=site.url)


def test_wrong_choices(site):
    with pytest.raises(FrontierError, match=r"no population Narnia. Choose from Kenya, Peru[^/]*$"):
        frontier.download("Narnia", source="un", url=site.url)
    with pytest.raises(FrontierError, match="no source 'who'"):
        frontier.download(source="who", url=site.url)
    with pytest.raises(FrontierError, match="needs your email and password"):
        frontier.download(url=site.url)
