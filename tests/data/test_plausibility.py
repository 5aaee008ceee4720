"""Counts that do not look like human mortality get a warning, and real ones get none."""

from dataclasses import replace

import numpy as np
import pytest

import frontier
from frontier.data.combine import with_totals
from frontier.data.plausibility import doubts_about
from tests.simulated import world

COUNTS = world(1, sexes=("female", "male"))[0]
LATER = (COUNTS.years >= 1990)[:, None]
TOTALS = with_totals(COUNTS)


def scaled(deaths=1.0, exposure=1.0, counts=COUNTS):
    return replace(counts, deaths=counts.deaths * deaths, exposure=counts.exposure * exposure)


@pytest.mark.parametrize(
    ("counts", "doubt"),
    [
        (scaled(exposure=1000), "too low for human mortality"),
        (scaled(deaths=1 + 99 * LATER), "in 1990-1999, too high"),
        (replace(COUNTS, deaths=COUNTS.exposure * 0.03), r"changes by +0% for each year of age"),
        (scaled(exposure=1 + LATER), "the exposure steps in 1990, first by +10"),
        (scaled(exposure=np.where(COUNTS.ages == 50, 0.5, 1)), "from age 50 to 51"),
        (scaled(deaths=np.where(COUNTS.years == 1999, 0.4, 1)[:, None]), "half or more in 1999"),
        (replace(COUNTS, sexes=("male", "female")), "the sexes are not swapped"),
        (scaled(np.array([1, 1, 1.1])[:, None, None], counts=TOTALS), "91% of the total deaths"),
    ],
)
def test_misreads(counts, doubt):
    assert doubt in " ".join(doubts_about(counts)).replace("-0%", "+0%")


@pytest.mark.parametrize("size", [3, 100, 1e4, 1e7])
def test_chance_gives_no_warning(size):
    assert doubts_about(with_totals(world(12, size=size, sexes=("female", "male"))[0])) == ()


@pytest.mark.slow
def test_the_hmd_gives_none(hmd, newer):
    assert doubts_about(hmd("all")) == doubts_about(newer) == ()
    recent = hmd("all").select(years="1960-2019")
    (doubt,) = doubts_about(replace(recent, sources=("a file",) * len(recent.populations)))
    assert "New Zealand (Maori): the exposure steps in 1996" in doubt  # the census's new question


def test_the_warning_follows_the_counts(cli, tmp_path):
    scaled(exposure=10, counts=world()[0]).to_frame().to_csv(tmp_path / "X.csv", index=False)
    warning = "too low for human mortality"
    assert warning in cli("data", "add", tmp_path / "X.csv").err
    assert warning in cli("life-table", "--years", 1990).err
    diagnostics = frontier.fit().diagnostics
    assert (diagnostics.verdict, warning in diagnostics.explanation) == ("caution", True)
