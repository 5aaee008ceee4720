"""Every file in ../shared/samples gets the outcome that its README gives."""

import numpy as np
import pytest

import frontier
from frontier import FrontierError


@pytest.fixture
def sample(shared):
    def read(*names, **options):
        paths = [
            path
            for name in names
            for path in sorted(shared.glob(name if "/" in name else f"samples/{name}"))
        ]
        return frontier.read(paths, **options)

    return read


def cell(counts, sex, year, age, population=None):
    part = counts.select(population, sex, year, age)
    return part.deaths.item(), part.exposure.item()


def test_hmd_files(hmd):
    counts = hmd("BEL,GBRTENW")
    assert cell(counts, "male", 1841, 0, "GBRTENW")[0] == 41525
    assert counts.open_ages == (110, 110)
    assert np.isnan(counts.select("BEL", years="1913-1919").deaths[0, 0, :, 0]).tolist() == [
        0,
        1,
        1,
        1,
        1,
        1,
        0,
    ]


def test_stripped_header(sample, hmd):
    counts, real = sample("hmd_header_stripped_HUN_*"), hmd("HUN")
    assert counts.digest() == real.digest()


def test_renamed_and_resaved(sample):
    assert cell(sample("hmd_renamed_USA*"), "female", 1933, 1)[0] == 8917.13
    resaved = sample("hmd_resaved_USA*")
    assert (resaved.populations, resaved.open_ages) == (("USA",), (110,))
    assert cell(resaved, "male", 1973, 0)[0] == 31996.44


def test_two_vintages(sample):
    counts = sample("hmd_2018vintage*", "hmd/ISL.Exposures*")
    assert counts.years[-1] == 2016
    assert all(
        said in " ".join(counts.notices) for said in ("2017-2022", ("26 Mar 2018"), "24 Apr 2024")
    )


def test_deaths_from_rates(sample, hmd):
    counts = sample("hmd_ISL.Mx*", "hmd/ISL.Exposures*")
    young = np.s_[..., :90]
    np.testing.assert_allclose(counts.deaths[young], hmd("ISL").deaths[young], atol=0.03)


def test_lexis_triangles(sample, hmd):
    np.testing.assert_allclose(sample("hmd_KOR*").deaths, hmd("KOR").deaths, atol=0.021)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("estat*", "life expectancies.*holds no counts"),
        ("hmd_PRT.Deaths_5x1.txt", "ages are grouped.*ungroup=True.*Deaths_1x1.txt"),
        ("hmd_PRT.Exposures_5x1.txt", "ages are grouped.*Exposures_1x1.txt"),
        ("hmd_PRT.Deaths_1x5.txt", "years are grouped.*Deaths_1x1.txt"),
        ("hmd_bulk*", "no counts"),
        ("hmd_mangled*", "line 2:"),
        ("hmd_ISL.Mx*", "Add the exposures"),
    ],
)
def test_refusals(sample, name, said):
    with pytest.raises(FrontierError, match=said):
        sample(name)


def test_matrices_from_r(sample):
    counts = sample("wide_EW*")
    assert counts.sexes == ("male",)
    assert cell(counts, "male", 1961, 92) == (1061.61, 2944.73)


def test_cdc_wonder(sample):
    counts = sample("cdc*")
    assert cell(counts, "female", 2015, 0) == (10447, 1942904)
    assert cell(counts, "female", 2015, 100)[0] == 22591
    assert counts.open_ages == (100,)
    assert any("line 87: deaths without exposure" in notice for notice in counts.notices)


def test_statistics_sweden(sample):
    counts = sample("scb*")
    assert counts.populations == ("Sweden",)
    assert cell(counts, "male", 1968, 0)[0] == 864
    assert np.isnan(counts.exposure).all()


def test_the_ons_workbook_holds_the_long_table(sample):
    book, long = sample("ONS*"), sample("EW_2010*")
    assert book.populations == ("UK", "EW")
    assert book.select("EW", years="2010-2012").digest() == long.digest()
    assert any("mid-year population" in notice for notice in long.notices)
    chosen = sample("ONS*", sheets=["UK male deaths", "UK male pop"])
    assert cell(chosen, "male", 1961, 0) == (12047, 468233)
