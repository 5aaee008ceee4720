import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import frontier
from frontier import FrontierError
from frontier.assessment.scores import crps
from tests.simulated import long_csv, world

COUNTS = world(years=26)[0]
GRID = {"variants": "anchored,li-lee", "origins": "1995,2000", "horizon": 5}


def test_crps_has_a_closed_form_for_a_normal():
    draws, y = stats.norm.ppf((np.arange(4000) + 0.5) / 4000), 0.7
    expected = y * (2 * stats.norm.cdf(y) - 1) + 2 * stats.norm.pdf(y) - np.pi**-0.5
    assert crps(draws, np.array(y)) == pytest.approx(expected, abs=1e-4)


def test_scores_are_what_their_definitions_say(small_fit):
    scores = frontier.assess(small_fit, COUNTS).set_index("population")
    table = frontier.table(small_fit, "rates", years="2000-2005", data=COUNTS)
    by = table["population"]
    np.testing.assert_allclose(
        scores["log_mae"],
        np.log(table["observed"] / table["median"]).abs().groupby(by).mean(),
        rtol=1e-3,
    )
    np.testing.assert_allclose(
        scores["rmse"],
        ((table["observed"] - table["median"]) ** 2).groupby(by).mean() ** 0.5,
        rtol=0.03,
    )
    inside = table["observed"].between(table["observed_q05"], table["observed_q95"])
    np.testing.assert_allclose(scores["coverage90"], inside.groupby(by).mean(), atol=0.03)

    def lived(name):
        rates = table[name].to_numpy().reshape(3, 6, 40)
        return (np.exp(rates - rates.cumsum(axis=2)) * -np.expm1(-rates) / rates).sum(axis=2)

    np.testing.assert_allclose(
        scores["e_mae"], np.abs(lived("observed") - lived("median")).mean(axis=1), rtol=0.01
    )


def test_coverage_is_near_ninety_when_the_model_is_right(small_fit):
    assert frontier.assess(small_fit, world(seed=9)[0], years="1980-1999")[
        "coverage90"
    ].mean() == pytest.approx(0.9, abs=0.025)


@pytest.mark.slow
def test_a_users_files_are_not_run_in_the_place_of_the_workers_modules(tmp_path):
    (tmp_path / "counts.csv").write_text(long_csv(COUNTS))
    for name in ("frontier", "loky", "random"):
        (tmp_path / f"{name}.py").write_text("open('was-run', 'w')")
    grid = "backtest --data counts.csv --variants li-lee --origins 1995,2000 --workers 2"
    command = [sys.executable, "-P", "-m", "frontier", *grid.split()]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert not (tmp_path / "was-run").exists()


def test_a_cell_is_a_fit_to_the_origin_and_its_assessment():
    table = frontier.backtest(COUNTS, **GRID, workers=2).query(
        "variant == 'anchored' and origin == 1995"
    )
    alone = frontier.assess(frontier.fit(COUNTS, years="1980-1995"), COUNTS, years="1996-2000")
    np.testing.assert_allclose(table.iloc[:, 3:8], alone.iloc[:, 1:6], rtol=1e-5)


def test_scores_say_when_their_ages_are_not_the_usual(small_fit):
    assert (
        "log_mae and crps are over ages 50-89."
        in frontier.assess(small_fit, COUNTS).attrs["notices"]
    )
    wide = world(years=22, ages=(30, 95))[0]
    notices = frontier.assess(frontier.fit(wide, years="1980-1999"), wide).attrs["notices"]
    assert "over ages" not in " ".join(notices)


def test_a_doubtful_cell_is_named():
    late = replace(COUNTS, years=COUNTS.years + 20)
    table = frontier.backtest(late, variants="lee-carter", origins="2015,2021", workers=1)
    doubts = [notice for notice in table.attrs["notices"] if "Verdict" in notice]
    assert [notice.split(".")[0] for notice in doubts] == ["lee-carter from 2021"]


def test_breakdowns():
    assert (
        frontier.backtest(COUNTS, **GRID, by="horizon", workers=1)["horizon"].tolist()
        == [1, 2, 3, 4, 5] * 4
    )
    assert len(frontier.backtest(COUNTS, **GRID, by="age")) == 4 * 40


def test_an_interrupted_grid_resumes():
    def interrupt(done, message):
        if done >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        frontier.backtest(COUNTS, **GRID, workers=1, progress=interrupt)
    table = frontier.backtest(COUNTS, **GRID, workers=1)
    assert "2 of 4 cells came from the cache." in table.attrs["notices"]
    changed = replace(COUNTS, deaths=COUNTS.deaths + (COUNTS.years == 2005)[:, None])
    assert (
        "2 of 4 cells came from the cache."
        in frontier.backtest(changed, **GRID, workers=1).attrs["notices"]
    )


@pytest.mark.slow
def test_a_cluster_gives_the_same_table(monkeypatch, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = frontier.backtest(COUNTS, **GRID, workers=1)
    monkeypatch.setenv("FRONTIER_HOME", str(tmp_path / "another"))
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = frontier.backtest(COUNTS, **GRID, cluster=cluster.scheduler_address)
    pd.testing.assert_frame_equal(remote, local)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"origins": 2005}, "no years to score"),
        ({"origins": 1983}, "at least 10 years"),
        ({"origins": 1978}, "no years to fit"),
        ({"horizon": 0}, "horizon"),
        ({"variants": ""}, "at least one variant"),
        ({"origins": []}, "one origin"),
        ({"workers": 0}, "at least one worker"),
    ],
)
def test_bad_grids(options, said):
    with pytest.raises(FrontierError, match=said):
        frontier.backtest(COUNTS, **GRID | options)
