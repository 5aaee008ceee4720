"""The readers' notices say what they concern, and their advice suits each front."""

import io
import re
from pathlib import Path

import pandas as pd
import pytest

import frontier
from frontier import FrontierError
from frontier.notices.advice import Advice
from frontier.notices.kinds import Kind, Severity
from frontier.readers import advice
from frontier.readers.containers import Upload
from tests.readers.files import eurostat, file, read, said, un

COMMAND_LINE = re.compile(r"(?<![\w-])--[a-z]|\bfrontier [a-z]")
HEADER = "country,sex,year,age,deaths,exposure"


def notice_with(counts, words):
    (notice,) = [notice for notice in counts.notices if words in notice]
    return notice


def test_a_selection_from_the_hmd_keeps_only_its_own_notices(shared):
    counts = frontier.read(shared / "hmd")
    assert notice_with(counts, "BEL.Deaths").populations == ("BEL",)
    assert "BEL.Deaths" in said(counts.select("Belgium"))
    others = [code for code in counts.populations if code != "SWE"]
    assert not [code for code in others if f"{code}." in said(counts.select("Sweden"))]


def test_reading_some_populations_gives_no_notice_of_the_others():
    files = [
        file("north.csv", HEADER, "A,f,2000,50,5,900", "B,f,2000,50,5,900", "B,f,2000,Total,5,900"),
        file("south.csv", f"{HEADER},weight", "C,f,2000,50,5,900,3"),
    ]
    assert [each.populations for each in frontier.read(files).notices] == [("A", "B"), ("C",)]
    (notice,) = frontier.read(files, populations="B").notices
    assert notice.startswith("north.csv") and notice.populations == ("B",)


@pytest.mark.parametrize("other", ["northland", "Mystery"])
def test_notices_follow_a_population_that_is_renamed(other):
    deaths = file("a.csv", "country,year,age,deaths", "Northland,2000,50,5")
    counts = frontier.read([deaths, file(f"{other}.csv", "year,age,exposure", "2000,50,900")])
    assert [notice.populations for notice in counts.notices] == [("Northland",)] * 3
    assert notice_with(counts, f"{other}.csv names no sex").sex == "total"
    assert counts.select("Northland").notices == counts.notices


def test_a_remark_has_the_code_and_shows_the_name():
    counts = read("year,age,deaths,mid-year population", "2000,50,5,900", name="SWE.csv")
    assert notice_with(counts, "Sweden: the mid-year").populations == ("SWE",)


def test_a_notice_of_years_that_were_left_out_survives_a_selection():
    deaths = file("X deaths.csv", "year,age,value", "2000,50,5", "2001,50,6")
    counts = frontier.read([deaths, file("X exposure.csv", "year,age,value", "2000,50,900")])
    notice = notice_with(counts.select(years=2000), "the years 2001 lack")
    assert (notice.kind, notice.years) == (Kind.MISSING_YEARS, ())


def test_unused_cells_have_their_sex_and_years():
    rows = "A,f,2000,50,5,900", "A,f,2001,50,5,", "A,t,2000,50,9,1800", "A,t,2001,50,9,1800"
    counts = read(HEADER, *rows)
    notice = notice_with(counts, "deaths without exposure")
    assert (notice.kind, notice.sex, notice.years) == (Kind.UNUSED_CELLS, "female", (2001,))
    assert notice not in counts.select(years=2000).notices


@pytest.mark.parametrize(("earlier", "years"), [(["2000,50,1000"], (2000, 2001)), ([], ())])
def test_a_change_of_territory_has_its_years_only_if_they_are_in_the_counts(earlier, years):
    rows = *earlier, "2001-,50,1100", "2001+,50,1200", "2002,50,1240"
    counts = read("year,age,population 1 January", *rows)
    assert notice_with(counts, "territory changed").years == years


def test_a_country_that_is_left_out_concerns_no_other():
    years = [2000, 2001]
    files = [eurostat("demo_magec", ["SE", "NO"], years), eurostat("demo_pjan", ["SE"], years)]
    counts = frontier.read(files)
    notice = notice_with(counts, "Norway: left out")
    assert (notice.kind, notice.populations) == (Kind.SELECTION, ("Norway",))
    assert "Norway" not in said(counts.select("Sweden"))


def test_a_file_that_is_passed_over_keeps_its_advice(tmp_path):
    (tmp_path / "a.csv").write_text(f"{HEADER}\nA,f,2000,50,5,900\n", "utf-8")
    (tmp_path / "b.csv").write_text("age,deaths\n50,5\n", "utf-8")
    notice = notice_with(frontier.read(tmp_path), "Passed over")
    assert "`year=2020`" in notice and "--year 2020" in notice.text_for("command")
    assert "“Year, if it has no column”" in notice.text_for("app")


def test_regions_are_asked_for_in_each_fronts_terms():
    counts = frontier.read(un("Deaths", {"Kenya": "KEN", "Africa": ""}, [2000]))
    notice = notice_with(counts, "regions and aggregates")
    assert "`populations=`" in notice and "--populations" in notice.text_for("command")


def test_the_refusal_of_a_workbook_is_that_of_its_largest_sheet():
    with pd.ExcelWriter(content := io.BytesIO()) as book:
        small = pd.DataFrame({"age": [0], "deaths": [5], "a long header " * 20: ["text"]})
        small.to_excel(book, sheet_name="Small", index=False)
        large = pd.DataFrame({"year": 2000, "age": range(50), "value": 5})
        large.to_excel(book, sheet_name="Large", index=False)
    with pytest.raises(FrontierError, match="sheet 'Large' does not say"):
        frontier.read(Upload("X.xlsx", content.getvalue()))


@pytest.mark.parametrize("folder", ["cases", "samples"])
def test_only_the_command_line_is_told_of_flags_and_commands(shared, folder):
    messages = []
    for path in sorted((shared / folder).iterdir()):
        try:
            notices = frontier.read(path).notices
        except FrontierError as error:
            messages.append(error)
            continue
        messages += notices
        for notice in notices:
            assert notice.kind is not Kind.OTHER and notice.populations, notice
            assert notice.severity is Severity.NOTE or notice.kind is Kind.IMPLAUSIBLE_COUNTS
    assert any(COMMAND_LINE.search(message.text_for("command")) for message in messages)
    for message in messages:
        assert not COMMAND_LINE.search(f"{message.text_for('python')} {message.text_for('app')}")


def test_advice_for_the_app_quotes_real_controls():
    root = Path(frontier.__file__).parents[1]
    paths = [*root.glob("pages/*.py"), *root.glob("frontier/ui/*.py")]
    code = "".join(path.read_text("utf-8") for path in paths).lower()
    for clause in (each for each in vars(advice).values() if isinstance(each, Advice)):
        assert not COMMAND_LINE.search(f"{clause.python} {clause.app}")
        for label in re.findall("“(.*?)”", clause.app):
            assert f'"{label.lower()}"' in code
