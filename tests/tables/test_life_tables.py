"""A fit's period and cohort life tables, and its grid of qx."""

import numpy as np
import pandas as pd
import pyliferisk
import pytest

import frontier
from frontier import FrontierError
from frontier.export import spreadsheets
from tests.simulated import world

COLUMNS = ["population", "year", "age", "mx", "qx", "lx", "dx", "Lx", "Tx", "ex"]


def of_b(fit, name, **options):
    return frontier.table(fit, name, populations="B", sex="male", **options)


@pytest.mark.parametrize(("year", "cohort"), [(1990, False), (2040, False), (1990, True)])
def test_the_columns_follow_from_qx_as_in_an_actuarial_library(year, cohort, whole_lives):
    table = of_b(whole_lives, "life-table", years=[year], cohort=cohort)
    assert [name for name in table if name in COLUMNS] == COLUMNS
    assert (table["age"].tolist(), table["qx"].iloc[-1]) == (list(range(121)), 1)
    theirs = pyliferisk.MortalityTable(qx=list(1000 * table["qx"]), lx=[])
    np.testing.assert_allclose(table["lx"], theirs.lx[:121], rtol=1e-9)
    np.testing.assert_allclose(table["dx"], -np.diff(theirs.lx[:122]), rtol=1e-6)
    np.testing.assert_allclose((table["dx"] / table["Lx"])[:120], table["mx"][:120], rtol=1e-9)
    np.testing.assert_allclose(-np.diff(table["Tx"]), table["Lx"][:120], atol=1e-6)
    # It takes deaths to fall evenly within each year, which adds about m / 12.
    for age in (0, 40, 65):
        assert (table["Tx"] / table["lx"])[age] == pytest.approx(
            pyliferisk.ex(theirs, age), abs=0.02
        )


@pytest.mark.parametrize("scenario", [None, "catches-up:2030"])
@pytest.mark.parametrize("age", [0, 65, 99])
def test_its_life_expectancy_is_that_of_the_other_table(age, scenario, whole_lives):
    for cohort in (False, True):
        asked = {"ages": [age], "cohort": cohort, "scenario": scenario}
        table = of_b(whole_lives, "life-table", years=[2020 - age * cohort], **asked)
        lives = of_b(whole_lives, "life-expectancy", years=[2020], **asked)
        np.testing.assert_allclose(
            table[["ex_q05", "ex", "ex_q95"]], lives[["q05", "median", "q95"]], atol=1e-4
        )


def test_the_shipped_fit_agrees_too_on_the_command_line(cli):
    asked = "--populations", "Japan", "--years", 2050, "--ages", "0,65"
    table, lives = (
        cli("table", "latest", name, *asked).table().sort_values(["sex", "age"])
        for name in ("life-table", "life-expectancy")
    )
    np.testing.assert_allclose(table["ex"], lives["median"], atol=2e-4)


def test_a_cohort_runs_down_the_diagonal_of_the_rates(whole_lives):
    table = of_b(whole_lives, "life-table", years=[1950], cohort=True)
    rates = of_b(whole_lives, "rates", until=2049).query("year - age == 1950")
    assert (table["age"][0], table["lx"][0], set(table["year"])) == (30, 100_000, {1950})
    np.testing.assert_allclose(table["mx"][:70], rates["median"], rtol=1e-4)
    assert table["calendar_year"][:70].tolist() == rates["year"].tolist()
    assert table["status"][:70].tolist() == rates["status"].tolist()
    assert "born in 1950 start at their age in 1980" in " ".join(table.attrs["notices"])


def test_the_known_rates_are_recovered(whole_lives):
    table = of_b(whole_lives, "life-table", years=[1990], ages="50-95")
    truth = np.exp(-10.5 + 0.095 * table["age"] - 0.2 + 0.15 + 0.3)
    np.testing.assert_allclose(table["qx"], -np.expm1(-truth), rtol=0.04)


def test_the_grid_holds_each_years_qx(whole_lives):
    grid = of_b(whole_lives, "qx-grid")
    years = [str(year) for year in range(1999, 2050)]
    tables = of_b(whole_lives, "life-table", years="1999-2049")
    expected = tables.pivot(index="age", columns="year", values="qx")
    np.testing.assert_allclose(grid[years], expected, rtol=1e-6)
    assert "the rest is projected" in " ".join(grid.attrs["notices"])


def test_the_grid_is_saved_as_csv_and_excel(cli, tmp_path, whole_lives):
    frontier.save_fit(whole_lives, path := tmp_path / "fit.nc")
    printed = cli("table", path, "qx-grid", "--until", 2010).table()
    for name in ("qx.csv", "qx.xlsx"):
        done = cli("table", path, "qx-grid", "--until", 2010, "--out", tmp_path / name)
        assert (done.code, done.out) == (0, "")
    sheets = pd.read_excel(tmp_path / "qx.xlsx", sheet_name=None)
    for saved in (pd.read_csv(tmp_path / "qx.csv"), sheets.pop("Table")):
        pd.testing.assert_frame_equal(saved, printed, rtol=1e-5, check_dtype=False)
    assert len(printed) == 3 * 2 * 121
    assert "Verdict: approximate" in str(next(iter(sheets.values())).to_numpy())


def test_a_file_that_cannot_be_written_is_explained(whole_lives, tmp_path, monkeypatch):
    table = of_b(whole_lives, "life-table")
    with pytest.raises(FrontierError, match=r"End it in \.csv or \.xlsx"):
        frontier.save_table(table, tmp_path / "table.txt")
    monkeypatch.setattr(spreadsheets, "MAX_EXCEL_ROWS", 100)
    with pytest.raises(FrontierError, match="121 rows, and a workbook takes 100"):
        frontier.save_table(table, tmp_path / "table.xlsx")


def test_a_fit_that_stops_young_is_not_closed():
    table = frontier.table(frontier.fit(world(ages=(40, 70))[0]), "life-table", populations="A")
    assert (table["age"].max(), table["qx"].max() < 0.1) == (70, True)
    assert "too young to close a life table" in " ".join(table.attrs["notices"])


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("life-table", {"cohort": True, "years": [1700]}, "years of birth: choose them within"),
        ("life-table", {"cohort": True, "until": 2020}, "Give years of birth"),
        ("life-table", {"cohort": True, "years": [1900], "ages": [20]}, "Choose ages from 80"),
        ("life-table", {"ages": [121]}, "no ages 121"),
        ("qx-grid", {"cohort": True}, "by calendar year"),
        ("life-table", {"interest": 0.03}, "takes no interest"),
    ],
)
def test_bad_requests(name, options, message, whole_lives):
    with pytest.raises(FrontierError, match=message):
        of_b(whole_lives, name, **options)
