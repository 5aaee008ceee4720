"""What a release stored still opens.

The files in tests/formats are simulated. Never remake them: add the next version's.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

import frontier
from frontier.store import countsfile, fitfile
from frontier.store.cache import FitCache

FORMATS = Path(__file__).parents[1] / "formats"


def test_version_1_of_each_format_still_opens(home):
    shutil.copytree(FORMATS / "v1", home)
    counts = frontier.load_data()
    assert (counts.populations, counts.deaths.sum(), counts.source) == (
        ("A", "B"),
        619924,
        "a simulation",
    )
    table = frontier.table(home / "fit.nc", "rates", populations="B", years=[1985, 2010], ages=[70])
    np.testing.assert_allclose(
        table[["q05", "median", "q95"]],
        [[0.02209485, 0.02236866, 0.02277339], [0.01176745, 0.01289869, 0.01506168]],
        rtol=1e-4,
    )
    assert FitCache().scores("scores")["log_mae"][0] == pytest.approx(0.030137480)
    assert frontier.list_data()["release"].tolist() == ["", ""]


@pytest.mark.parametrize(
    ("name", "was"),
    [
        ("frontier", [0.00379238, 0.00636137, 0.00913963]),
        ("deviations", [0.00190505, 0.1099931, 0.23842364]),
    ],
)
def test_a_fit_of_version_1_keeps_its_far_frontier_when_saved_again(name, was, tmp_path):
    frontier.save_fit(frontier.load_fit(FORMATS / "v1" / "fit.nc"), tmp_path / "again.nc")
    for path in (FORMATS / "v1" / "fit.nc", tmp_path / "again.nc"):
        table = frontier.table(path, name, populations="B", years=[2040], ages=[70])
        np.testing.assert_allclose(table[["q05", "median", "q95"]], [was], rtol=1e-3)


def test_a_fit_of_version_1_tells_its_years_without_data():
    table = frontier.table(FORMATS / "v1" / "fit-with-gaps.nc", "life-expectancy")
    estimated = table.query("status == 'estimate'").groupby("population")["year"].agg(list)
    assert estimated.to_dict() == {
        "NOR": [1985, 1991, 1992, 1993],
        "B": [1980, 1981, 1985],
        "C": [1985],
    }


def test_version_2_of_counts_and_fits_still_opens(home):
    shutil.copytree(FORMATS / "v2", home)
    counts = frontier.load_data()
    assert (np.nansum(counts.select(sex="both").deaths), counts.releases) == (
        1676710,
        {"A": "01 Jan 2020"},
    )
    fit = frontier.load_fit(home / "fit.nc")
    assert (fit.settings.shock_years, fit.last_observed) == ((1990,), {"A": 1991, "B": 1990})
    for name, was in {
        "rates": [[0.02738368, 0.02774210, 0.02808046], [0.00869391, 0.01004848, 0.01184832]],
        "frontier": [[0.02274829, 0.02316109, 0.02337675], [0.00699150, 0.00879753, 0.01013897]],
    }.items():
        table = frontier.table(
            fit, name, populations="B", years=[1990, 2040], ages=[70], sex="male"
        )
        np.testing.assert_allclose(table[["q05", "median", "q95"]], was, rtol=1e-4)


def test_a_sampled_fit_of_version_2_has_no_figures_for_its_scales():
    (row,) = frontier.table(FORMATS / "v2" / "fit-nuts.nc", "diagnostics").to_dict("records")
    assert (row["sampler"], row["scale_rhat"], row["scale_ess"]) == ("nuts", None, None)
    assert (row["verdict"], row["converged"]) == ("trusted", True)


def test_version_3_of_fits_still_opens():
    fit = frontier.load_fit(FORMATS / "v3" / "fit.nc")
    run = fit.diagnostics.sampling
    assert (fit.settings.method, run.sampler, round(run.scale_ess)) == ("exact", "split hmc", 674)
    table = frontier.table(fit, "rates", populations="B", years=[1990, 2040], ages=[70])
    was = [[0.01979001, 0.02015148, 0.02044035], [0.00545046, 0.00719298, 0.00948372]]
    np.testing.assert_allclose(table[["q05", "median", "q95"]], was, rtol=1e-4)


def test_counts_of_version_3_keep_each_years_open_age(home):
    shutil.copytree(FORMATS / "v3" / "library", home / "library")
    counts = frontier.load_data()
    assert (counts.open_from().tolist(), np.nansum(counts.deaths)) == ([[85, 90, 90]], 22178)


@pytest.mark.parametrize(("module", "name"), [(fitfile, "fit.nc"), (countsfile, "library")])
def test_each_version_has_its_files(module, name):
    kept = sorted(path.parent.name for path in FORMATS.glob(f"*/{name}"))
    assert kept == [f"v{version + 1}" for version in range(module.FORMAT_VERSION)]
