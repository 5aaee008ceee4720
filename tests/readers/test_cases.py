"""Every file in ../shared/cases gets the outcome that its README gives."""

import numpy as np
import pytest

import frontier
from frontier import FrontierError
from tests.readers.files import file, said


@pytest.fixture
def case(shared):
    def read(*patterns, **options):
        paths = [path for each in patterns for path in sorted((shared / "cases").glob(each))]
        return frontier.read(paths, **options)

    return read


def first(values):
    """The first population, sex and year's, by age."""
    return values[0, 0, 0].tolist()


def test_triangles(case):
    counts = case("triangles*")
    assert (first(counts.exposure)[0], first(counts.deaths)[0]) == (9750, 1000)
    assert "triangles are averaged" in said(counts)


def test_a_life_tables_dx_is_not_deaths(case):
    counts = case("lifetable_dx*")
    assert first(counts.deaths / counts.exposure)[0] == pytest.approx(0.05)
    assert "'qx', 'lx' and 'dx' are not used" in said(counts)


def test_populations_on_31_december(case):
    counts = case("ZZ_deaths*", "*31_december*")
    assert (counts.years.tolist(), first(counts.exposure)) == ([2002], [10_000, 10_100, 800_000])
    assert "31 December are converted" in said(counts)


def test_the_uns_files(case):
    counts = case("WPP*")
    assert (counts.populations, counts.years.tolist()) == (("Zedland",), [2001])
    assert (first(counts.deaths)[0], first(counts.exposure)[0]) == (400, 50_125)
    assert "1 January are converted" in said(counts)
    assert case("WPP*", columns={"age": "AgeGrp"}).digest() == counts.digest()


def test_names(case):
    assert case("names_with*").populations == ("1995 Section", "2008 Section")
    counts = case("names_differ*")
    assert (counts.populations, counts.years.tolist()) == (("Northland",), [2001, 2002])
    assert "differ only in case" in said(counts)


@pytest.mark.parametrize(
    ("patterns", "message"),
    [
        (["ZZ_deaths*", "*birth_year*"], "by_birth_year.csv seems to give .* by year of birth"),
        (["ages_grouped*"], "grouped ages.*0, 1, 5, 10.*ungroup=True"),
        (["one_year*"], "give the year.*year=2020"),
        (["lifetable_dx.csv"], "a life table.*frontier.life_table"),
    ],
)
def test_refusals(case, patterns, message):
    with pytest.raises(FrontierError, match=message):
        case(*patterns)


@pytest.mark.parametrize(
    ("name", "deaths", "sexes"),
    [
        ("eurostat_bulk.tsv", [41, 5, 4, 30], ("female", "male")),
        ("eurostat_sdmx.csv", [41, 5, 4, 30], ("female",)),
        ("german_ages.csv", [50, 6, 4, 900], ("female", "male")),
        ("open_age_foreign_word.csv", [300, 220, 150, 900], ("female", "male")),
        ("plain_deaths.csv.gz", [40, 4, 9000], ("female",)),
    ],
)
def test_deaths_up_to_an_open_group(case, name, deaths, sexes):
    counts = case(name)
    assert (first(counts.deaths), counts.sexes) == (deaths, sexes)
    assert counts.open_ages == (counts.ages[-1],)


def test_what_is_shown_reads_back(shared, case, cli):
    shown = cli("data", "show", shared / "cases/open_age_roundtrip.csv")
    assert shown.table()["age"].tolist() == [102, 103, 104, 105]
    again = frontier.read(file("again.csv", shown.out))
    assert (again.open_ages, again.digest()) == ((105,), case("open_age_round*").digest())


def test_exposures_from_other_columns(case):
    assert first(case("dx_ex*").exposure)[0] == 34_000
    assert first(case("deaths_and_rates*").exposure) == pytest.approx([10_000, 10_000, 720_000])
    counts = case("footnote*")
    assert first(counts.exposure) == [1000, 1100, 1200]
    assert "the mid-year population stands in" in said(counts)


def test_row_names(case):
    assert case("r_write*").deaths[0, :, 0, 0].tolist() == [30, 40]


@pytest.mark.parametrize("option", ["--year", "--years"])
def test_a_year_from_the_user(shared, cli, option):
    shown = cli("data", "show", shared / "cases/one_year_no_year_column.csv", option, 2011).table()
    assert shown.iloc[0].tolist()[1:] == ["female", 2011, 60, 60, 4940]


def test_a_comma_for_a_missing_rate(shared):
    exposure = file("X.csv", "year,age,sex,exposure", "2001,100,m,100", "2001,101,m,50")
    counts = frontier.read([shared / "cases/comma_for_missing_rates.xlsx", exposure])
    np.testing.assert_allclose(counts.select(sex="male").deaths.ravel(), [52, np.nan])
