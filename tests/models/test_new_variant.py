"""docs/architecture.md's recipe for a new variant, followed."""

import numpy as np
import pytest

import frontier
from frontier.charts import comparison
from frontier.models.model import Model
from frontier.models.variants import VARIANTS, Bayesian, paper
from tests.simulated import world

COUNTS, TRUTH = world(years=25)


def stiff(grid):
    """`linear`, with every gap pulled down. Its terms are linear's, so the program serves too."""
    terms = paper.linear(grid).named
    in_order = [terms[name] for name in ("level", "slope", "gap", "gap_trend", "period")]
    return Model(grid, in_order, gap_pull=paper.GAP_PULL)


@pytest.fixture
def registered(monkeypatch):
    monkeypatch.setitem(VARIANTS, "stiff", Bayesian(summary="Gaps are kept small.", build=stiff))


@pytest.mark.parametrize("method", ["laplace", "exact", "nuts"])
def test_one_entry_gives_fits_forecasts_and_files(method, registered, cli, tmp_path):
    frontier.add_data(COUNTS)
    options = ["--variant", "stiff", "--method", method, "--max-seconds", 3, "--years", "1980-1999"]
    assert cli("fit", *options, "--out", tmp_path / "fit.nc").code == 0
    rates = frontier.table(tmp_path / "fit.nc", "rates", until=2004)
    assert np.abs(np.log(rates["median"]) - TRUTH.ravel()).mean() < 0.02
    assert "stiff model" in frontier.report(
        tmp_path / "fit.nc", "B", tmp_path / "a.html"
    ).read_text("utf-8")


def test_one_entry_gives_back_tests_and_their_charts(registered):
    scores = frontier.backtest(COUNTS, variants="stiff,li-lee", origins=1999, workers=1)
    (layer,) = comparison.by_population(scores, "log_mae", "").spec["layer"]
    scale = layer["encoding"]["color"]["scale"]
    assert (scale["domain"], len(set(scale["range"]))) == (["li-lee", "stiff"], 2)


def test_the_commands_help_names_every_variant(cli):
    """It must start without NumPy, so it cannot read them from `VARIANTS`."""
    text = cli("fit", "--help").out.split("--variant")[1].split("[default")[0]
    words = "".join(text.replace(" or ", ",").split()).rstrip(".").split(",")
    assert words[0].endswith("anchored") and words[1:] == list(VARIANTS)[1:]
