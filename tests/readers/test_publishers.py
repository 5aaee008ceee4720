"""Eurostat's and the UN's files, as they are published."""

from dataclasses import replace

import numpy as np
import pytest

import frontier
from frontier import FrontierError
from frontier.charts.empirical import counts_map
from frontier.notices.marks import ESTIMATES
from tests.readers.files import DEATHS, PEOPLE, eurostat, file, read, said, un

GEOS = ["SE", "EL", "EU27_2020", "EA20", "EFTA", "DE_TOT", "FX", "SE11"]
PLACES = {"World": "", "Côte d'Ivoire": "CIV", "China, Hong Kong SAR": "HKG", "Europe": ""}


def pair(geos=GEOS, **how):
    return [
        eurostat("demo_magec", geos, [1990, 1991], **how),
        eurostat("demo_pjan", geos, [1990, 1991, 1992], **how),
    ]


def test_eurostats_countries():
    counts = frontier.read(pair(scale=lambda geo, year: 1 + (year - 1990) / 10))
    assert (counts.populations, counts.open_ages) == (("Sweden", "Greece"), (100, 100))
    np.testing.assert_array_equal(counts.deaths[1, 1, 0], DEATHS)
    np.testing.assert_allclose(counts.exposure[1, 1], np.outer([1.05, 1.15], PEOPLE), atol=0.5)
    assert "regions and aggregates are left out (EU27_2020, EA20, EFTA" in said(counts)
    assert "flags, such as b" in said(counts)
    assert "assumed" not in said(counts) and "Warning" not in said(counts)
    assert counts_map(counts.select("Greece", "male").to_frame()).source_line.startswith(
        "Source: Eurostat."
    )


@pytest.mark.parametrize(
    ("asked", "found"),
    [
        ("EL", "Greece"),
        ("sweden", "Sweden"),
        ("SWE", "Sweden"),
        ("SE11", "SE11"),
        ("FX", "France (metropolitan)"),
    ],
)
def test_asking_for_one(asked, found):
    assert frontier.read(pair(), populations=asked).populations == (found,)


def test_each_year_keeps_its_own_open_age(cli):
    deaths = eurostat("demo_magec", ["SE"], [1990, 1991], lambda _, year: 100 - 10 * (year == 1990))
    people = eurostat(
        "demo_pjan", ["SE"], [1990, 1991, 1992], lambda _, year: 100 - 15 * (year == 1990)
    )
    frontier.add_data(frontier.read([deaths, people]))
    counts = frontier.load_data().select(sex="male")
    assert counts.open_from().tolist() == [[85, 100]]
    assert counts.usable().sum(axis=3).ravel().tolist() == [85, 100]
    assert counts.deaths[0, 0, 0, 85] == DEATHS[85:].sum()
    assert np.nansum(counts.exposure, axis=3).ravel().tolist() == [PEOPLE.sum()] * 2

    last_rows = frontier.life_table(sex="male").groupby("year").last()
    assert last_rows["age"].tolist() == [85, 100]
    assert last_rows["ex"].iloc[0] == pytest.approx(PEOPLE[85:].sum() / DEATHS[85:].sum())
    assert counts.select(years=1991).lower_open_ages == {}
    again = frontier.read(file("again.csv", cli("data", "show", "--sex", "male").out))
    assert again.digest() == counts.digest()


def test_germanys_exposure_does_not_span_its_unification():
    counts = frontier.read(pair(["DE"], scale=lambda geo, year: 1.27 if year > 1990 else 1))
    assert counts.years.tolist() == [1991]
    assert "the territory changed during 1990" in said(counts)


def test_a_country_without_populations_does_not_stop_the_rest():
    files = [pair(["SE", "MC", "NO"])[0], pair(["SE", "NO"])[1]]
    added = frontier.add_data(files)
    assert added["population"].tolist() == ["Sweden", "Norway"]
    assert "Monaco: left out" in " ".join(added.attrs["notices"])
    with pytest.raises(FrontierError, match="Monaco has deaths without exposures"):
        frontier.add_data(frontier.read(files, populations="Monaco"))


