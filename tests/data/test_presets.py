import pytest

import frontier
from tests.simulated import world


@pytest.mark.parametrize("command", ["contributions", "record", "fit"])
def test_a_preset_stands_for_the_members_that_the_data_have(cli, command):
    done = cli(command, "--data", "practice", "--populations", "nordic", "--years", "2005-2019")
    assert done.code == 0
    assert "The preset nordic lacks Iceland" in done.err


def test_a_preset_with_no_member_there_is_refused_and_not_offered():
    with pytest.raises(frontier.FrontierError, match=r"or a preset: all\.$"):
        frontier.contributions(world()[0], populations="nordic")


def test_a_population_without_the_years_is_left_out_unless_it_was_named():
    counts = world()[0]
    counts.deaths[2, :, 5:] = counts.exposure[2, :, 5:] = float("nan")
    fit = frontier.fit(counts, populations="all", years="1985-1999", cache=False)
    assert fit.populations == ("A", "B")
    assert "Left out, with no data for 1985-1999: C." in fit.notices
    with pytest.raises(frontier.FrontierError, match="C has no"):
        frontier.fit(counts, populations="A,B,C", years="1985-1999")
