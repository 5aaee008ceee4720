"""Follow the recipe for a new variant in docs/architecture.md."""

import numpy as np
import pytest

import frontier
from frontier.charts import comparison
from frontier.inference import exact, nuts
from frontier.inference.compiled.posterior import WhitePosterior
from frontier.models.bases import constant_in_age, constant_in_time
from frontier.models.model import Model
from frontier.models.priors import Penalty, half_normal
from frontier.models.terms import Term
from frontier.models.variants import VARIANTS, Bayesian, paper
from tests.prepared import prepared
from tests.simulated import world

COUNTS, TRUTH = world(years=25)


def stiff(grid):
    """Build `linear` with every gap pulled down. The terms are the same, so its program works."""
    terms = paper.linear(grid).named
    in_order = [terms[name] for name in ("level", "slope", "gap", "gap_trend", "period")]
    return Model(grid, in_order, gap_pull=paper.GAP_PULL)


def parallel(grid):
    """Build log m = level(x) + slope(x) t + shift_c, whose terms match no Stan program."""
    common = paper.linear(grid).named
    prior = Penalty(half_normal("shift", sd=1, start=0.2))
    shift = Term("shift", "own", constant_in_age(grid.ages), constant_in_time(grid.years), (prior,))
    return Model(grid, [common["level"], common["slope"], shift])


@pytest.fixture
def registered(monkeypatch):
    with_program = Bayesian(summary="Gaps are kept small.", build=stiff, program="frontier")
    without_program = Bayesian(summary="Log rates are parallel.", build=parallel, frontier="none")
    monkeypatch.setitem(VARIANTS, "stiff", with_program)
    monkeypatch.setitem(VARIANTS, "parallel", without_program)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("stiff", "laplace"),
        ("stiff", "exact"),
        ("stiff", "nuts"),
        ("parallel", "laplace"),
        ("parallel", "exact"),
    ],
)
def test_one_entry_gives_fits_forecasts_and_files(name, method, registered, cli, tmp_path):
    frontier.add_data(COUNTS)
    options = ["--variant", name, "--method", method, "--max-seconds", 3, "--years", "1980-1999"]
    assert cli("fit", *options, "--out", tmp_path / "fit.nc").code == 0
    rates = frontier.table(tmp_path / "fit.nc", "rates", until=2004)
    assert np.abs(np.log(rates["median"]) - TRUTH.ravel()).mean() < 0.02
    report = frontier.report(tmp_path / "fit.nc", "B", tmp_path / "a.html")
    assert f"{name} model" in report.read_text("utf-8")


def test_nuts_refuses_a_variant_without_a_program(registered):
    with pytest.raises(frontier.FrontierError, match="parallel variant has no Stan program"):
        frontier.fit(COUNTS, variant="parallel", method="nuts")


def test_without_a_program_failed_chains_are_returned_as_they_are(registered, monkeypatch):
    monkeypatch.setattr(exact._SplitChains, "is_hopeless", lambda chains, sampling: True)
    monkeypatch.setattr(nuts, "sample", lambda *given: pytest.fail("NUTS took over"))
    diagnostics = frontier.fit(COUNTS, variant="parallel", method="exact").diagnostics
    assert (diagnostics.sampling.sampler, diagnostics.sampling.converged) == ("split hmc", False)
    assert diagnostics.verdict == "do not trust"


def test_the_compiled_density_and_gradient_follow_new_terms(registered):
    model, whitening, whites = prepared("parallel")
    compiled = WhitePosterior(model, whitening, np.float64)

    def log_density(white):
        point, log_jacobian = whitening.point(white)
        return model.log_density(point) + log_jacobian

    assert np.ptp([compiled.log_density(white)[0] - log_density(white) for white in whites]) < 1e-5
    white, step = whites[0], 1e-3 * whites[1]
    change = (log_density(white + step) - log_density(white - step)) / 2
    assert compiled.gradient(white) @ step == pytest.approx(change, rel=1e-4)


def test_one_entry_gives_back_tests_and_their_charts(registered):
    scores = frontier.backtest(COUNTS, variants="stiff,li-lee", origins=1999, workers=1)
    (layer,) = comparison.by_population(scores, "log_mae", "").spec["layer"]
    scale = layer["encoding"]["color"]["scale"]
    assert (scale["domain"], len(set(scale["range"]))) == (["li-lee", "stiff"], 2)


def test_the_commands_help_names_every_variant(cli):
    """The command must start without NumPy, so its help cannot read the names from `VARIANTS`."""
    text = cli("fit", "--help").out.split("--variant")[1].split("[default")[0]
    words = "".join(text.replace(" or ", ",").split()).rstrip(".").split(",")
    assert words[0].endswith("anchored") and words[1:] == list(VARIANTS)[1:]
