"""An ordinary variant of a file gives the same counts, or a message that names the cause."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import frontier
from frontier import FrontierError
from frontier.readers.containers import Upload
from frontier.readers.language.ages import OPEN, parse_ages
from frontier.readers.read import TEMPLATE
from tests.simulated import hmd_text, long_csv, world

COUNTS = world(1, 3, (0, 6), names=["Côte"], sexes=("female", "male"), size=3e7)[0]
CLEAN = long_csv(COUNTS)
HMD = {name: hmd_text(COUNTS, name) for name in ("Deaths", "Exposures")}


def read(content, name="counts.csv", **options):
    return frontier.read(
        Upload(name, content.encode() if isinstance(content, str) else content), **options
    )


def same(counts, expected=COUNTS):
    np.testing.assert_array_equal(counts.deaths[:, :2], expected.deaths)
    np.testing.assert_array_equal(counts.exposure[:, :2], expected.exposure)
    return (counts.years == expected.years).all() and (counts.ages == expected.ages).all()


def european(text):
    return text.replace(",", ";").replace(".", ",")


VARIANTS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf16 without a mark": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "semicolons and decimal commas": european(CLEAN),
    "upper case": CLEAN.upper().replace("CÔTE", "Côte"),
    "letters": CLEAN.replace(",female,", ",F,").replace(",male,", ",M,"),
    "words": CLEAN.replace(",female,", ",Women,").replace(",male,", ",men,"),
    "age labels": re.sub(r"(198\d),(\d),", r"\1,\2 years,", CLEAN).replace(",0 years", ",< 1 year"),
    "title and notes": f"Deaths by age and year\nTable 4, final\n\n{CLEAN}\nSource: an office\n",
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,\n"),
    "units": CLEAN.replace("\n", "\n,,,years,persons,person-years\n", 1),
    "padding": CLEAN.replace(",", " , "),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "total row": CLEAN + "Côte,male,1982,Total,1,2\n",
    "thousands": re.sub(r",(\d+)(\d{3})(\d{3}\.\d+)\n", r',"\1,\2,\3"\n', CLEAN),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variants(name):
    counts = read(VARIANTS[name])
    assert same(counts)
    assert counts.populations == ("Côte",)


@given(st.randoms(use_true_random=False))
def test_the_order_of_rows_and_columns_does_not_matter(random):
    frame = COUNTS.to_frame()
    shuffled = frame.iloc[random.sample(range(len(frame)), len(frame)), random.sample(range(6), 6)]
    assert same(read(shuffled.to_csv(index=False)))


def test_excel_parquet_and_dataframes():
    frame, excel = COUNTS.to_frame(), io.BytesIO()
    frame.to_excel(excel, index=False, startrow=2)
    frame.attrs = {}
    assert same(read(excel.getvalue(), "counts.xlsx"))
    assert same(read(frame.to_parquet(), "counts.parquet"))
    assert same(frontier.read(frame))
    assert same(frontier.read(frame.set_index(["year", "age"])))


@pytest.mark.parametrize("across", ["year", "age"])
def test_matrices(across):
    female = COUNTS.select(sex="female")
    down = "age" if across == "year" else "year"
    files = [
        Upload(
            f"X female {name}.csv",
            female.to_frame().pivot(index=down, columns=across, values=name).to_csv().encode(),
        )
        for name in ("deaths", "exposure")
    ]
    assert same(frontier.read(files), female)


def test_rates_per_thousand():
    frame = COUNTS.to_frame()
    frame["Rate per 1,000"] = 1000 * frame.pop("deaths") / frame["exposure"]
    np.testing.assert_allclose(frontier.read(frame).deaths, COUNTS.deaths)


def test_mapping_unknown_headers():
    odd = CLEAN.replace("year,age,deaths", "when,how old,gone")
    with pytest.raises(FrontierError, match=r"no column of year.*columns="):
        read(odd)
    assert same(read(odd, columns={"year": "when", "age": "How Old", "deaths": "gone"}))


def test_ambiguous_marks_are_not_guessed():
    text = "year;age;deaths;exposure\n2000;0;3;1.234\n2000;1;2;987\n"
    with pytest.raises(FrontierError, match=r"line 2: '1.234' could have"):
        read(text)
    assert read(text, decimal=",").exposure.ravel().tolist() == [1234, 987]


@pytest.mark.parametrize(
    ("label", "age"),
    [
        ("< 1 year", (0, 0)),
        ("5 years", (5, 5)),
        ("100 and over", (100, OPEN)),
        ("110+", (110, OPEN)),
        ("1-4", (1, 4)),
        ("2.5", None),
    ],
)
def test_age_labels(label, age):
    assert parse_ages(label) == age


def line(number, text):
    lines = CLEAN.splitlines()
    lines[number - 1] = text
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (line(4, CLEAN.splitlines()[1]), "line 4: a duplicate.*line 2"),
        (line(4, "Côte,female,1980,2,-3,100"), "line 4: -3 under 'deaths' is negative"),
        (line(4, "Côte,female,1980,2,3,0"), "line 4: deaths without exposure"),
        (line(4, "Côte,female,1980,2,three,100"), "line 4: 'three'"),
        (line(4, "Côte,female,1980,2,inf,100"), "line 4: 'inf'"),
        (line(4, "Côte,female,198O,2,3,100"), "line 4: '198O' is not a year"),
        (line(4, "Côte,other,1980,2,3,100"), "line 4: 'other' is not a sex"),
        (line(4, "Côte,female,1980,2,3,1,000"), "line 4: it has 7 fields"),
        (CLEAN[: CLEAN.rindex(",")], "line 43:.*truncated"),
        ("\n".join(CLEAN.splitlines()[:-2]), "line 41:.*truncated"),
        (CLEAN.replace("deaths,exposure", "exposure,deaths"), "line 2:.*swapped"),
        ("<!DOCTYPE html><html><form>Log in</form></html>", "line 1:.*login page"),
        ("", "is empty"),
        (bytes(range(256)), "is not text"),
    ],
)
def test_faults_are_named_with_file_and_line(content, said):
    with pytest.raises(FrontierError, match=rf"counts\.csv,? {said}"):
        read(content)


def hmd_pair(deaths=HMD["Deaths"], exposures=HMD["Exposures"]):
    return frontier.read(
        [
            Upload("ATL.Deaths_1x1.txt", deaths.encode()),
            Upload("ATL.Exposures_1x1.txt", exposures.encode()),
        ]
    )


def test_hmd_layout():
    counts = hmd_pair()
    assert same(counts)
    assert (counts.populations, counts.open_ages) == (("ATL",), (6,))
    assert counts.source == "ATL.Deaths_1x1.txt, ATL.Exposures_1x1.txt"  # a sister database


@pytest.mark.parametrize("cut", [6, 14, 20, 35, 50, 62, 68, 130])
def test_a_truncated_hmd_file(cut):
    with pytest.raises(FrontierError, match=r"Deaths_1x1.txt, line \d+:.*truncated"):
        hmd_pair(HMD["Deaths"][:-cut])


def test_swapped_hmd_files():
    with pytest.raises(FrontierError, match=r"line 1:.*swapped"):
        hmd_pair(HMD["Exposures"], HMD["Deaths"])
    with pytest.raises(FrontierError, match=r"line 2:.*swapped"):
        hmd_pair(*(HMD[name].split("\n", 2)[2] for name in ("Exposures", "Deaths")))


def test_missing_cells_and_skipped_rows_are_reported():
    notices = read(line(4, "Côte,female,1980,Not stated,3,100")).notices
    assert "lines 4" in notices[0]
    assert "the first in 1980 at age 2" in notices[1]


def test_a_matrix_with_remarks_and_a_gap():
    counts = read("age,2000,2001,Remarks\n0,5,n/a,revised\n1,2,3,\n", "X male deaths.csv")
    np.testing.assert_array_equal(counts.deaths.ravel(), [5, 2, np.nan, 3])
    assert "missing, the first on line 2" in counts.notices[0]
    with pytest.raises(FrontierError, match="the column '2OO1'"):
        read("age,2000,2OO1,2002\n0,5,4,3\n", "X male deaths.csv")


def test_exposures_are_pooled_to_the_open_age_of_the_deaths():
    deaths = Upload("X deaths.csv", b"year,age,deaths\n2000,89,5\n2000,90+,9\n")
    exposure = Upload("X exposure.csv", b"year,age,exposure\n2000,89,50\n2000,90,30\n2000,91+,20\n")
    counts = frontier.read([deaths, exposure])
    assert (counts.exposure.ravel().tolist(), counts.open_ages) == ([50, 50], (90,))


def test_the_template_reads():
    assert read(TEMPLATE).deaths.sum() == pd.read_csv(io.StringIO(TEMPLATE))["deaths"].sum()


@given(st.integers(0, len(CLEAN) - 1), st.binary(max_size=3))
def test_damage_never_gives_a_traceback(place, junk):
    content = CLEAN.encode()
    try:
        counts = read(content[:place] + junk + content[place + 1 :])
    except FrontierError as error:
        assert "counts.csv" in str(error)
    else:
        assert np.nanmin(counts.deaths) >= 0
