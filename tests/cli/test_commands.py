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
        ("table fit.nc colours", "Choose deviations"),
        ("table fit.nc rates --until 3000", "within 1980-2099"),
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
