"""Two releases of one population: given together, or one after the other."""

from dataclasses import replace

import pytest

import frontier
from frontier import FrontierError
from frontier.data.counts import TWO_SEXES
from frontier.data.releases import is_newer
from tests.simulated import hmd_text, world

OLD, NEW = "30 Nov 2019", "02 Feb 2021"  # the newer is the first as text


def release(folder, date, years, seed, title="Norway"):
    counts = world(1, years, (0, 100), seed=seed, sexes=TWO_SEXES)[0]
    folder.mkdir(parents=True)
    for quantity in ("Deaths", "Exposures"):
        text = hmd_text(counts, quantity, title=title).replace("01 Jan 2020", date)
        (folder / f"{quantity}_1x1.txt").write_text(text)
    return folder


@pytest.fixture
def old(tmp_path):
    release(tmp_path / "old" / "SWE", OLD, 20, seed=2, title="Sweden")
    return release(tmp_path / "old" / "NOR", OLD, 20, seed=0).parent


@pytest.fixture
def new(tmp_path):
    return release(tmp_path / "new" / "NOR", NEW, 22, seed=1).parent


def norway(data=None):
    return frontier.load_data(data, "NOR").select("NOR").digest()


def test_dates_are_compared_as_dates_and_an_unknown_one_decides_nothing():
    assert is_newer(NEW, OLD) and not is_newer(OLD, NEW) and not is_newer(NEW, NEW)
    assert not any(is_newer(*pair) for pair in [(NEW, None), (None, OLD), (NEW, "soon")])


@pytest.mark.parametrize("order", [1, -1])
def test_given_together_both_are_named_and_one_option_takes_the_newer(order, old, new):
    paths = [old, new][::order]
    with pytest.raises(FrontierError, match=f"Norway is given in two .*{OLD}.*{NEW}.*newest=True"):
        frontier.read(paths)
    counts = frontier.read(paths, newest=True)
    assert norway(counts) == norway(new)
    assert counts.releases == {"NOR": NEW, "SWE": OLD}
    assert f"Norway: the release of {NEW} is taken, and not that of {OLD}." in counts.notices


@pytest.mark.parametrize(
    "command",
    [
        "fit",
        "empirical",
        "contributions",
        "improvement",
        "record",
        "backtest --origins 1995 --horizon 2 --variants li-lee",
        "life-table --populations NOR --years 1999",
    ],
)
def test_the_option_that_the_message_names_works_on_each_command(command, old, new, cli):
    words = [*command.split(), "--data", old, "--data", new]
    assert "--newest" in cli(*words).err
    done = cli(*words, "--newest")
    assert (done.code, f"the release of {NEW} is taken" in done.err) == (0, True), done.err


def test_a_newer_release_added_to_the_library(old, new, home):
    frontier.add_data(old)
    said = f"Norway in the release of {OLD}, to 1999, and you gave the release of {NEW}, to 2001"
    with pytest.raises(FrontierError, match=f"{said}.*replace=True"):
        frontier.add_data(new)
    assert norway() == norway(old)
    outcomes = frontier.add_data([old, new], newest=True).set_index("population")["outcome"]
    assert outcomes.to_dict() == {"NOR": "replaced", "SWE": "unchanged"}
    assert norway() == norway(new)
    assert frontier.list_data()["release"].tolist() == [NEW, OLD]
    assert len(list((home / "library" / "replaced").iterdir())) == 1


def test_an_older_release_does_not_replace_a_newer_unasked(old, new):
    frontier.add_data(new)
    with pytest.raises(FrontierError, match="Keep the newer and add the rest"):
        frontier.add_data(old)
    outcomes = frontier.add_data(old, newest=True).set_index("population")["outcome"]
    assert outcomes.to_dict() == {"NOR": "kept", "SWE": "added"}
    assert norway() == norway(new)


def test_a_library_that_recorded_no_dates_takes_the_release_with_later_years(old, new):
    frontier.add_data(replace(frontier.read(old), releases={}))
    with pytest.raises(FrontierError, match=r"in an undated release, to 1999.*take the newer"):
        frontier.add_data(new)
    frontier.add_data(new, newest=True)
    assert norway() == norway(new)


def test_other_counts_of_the_same_date_are_no_newer_release(old, tmp_path):
    other = release(tmp_path / "other" / "NOR", OLD, 22, seed=1)
    with pytest.raises(FrontierError, match="a duplicate of a cell"):
        frontier.read([old, other], newest=True)
    frontier.add_data(old)
    with pytest.raises(FrontierError, match="already holds other counts"):
        frontier.add_data(other, newest=True)


def test_the_real_releases(shared, newer):
    paths = [shared / "hmd", shared / "hmd-2025"]
    with pytest.raises(FrontierError, match="Norway is given in two releases"):
        frontier.read(paths, populations="NOR")
    assert norway(frontier.read(paths, populations="NOR", newest=True)) == norway(newer)
