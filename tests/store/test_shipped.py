"""cached_fits/ is still what the code makes. If not: `make cached-fits`."""

import numpy as np
import pandas as pd
import pytest

import frontier
from frontier.api import rebuild
from frontier.assessment.backtest import run_cell
from frontier.data.populations import PAPER
from frontier.store import shipped
from frontier.system.progress import quiet


@pytest.fixture(scope="module")
def releases(hmd, newer):
    return rebuild.Releases.of(hmd("all"), newer)


@pytest.mark.parametrize("name", rebuild.FITS)
def test_each_fit_is_of_todays_model_and_converged(name):
    fit = frontier.load_fit(name)
    np.testing.assert_allclose(
        rebuild.fit_signature(fit), shipped.manifest()[f"{name}.nc"]["signature"], rtol=1e-5
    )
    assert fit.diagnostics.sampling.converged


@pytest.mark.slow
@pytest.mark.parametrize("name", rebuild.FITS)
def test_each_fit_is_of_the_real_counts(name, releases):
    assert frontier.load_fit(name).data_digest == rebuild.FITS[name].counts(releases).digest()


def test_latest_holds_each_national_population_to_its_last_year(hmd, newer):
    everyone = hmd("all")
    ends = {code: everyone.select([code]).years[-1] for code in everyone.populations}
    ends |= {code: newer.select([code]).years[-1] for code in newer.populations}
    parts = {"DEUTE", "DEUTW", "FRACNP", "GBRCENW", "GBR_NIR", "NZL_MA", "NZL_NM"}
    wanted = {code: end for code, end in ends.items() if end >= 2019 and code not in parts}
    del wanted["GBR_NP"]
    fit = frontier.load_fit("latest")
    assert (fit.last_observed, fit.sex, fit.years[0]) == (wanted, "both", 1961)
    assert (fit.settings.method, fit.settings.shock_years) == ("exact", (2020, 2021, 2022))


def test_a_changed_model_is_noticed(monkeypatch):
    monkeypatch.setattr("frontier.models.variants.anchored.SCALE_PRIOR_SD", 0.61)
    recorded = shipped.manifest()["anchored-male.nc"]["signature"]
    assert not np.allclose(
        rebuild.fit_signature(frontier.load_fit("anchored-male")), recorded, rtol=1e-5
    )


def test_a_rebuild_makes_the_files_that_it_is_asked_for(hmd, newer, tmp_path):
    with pytest.raises(frontier.FrontierError, match="No shipped file starts with 'nothing'"):
        rebuild.rebuild(hmd("paper"), tmp_path, ["nothing"], quiet)
    made = rebuild.rebuild(hmd("paper"), tmp_path, ["empirical-m"], quiet, newer)
    assert made == ["empirical-male.npz"]
    with (
        np.load(tmp_path / "empirical-male.npz") as fresh,
        np.load(shipped.folder() / "empirical-male.npz") as kept,
    ):
        assert sorted(fresh) == sorted(kept)
        np.testing.assert_array_equal(fresh["rates"], kept["rates"])


def test_the_folder_is_small_and_matches_its_manifest():
    files = [
        path
        for path in shipped.folder().rglob("*")
        if path.is_file() and path.name != "manifest.json"
    ]
    assert {path.relative_to(shipped.folder()).as_posix() for path in files} == set(
        shipped.manifest()
    )
    assert sum(path.stat().st_size for path in files) < 45e6
    assert {code for code, _ in shipped.graduations()} == set(PAPER)


@pytest.mark.parametrize("sex", ["female", "male"])
def test_the_empirical_results(sex, releases):
    counts = releases.newest.select(PAPER)
    years = 1961, int(counts.years[-1])
    for verb in (frontier.contributions, frontier.improvement, frontier.record_life_expectancy):
        tables = (verb(data, sex=sex, years=years) for data in ("shipped", counts))
        pd.testing.assert_frame_equal(*tables, check_dtype=False, atol=1e-6)


def test_a_graduation(hmd):
    tables = (
        frontier.graduate(data, populations="NOR", years="2017-2019").life_table()
        for data in ("shipped", hmd("NOR"))
    )
    pd.testing.assert_frame_equal(*tables, rtol=0.01)


@pytest.mark.slow
def test_the_scores(hmd):
    fresh = frontier.assess("paper-linear", hmd("paper"), years="2007-2016")
    kept = shipped.scores("holdout").query("variant == 'linear' and years == '2007-2016'")
    np.testing.assert_allclose(
        kept[["rmse", "log_mae", "e_mae"]], fresh[["rmse", "log_mae", "e_mae"]], rtol=1e-3
    )
    kept = shipped.scores("backtests").query("group == 'nordic' and sex == 'male'")
    kept = kept.groupby(["origin", "variant", "jump_off"])["log_mae"]
    cells = [
        cell
        for group, sex, cells in rebuild.backtest_cells(hmd("all"))
        for cell in cells
        if (group, sex, cell.origin) == ("nordic", "male", 1990)
    ]
    assert len(cells) == 5  # anchored, and each baseline from each jump-off
    for cell in cells:
        key = cell.origin, cell.settings.variant, cell.settings.jump_off
        np.testing.assert_allclose(kept.get_group(key), run_cell(cell)["log_mae"], rtol=0.01)


def test_practice_data_are_seeded_marked_and_not_the_real_counts(hmd):
    counts = frontier.load_data("practice")
    assert counts.simulated and "SIMULATED" in counts.source
    assert set(frontier.contributions("practice")["data"]) == {"simulated"}
    fake, real = (data.select("JPN", "female", "2000", "60-80") for data in (counts, hmd("JPN")))
    assert (fake.exposure != real.exposure).all()
    np.testing.assert_allclose(fake.deaths / fake.exposure, real.deaths / real.exposure, rtol=0.2)
    with pytest.raises(frontier.FrontierError, match="cannot be mixed"):
        frontier.load_data(["practice", "other.csv"])
    with pytest.raises(frontier.FrontierError, match="cannot be mixed"):
        frontier.read([fake.to_frame(), hmd("ISL").select(years=2000).to_frame()])
