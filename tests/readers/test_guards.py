"""Each refusal, notice and limit of the readers, on an input that no other one answers for."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import frontier
from frontier import FrontierError
from frontier.data import limits
from frontier.readers.containers import Upload
from tests.simulated import hmd_text, long_csv, world

COUNTS = world(1, 3, (0, 6), sexes=("female", "male"), size=3e7)[0]
FRAME = pd.DataFrame(COUNTS.to_frame().to_dict("list"))
HMD = hmd_text(COUNTS, "Deaths")


def file(content, name="X.csv"):
    return Upload(name, content.encode() if isinstance(content, str) else content)


def table(header, *rows, name="X.csv"):
    return file("\n".join([header, *rows]), name)


def workbook(**sheets):
    with pd.ExcelWriter(content := io.BytesIO()) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return file(content.getvalue(), "X.xlsx")


def zipped(*files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for member in files:
            archive.writestr(member.name, member.content)
    return file(content.getvalue(), "X.zip")


GOOD = file(long_csv(COUNTS), "good.csv")
NOTES = file("Some words\nand some more", "notes.txt")
BOOK = workbook(counts=FRAME, notes=pd.DataFrame({"words": ["some"]}))
DEATHS = table("year,age,deaths", "2000,0,5", "2000,1,4", name="X deaths.csv")

REFUSALS = [
    ([], {}, "No files were given"),
    (7, {}, "cannot take 7 as `source`"),
    ({"a.csv"}, {}, "Cannot read counts from a set"),
    (GOOD, {"sex": "other"}, "no sex 'other'"),
    (GOOD, {"quantity": "births"}, "no quantity 'births'"),
    (GOOD, {"decimal": ";"}, "no decimal mark ';'"),
    (GOOD, {"columns": {"colour": "age"}}, "no column role 'colour'"),
    (GOOD, {"columns": {"age": "Alter"}}, "has no column 'Alter'"),
    (file("Côte".encode("cp1252")), {"encoding": "utf-8"}, "is not text in utf-8"),
    (file("\t\n\t"), {}, "is empty"),
    (file(b"\xd0\xcf\x11\xe0 and so on"), {}, "old or encrypted Excel"),
    ([GOOD, NOTES], {}, "notes.txt has no header row"),
    (zipped(file("x", "picture.png")), {}, "X.zip holds no data files"),
    (BOOK, {"sheets": "totals"}, "no sheet 'totals'. Choose from counts, notes"),
    (BOOK, {"sheets": ["counts", "notes"]}, "sheet 'notes' has no header"),
    (FRAME[:0], {}, "has no rows"),
    (table("year,age,deaths"), {}, "a header on line 1 and no rows"),
    (table("year,sex,deaths", "2000,f,5"), {}, "no column of age"),
    (table("year,age,colour", "2000,0,5"), {}, "no column of deaths or exposure"),
    (table("year,age,deaths", "Total,Total,5"), {}, "no row has a year and an age"),
    (table("country,year,age,deaths", "A,2000,0,5", ",2000,1,4"), {}, "line 3: .* name is empty"),
    (table("year,age,deaths", "2000,0,.", "2000,1,."), {}, "every count of X is missing"),
    (file(HMD, "ATL.fltper_1x1.txt"), {}, "holds life tables"),
    (file(HMD.replace("Deaths", "Births"), "ATL.txt"), {}, "holds births"),
    (
        [DEATHS, table("year,age,deaths", "2000,1,9", name="X.csv")],
        {},
        "X.csv, line 2: a duplicate of a cell of X in X deaths.csv, line 3",
    ),
    ([DEATHS, table("year,age,exposure", "2001,0,90")], {}, "no year in common"),
    (FRAME.assign(deaths=FRAME["exposure"]), {}, "are the same numbers"),
    (FRAME.drop(columns="deaths").assign(rate=7.0), {}, "per person, not per 1,000"),
]


@pytest.mark.parametrize(
    ("source", "options", "said"), REFUSALS, ids=[case[2] for case in REFUSALS]
)
def test_refusals(source, options, said):
    with pytest.raises(FrontierError, match=said):
        frontier.read(source, **options)


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (DEATHS, "names no sex, and was read as both sexes together"),
        (zipped(GOOD, file("x", "picture.png")), "1 other files are not needed"),
        (zipped(GOOD, NOTES), "Passed over: X.zip/notes.txt has no header row"),
        (
            table("year,age,deaths,exposure", "2000,0,5,90", "2000,1,.,80"),
            "line 3: exposure with the deaths missing",
        ),
    ],
)
def test_notices(source, said):
    assert said in " ".join(frontier.read(source).notices)


@pytest.mark.parametrize(
    ("last_age", "deaths", "is_open"),
    [(110, 50, True), (90, 400, True), (90, 110, False), (70, 400, False)],
)
def test_an_unlabelled_last_age(last_age, deaths, is_open):
    rows = f"2000,{last_age - 1},100", f"2000,{last_age},{deaths}"
    counts = frontier.read(table("year,age,deaths", *rows))
    assert counts.open_ages == (last_age if is_open else None,)
    assert ("is taken as open" in " ".join(counts.notices)) == is_open


def corners(name):
    """Two rows, which span many cells."""
    return table("year,age,deaths", "2000,0,5", "2099,99,5", name=f"{name}.csv")


LIMITS = [
    (GOOD, "MAX_FILE_BYTES", 100, r"good.csv has [\d,]+ bytes"),
    (zipped(GOOD), "MAX_FILE_BYTES", 100, r"X.zip has [\d,]+ bytes"),
    (BOOK, "MAX_WORKBOOK_BYTES", 100, "X.xlsx unpacks to"),
    (BOOK, "MAX_CELLS", 400, "X.xlsx has at least 110 cells"),
    (GOOD, "MAX_CELLS", 200, "good.csv has 252 cells"),
    (file(HMD, "ATL.txt"), "MAX_CELLS", 100, "ATL.txt has 105 cells"),
    (FRAME, "MAX_CELLS", 200, "DataFrame has 252 cells"),
    (corners("A"), "MAX_CELLS", 9000, "A.csv spans at least 10,000 cells"),
    (list(map(corners, "ABC")), "MAX_CELLS", 12_000, "files hold at least 30,000 numbers"),
    (list(map(corners, "AB")), "MAX_CELLS", 12_000, "Together the data span 20,000 cells"),
]


@pytest.mark.parametrize(
    ("source", "limit", "value", "said"), LIMITS, ids=[case[3] for case in LIMITS]
)
def test_limits(source, limit, value, said, monkeypatch):
    assert np.nansum(frontier.read(source).deaths) > 0
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(FrontierError, match=said):
        frontier.read(source)


def test_a_parquet_file_is_measured_before_it_is_unpacked(monkeypatch):
    source = file(FRAME.to_parquet(), "X.parquet")
    monkeypatch.setattr(limits, "MAX_CELLS", 200)
    monkeypatch.setattr("pyarrow.parquet.ParquetFile.read", lambda _: pytest.fail("unpacked"))
    with pytest.raises(FrontierError, match=r"X.parquet has 252 cells"):
        frontier.read(source)


def test_the_files_of_a_folder_are_counted(tmp_path, monkeypatch):
    for number in range(4):
        (tmp_path / f"{number}.csv").write_bytes(GOOD.content)
    monkeypatch.setattr(limits, "MAX_MEMBERS", 3)
    with pytest.raises(FrontierError, match="has at least 4 files"):
        frontier.read(tmp_path)