def test_what_a_renamed_file_holds_is_assumed_from_its_columns():
    renamed = [replace(each, name=f"{number}.tsv") for number, each in enumerate(pair())]
    counts = frontier.read(renamed)
    assert counts.digest() == frontier.read(pair()).digest()
    assert "1.tsv does not say what it holds. It is assumed to be population" in said(counts)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("DATAFLOW,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE", "{0},A,NR,F,{1},SE,2001,{3}"),
        (
            "DATAFLOW,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
            "{0},Annual,Number,Females,{2},Sweden,2001,{3},provisional",
        ),
        (
            "DATAFLOW,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE",
            "{0},A:Annual,NR:Number,F:Females,{1}:{2},SE:Sweden,2001,{3}",
        ),
        (
            "STRUCTURE,STRUCTURE_ID,unit,Unit,sex,Sex,age,Age class,geo,Entity,"
            "TIME_PERIOD,Time,OBS_VALUE",
            "dataflow,{0},NR,Number,F,Females,{1},{2},SE,Sweden,2001,,{3}",
        ),
    ],
)
def test_sdmx_with_codes_or_labels(header, row):
    ages = (
        ("Y1", "1 year", 4),
        ("Y_LT1", "Less than 1 year", 40),
        ("Y_OPEN", "Open-ended age class", 900),
    )
    counts = read(header, *(row.format("ESTAT:DEMO_MAGEC(1.0)", *age) for age in ages))
    assert (counts.populations, counts.sexes, counts.open_ages) == (("Sweden",), ("female",), (2,))
    assert counts.deaths.ravel().tolist() == [40, 4, 900]


def test_eurostats_refusals():
    deaths = pair()[0]
    for upload, message in [
        (replace(deaths, name="demo_mager.tsv"), "is Eurostat's demo_mager"),
        (replace(deaths, content=deaths.content.replace(b",NR,", b",RT,")), "holds no counts"),
        (replace(deaths, content=deaths.content[:-20]), "truncated"),
        (pair(["EA20"])[0], "holds no country"),
    ]:
        with pytest.raises(FrontierError, match=message):
            frontier.read(upload)


def test_the_uns_countries_are_marked_as_estimates():
    files = [un(what, PLACES, range(2010, 2026)) for what in ("Deaths", "PopulationExposure")]
    counts = frontier.read(files)
    assert counts.populations == ("Côte d'Ivoire", "China, Hong Kong SAR")
    np.testing.assert_allclose(counts.deaths[1, 0, 0], DEATHS)
    np.testing.assert_allclose(counts.exposure[1, 2, -1], 2 * PEOPLE)
    assert (counts.years[-1], "2024-2025 are projections" in said(counts)) == (2023, True)
    assert "assumed" not in said(counts) and "not used" not in said(counts)
    assert frontier.read(files, populations="CIV").populations == ("Côte d'Ivoire",)

    frontier.add_data(counts)
    assert frontier.load_data(populations="China, Hong Kong SAR,Côte d'Ivoire").deaths.shape[0] == 2
    fit = frontier.fit(years="2010-2019", ages="60-80")
    assert fit.source == "UN World Population Prospects 2024 (estimates, not registered counts)"
    assert ESTIMATES.caution in fit.diagnostics.explanation
    assert set(frontier.table(fit, "life-expectancy")["data"]) == {"estimates"}


@pytest.mark.parametrize(
    ("what", "years"), [("Population", [2022, 2023]), ("Population1January", [2022, 2023])]
)
def test_the_uns_populations(what, years):
    counts = frontier.read(un(what, PLACES, [2022, 2023, 2024]))
    assert counts.years.tolist() == years
    assert ("1 January are converted" in said(counts)) == ("January" in what)
    assert "assumed" not in said(counts)
