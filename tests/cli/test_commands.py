"""The names and columns that programs rely on."""

import subprocess
import sys

import pytest

import frontier
from tests.simulated import long_csv, world

COUNTS = world(years=25, ages=(0, 99), sexes=("female", "male"))[0]
POINTS = "q05 median q95"
SCORES = "population rmse log_mae e_mae coverage90"


@pytest.fixture
def files(tmp_path, monkeypatch, small_fit):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "counts.csv").write_text(long_csv(COUNTS))
    (tmp_path / "deaths.csv").write_text(
        COUNTS.to_frame().drop(columns="exposure").to_csv(index=False)
    )
    (tmp_path / "adults.csv").write_text(long_csv(world(ages=(30, 60))[0]))
    frontier.save_fit(small_fit, "fit.nc")


@pytest.mark.parametrize(
    ("command", "columns"),
    [
        ("data show counts.csv", "population sex year age deaths exposure"),
        ("data list", "population years"),
        (
            "contributions --populations A,B --sex male --years 1980-1999 --ages 1-90",
            "population age_group count",
        ),
        ("improvement --data counts.csv", "decade age slope smoothed"),
        (
            "fit --variant linear --seed 3 --exclude-years 1990 --ages 60-80 --out new.nc",
            "gap verdict",
        ),
        ("table fit.nc deviations", f"population age {POINTS}"),
        ("table fit.nc frontier --until 2005", f"year age {POINTS}"),
        ("table fit.nc rates --until 2005", f"population year age {POINTS}"),
        ("table fit.nc life-expectancy --until 2005", f"population year {POINTS}"),
        ("table paper-quadratic diagnostics", "gap max_rhat min_ess divergences verdict"),
        ("assess fit.nc --years 2000-2004", SCORES),
        ("backtest --variants lee-carter --origins 1999 --horizon 3", f"variant origin {SCORES}"),
        (
            "graduate --populations A --years 2000-2002 --table thresholds",
            "sex law threshold probability",
        ),
        ("graduate --populations A --sex male --table rates", "sex age mx q05 q95"),
        ("graduate --data shipped --table life-table", "sex age mx qx lx dx ex"),
        (
            "life-table --populations A --sex total --years 2000 --convention elt",
            "year age mx qx lx dx ex",
        ),
    ],
)
def test_tables(command, columns, cli, files):
    assert cli("data", "add", "counts.csv").code == 0
    done = cli(*command.split())
    assert done.code == 0, done.err
    assert done.table()[columns.split()].notna().all().all()
    assert len(done.table())


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("contributions", "frontier data add"),
        ("fit --data counts.csv --populations A,Narnia", "Narnia"),
        ("fit --data deaths.csv", "deaths without exposures"),
        ("data add deaths.csv", "deaths without exposures"),
        ("data add nowhere.csv", "no file or folder nowhere.csv"),
        ("data remove A", "empty"),
        ("data show counts.csv --column age", "ROLE=HEADER"),
        ("table nothing rates", "paper-quadratic"),
        ("table counts.csv rates", "not a Frontier fit"),
        ("table fit.nc colours", "Choose life-expectancy"),
        ("table fit.nc rates --until 3000", "within 1980-2099"),
        ("table fit.nc rates --years 1979", "no years 1979"),
        ("table fit.nc rates --years ,", "no years selected"),
        ("table fit.nc rates --years 1990 --until 2000", "not both"),
        ("table anchored-male life-expectancy --years 2100 --cohort", "at the latest"),
        ("table anchored-male residuals --data counts.csv", "Residuals need the counts"),
        ("assess anchored-male --data counts.csv", "no year after 2019"),
        ("assess fit.nc --data counts.csv --by colour", "cannot be shown by 'colour'"),
        ("fit --data shipped", "No counts are shipped"),
        ("contributions --data shipped --populations JPN", "Others need counts"),
        ("contributions --data shipped --sex other", "No results are shipped for sex"),
        ("record --data adults.csv", "needs rates from age 0"),
        ("life-table --data adults.csv", "has no life table for 1980-1999"),
        ("graduate --data adults.csv --populations A", "reaching 70 at least"),
        ("graduate --data counts.csv --populations A --ages 80-86", "8 or more single ages"),
        ("graduate --data shipped --table life-table --convention x", "hmd or elt"),
        ("graduate --data shipped --table colours", "no table 'colours'"),
        ("graduate --data shipped --years 1990-1992", "No graduation is shipped"),
        ("graduate --data shipped --validation-year 1990", "validation years 2010-2012"),
        ("graduate --data shipped --sex total", "has female and male"),
        ("graduate --data shipped --sex male --adjust-crossover", "Graduate both"),
        ("graduate --data shipped --table candidate --law other", "gompertz or logistic"),
        ("graduate --data shipped --table candidate --threshold 120", "within 4-105"),
        ("report fit.nc --population A,B --out a.html", "is on one population"),
        ("report fit.nc --population A --until 1999 --out a.html", "a year after 1999"),
        ("experiment chance --births 5", "Births must be"),
        ("experiment smoothing --smoothing -1", "Births must be"),
        ("experiment smoothing --shrinkage -1", "Births must be"),
        ("experiment chance --seed -1", "Births must be"),
        ("rebuild --data practice --out rebuilt", "not simulated ones"),
        ("assess fit.nc --data counts.csv --years 2030-2031", "They cover 1980-2004"),
        ("graduate --data counts.csv", "one population"),
        ("graduate --data counts.csv --populations A --years 2000", "split"),
        ("life-table --data counts.csv --convention x", "hmd or elt"),
        ("report fit.nc --population A --out a.pdf", ".html"),
        ("fit --data counts.csv --ages 60-70 --out counts.csv/fit.nc", "Could not write"),
    ],
)
def test_a_mistake_is_one_message_and_status_2(command, said, cli, files):
    done = cli(*command.split())
    assert (done.code, done.out) == (2, "")
    assert done.err.count("Error:") == 1
    assert said in done.err


def test_an_empty_library_lists_how_to_fill_it(cli):
    assert "frontier data add" in cli("data", "list").err


def test_the_version(cli):
    assert cli("--version").out == f"{frontier.__version__}\n"


def test_a_formula_stays_text_and_reads_back(cli, tmp_path):
    frontier.add_data(world(names=["=1+1", "B", "C"])[0])
    (tmp_path / "out.csv").write_text(out := cli("data", "show").out)
    assert "\n'=1+1," in out and "\n=" not in out
    assert "=1+1" in frontier.read(tmp_path / "out.csv").populations


def test_help_loads_no_numerics():
    script = (
        "import sys; from frontier.cli.main import build; build(); print('numpy' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
        == "False\n"
    )


def test_every_public_name_is_documented():
    assert all(getattr(frontier, name).__doc__ for name in frontier.__all__)
