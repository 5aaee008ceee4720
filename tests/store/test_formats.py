"""What a release stored still opens.

The files in tests/formats are simulated. Never remake them: add the next version's.
"""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import frontier
from frontier import Kind, Severity
from frontier.store import countsfile, fitfile
from frontier.store.cache import FitCache
from frontier.store.legacy.findings import findings_in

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


@pytest.mark.parametrize("name", ["v3/fit-with-doubts.nc", "v4/fit.nc"])
def test_a_saved_doubt_keeps_its_populations_and_sex(name):
    fit = frontier.load_fit(FORMATS / name)

    def doubts(population, sex):
        table = fit.life_expectancy(populations=population, sex=sex, years=2000)
        return [notice.kind for notice in table.attrs["notices"] if notice.is_doubt]

    assert fit.judgement.line == (
        "Verdict: caution. For males, the fit misses the last years of "
        + ("Latvia and St. Kilda." if name.startswith("v3") else "St. Kilda and Latvia.")
    )
    assert (
        doubts("LVA", "male") == doubts("St. Kilda", "male") == [Kind.VERDICT, Kind.FORECAST_START]
    )
    assert doubts("LVA", "female") == doubts("A", "male") == [Kind.VERDICT]


@pytest.mark.parametrize("path", sorted(FORMATS.glob("v[234]/*.nc")), ids=lambda path: path.name)
def test_a_saved_explanation_opens_word_for_word(path):
    with h5py.File(path) as file:
        saved = json.loads(file.attrs["frontier"])
    fit = frontier.load_fit(path)
    assert fit.diagnostics.explanation == saved["diagnostics"]["explanation"]
    assert (fit.verdict, len(fit.notices)) == (
        saved["diagnostics"]["verdict"],
        len(saved["notices"]),
    )


def test_the_findings_of_an_earlier_explanation_are_told_apart():
    explanation = (
        "The frontier has sunk below every population (gap 0.52; at most 0.15 is sound), so it and "
        "the deviations do not describe best practice. Use anchored. NUTS spent its 3 seconds and "
        "has not converged (R-hat 1.020, 300 effective draws). Allow more time, or select less. "
        "The forecast for East Germany is out of line: its death rates change by +1.0% a year."
    )
    found = findings_in(explanation, "do not trust", ["DEUTNP", "DEUTE"], 2000)
    assert [(each.kind, each.severity, each.populations) for each in found] == [
        (Kind.SUNK_FRONTIER, Severity.DO_NOT_TRUST, ()),
        (Kind.CONVERGENCE, Severity.CAUTION, ()),
        (Kind.FORECAST_PACE, Severity.CAUTION, ("DEUTE",)),
    ]


def test_a_fit_of_version_1_gets_one_verdict_that_covers_its_forecast(home):
    path = home / "fits" / "0123456789abcdef.nc"
    frontier.save_fit(frontier.load_fit("paper-quadratic"), path)
    with h5py.File(path, "r+") as file:
        about = json.loads(file.attrs["frontier"])
        about["diagnostics"] = {
            "gap": about["diagnostics"]["gap"],
            "sampling": about["diagnostics"]["sampling"],
            "verdict": "trusted",
            "explanation": "NUTS converged (R-hat 1.005, 435 effective draws, no divergences).",
        }
        file.attrs.update(frontier=json.dumps(about), frontier_format_version=1)
    assert frontier.load_fit(path).diagnostics.verdict == "caution"
    assert FitCache().listing()["verdict"].tolist() == ["caution"]


def test_counts_of_version_3_keep_each_years_open_age(home):
    shutil.copytree(FORMATS / "v3" / "library", home / "library")
    counts = frontier.load_data()
    assert (counts.open_from().tolist(), np.nansum(counts.deaths)) == ([[85, 90, 90]], 22178)


@pytest.mark.parametrize(("module", "name"), [(fitfile, "fit.nc"), (countsfile, "library")])
def test_each_version_has_its_files(module, name):
    kept = sorted(path.parent.name for path in FORMATS.glob(f"*/{name}"))
    assert kept == [f"v{version + 1}" for version in range(module.FORMAT_VERSION)]
