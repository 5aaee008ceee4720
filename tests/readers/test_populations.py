"""Populations become exposures by the day on which they were counted, and never in silence."""

import shutil

import numpy as np
import pytest

import frontier
from frontier import FrontierError
from tests.readers.files import file, life_expectancy, read, said

ROWS = "2000,50,1000", "2001,50,1100", "2002,50,1160"
JANUARY, DECEMBER = {2000: 1050, 2001: 1130}, {2001: 1050, 2002: 1130}
AS_GIVEN = {2000: 1000, 2001: 1100, 2002: 1160}


def by_year(counts):
    return dict(zip(counts.years.tolist(), counts.exposure.ravel().tolist(), strict=True))


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Population on 1 January", JANUARY),
        ("Population, January 1st", JANUARY),
        ("Population au 1er janvier", JANUARY),
        ("Población a 1 de enero", JANUARY),
        ("Popolazione al 1° gennaio", JANUARY),
        ("Bevolking op 1 januari", JANUARY),
        ("Population at the start of the year", JANUARY),
        ("Population on 1 January by age and year of birth", JANUARY),
        ("Population as at 31 Dec", DECEMBER),
        ("Bevölkerung am 31.12.", DECEMBER),
        ("Year-end population", DECEMBER),
        ("Mid-year population. Published 1 January 2020", AS_GIVEN),
        ("Population on 30 June", AS_GIVEN),
        ("Mean of the populations on 1 January and 31 December", AS_GIVEN),
    ],
)
def test_the_date_in_a_title(title, expected):
    counts = read(title, "year,age,population", *ROWS, sex="female")
    assert by_year(counts) == expected
    assert "assumed" not in said(counts)


@pytest.mark.parametrize(
    ("title", "notice"),
    [
        ("People", "assumed to be the mid-year population"),
        ("Table 1.1. Last updated 31 December 2020", "assumed to be the mid-year population"),
        ("Population on 1 October", "on 1 October is assumed to equal the exposure"),
    ],
)
def test_what_is_assumed_is_said(title, notice):
    counts = read(title, "year,age,population", *ROWS)
    assert (by_year(counts), notice in said(counts)) == (AS_GIVEN, True)


def test_the_date_elsewhere():
    assert by_year(read("year,age,pop_1jan", *ROWS)) == JANUARY
    assert by_year(read("year,age,value", *ROWS, name="X_population_31dec.csv")) == DECEMBER
    across = "age;31.12.2000;31.12.2001;31.12.2002", "50;1000;1100;1160"
    assert by_year(read(*across, name="X population.csv")) == DECEMBER
    told = read("On 1 January", "year,age,population", *ROWS, population_date="31-december")
    assert by_year(told) == DECEMBER
    assert by_year(read("year,age,population", *ROWS, "", "Population on 1 January")) == JANUARY
    remarked = (f"{row},31 December" for row in ROWS)
    assert by_year(read("year,age,population,as at", *remarked)) == DECEMBER
    both = read("year,age,population 1 January,population 31 December", "2000,50,1000,1080")
    assert by_year(both) == {2000: 1040}


def test_the_two_ends_may_be_in_two_files():
    files = [file(f"X population 1 January {row[:4]}.csv", "year,age,value", row) for row in ROWS]
    assert by_year(frontier.read(files)) == JANUARY
    with pytest.raises(FrontierError, match=r"both its start and its end.*population_date="):
        frontier.read(files[::2])


def test_no_exposure_crosses_a_change_of_territory():
    rows = "2000,50,1000", "2001-,50,1100", "2001+,50,1200", "2002,50,1240"
    counts = read("year,age,population 1 January", *rows)
    assert by_year(counts) == {2000: 1050, 2001: 1220}
    assert "the territory changed on 1 January 2001" in said(counts)
    with pytest.raises(FrontierError, match="line 3: '2001-' is not a year"):
        read("year,age,deaths", *rows)


def test_exposures_by_triangle_add_up():
    rows = "2000,50,1,400", "2000,50,2,500"
    assert by_year(read("year,age,triangle,exposure", *rows)) == {2000: 900}
    assert by_year(read("year,age,triangle,population", *rows)) == {2000: 450}


def test_populations_that_are_not_needed_are_named():
    files = [file(f"X {what}.csv", "year,age,value", *ROWS) for what in ("exposure", "population")]
    assert "the populations in X population.csv are not needed" in said(frontier.read(files))


def test_zero_deaths_keep_an_exposure_beside_their_rate():
    rows = "2000,5,2,0.002", "2000,6,0,0", "2000,7,1,0.00125"
    counts = read("year,age,deaths,mx", *rows)
    assert counts.exposure.ravel() == pytest.approx([1000, 900, 800])
    assert "assumed to be that of the nearest ages" in said(counts)


def test_france_agrees_with_the_hmds_exposures(shared, hmd, tmp_path):
    files = [shared / "hmd/FRATNP.Deaths_1x1.txt", shared / "samples/hmd_FRATNP.Population.txt"]
    for path in files:
        shutil.copy(path, tmp_path / path.name.removeprefix("hmd_"))
    ours, theirs = frontier.read(tmp_path), hmd("FRATNP")
    gaps = life_expectancy(ours, "1960-2022") - life_expectancy(theirs, "1960-2022")
    assert gaps.shape == (3, 63) and 0 < np.abs(gaps).max() < 0.03
    # The borders changed by several percent in eight years, and no total shows it.
    totals = [np.nansum(counts.exposure[0, 0], axis=1) for counts in (ours, theirs)]
    np.testing.assert_allclose(*totals, rtol=0.003)
