"""Names for fits."""

import json

import pytest

import frontier
from frontier import FrontierError
from tests.simulated import world


def names(cli):
    return cli("cache", "list").table()["name"].dropna().tolist()


def test_a_name_serves_wherever_a_fit_does(cli):
    asked = "--data", "practice", "--populations", "NOR,SWE", "--ages", "60-89"
    assert cli("fit", *asked, "--name", "=Nordic  pair").code == 0
    assert names(cli) == ["'=Nordic pair"]
    assert cli("table", "=Nordic pair", "annuity").code == 0
    assert cli("cache", "name", "=Nordic pair", "base").code == 0
    assert names(cli) == ["base"]
    assert set(cli("compare", "base").table()["fit"]) == {"base"}


def test_a_name_moves_and_no_fit_is_lost(cli):
    frontier.fit(world()[0], name="mine")
    frontier.name_fit(frontier.fit(world()[0], variant="li-lee", cache=False), "mine")
    assert frontier.load_fit("mine").settings.variant == "li-lee"
    assert (len(cli("cache", "list").table()), names(cli)) == (2, ["mine"])


def test_the_name_of_a_removed_fit_is_free(home):
    frontier.fit(world()[0], name="mine")
    next((home / "fits").glob("*.nc")).unlink()
    with pytest.raises(FrontierError, match="There is no fit mine"):
        frontier.load_fit("mine")


@pytest.mark.parametrize("name", ["", " ", "x" * 61, "a\0b", "latest"])
def test_a_bad_name_is_refused_before_the_fit(name, home):
    with pytest.raises(FrontierError, match=r"printable|shipped fit"):
        frontier.fit(world()[0], name=name)
    assert not list(home.rglob("*.nc"))


@pytest.mark.parametrize(
    ("text", "message"),
    [("{", "are damaged"), (json.dumps({"format_version": 2}), "a newer Frontier")],
)
def test_a_file_of_names_that_cannot_be_read_is_kept(text, message, home, cli):
    frontier.fit(world()[0], name="mine")
    (path := home / "fits" / "names.json").write_text(text)
    with pytest.raises(FrontierError, match=message):
        frontier.fit(world()[0], name="other")
    listed = cli("cache", "list")
    assert (path.read_text(), len(listed.table())) == (text, 1)
    assert message in listed.err
