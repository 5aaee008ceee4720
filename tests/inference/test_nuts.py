from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import frontier
from frontier.inference import clock
from frontier.inference.engines import ENGINE_CLASSES, Batch, Stanli
from tests.simulated import world

pytestmark = pytest.mark.slow


def test_nuts_converges_agrees_with_the_quick_fit_and_repeats(small_fit):
    fit, again = (frontier.fit(world()[0], method="nuts", cache=False) for _ in range(2))
    assert fit.diagnostics.verdict == "trusted"
    np.testing.assert_array_equal(fit.posterior.log_dispersion, again.posterior.log_dispersion)
    exact, quick = (frontier.table(each, "rates") for each in (fit, small_fit))
    assert ((exact["median"] - quick["median"]).abs() / (exact["q95"] - exact["q05"])).max() < 0.2


@pytest.fixture
def scripted(monkeypatch):
    """An engine that gives perfect draws, or those of a ``fault``. Each batch takes a second."""
    script = SimpleNamespace(fault=None, engines=0, batches=0, accepts=[])

    class Scripted:
        def __init__(self, program, data):
            script.engines += 1

        def sample(self, run):
            script.batches += 1
            if run.warmup:
                script.accepts.append(run.accept)
            chains, size = run.inits.shape
            white = np.random.default_rng(run.seed).standard_normal((chains, run.draws, size))
            divergent = np.zeros((chains, run.draws), bool)
            if script.fault == "chains apart":
                white[0] += 1
            if script.fault == "diverges" or (script.fault, script.engines) == ("diverges once", 1):
                divergent[0, 0] = run.warmup > 0
            return Batch(white, divergent, run.step_size)

    monkeypatch.setitem(ENGINE_CLASSES, "stanli", Scripted)
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: script.batches))
    return script


@pytest.mark.parametrize(
    ("fault", "restarts", "converged", "verdict", "said"),
    [
        (None, 0, True, "trusted", "NUTS converged"),
        ("diverges once", 1, True, "trusted", "start again with smaller steps"),
        ("diverges", 3, False, "caution", "has not converged: 1 of"),
        ("chains apart", 0, False, "do not trust", "spent its 40 seconds"),
    ],
)
def test_what_the_chains_did_decides_convergence(
    fault, restarts, converged, verdict, said, scripted
):
    scripted.fault = fault
    found = frontier.fit(world()[0], method="nuts", max_seconds=40).diagnostics
    assert (found.sampling.restarts, found.sampling.converged) == (restarts, converged)
    assert (found.verdict, said in found.explanation) == (verdict, True)
    assert len(scripted.accepts) == restarts + 1
    assert (np.diff(scripted.accepts) > 0).all()
    assert (scripted.batches == 40) == (fault == "chains apart")


def test_nuts_says_when_its_time_ran_out():
    found = frontier.fit(world()[0], method="nuts", max_seconds=0.001).diagnostics
    assert found.verdict == "do not trust"
    assert "spent its 0.001 seconds" in found.explanation


@pytest.mark.parametrize("variant", ["independent", "lee-carter-gap", "surface"])
def test_the_other_programs_sample(variant):
    counts, truth = world()
    fit = frontier.fit(counts, variant=variant, method="nuts", max_seconds=4)
    assert np.abs(np.log(frontier.table(fit, "rates")["median"]) - truth.ravel()).mean() < 0.02
    # Chains that sat at their start would pass the line above, but give the wrong spread.
    exact, quick = (
        frontier.table(each, "rates") for each in (fit, frontier.fit(counts, variant=variant))
    )
    ratios = (exact["q95"] - exact["q05"]) / (quick["q95"] - quick["q05"])
    assert 0.8 < ratios.median() < 1.25
    assert np.exp(fit.posterior.log_dispersion).mean() == pytest.approx(800, rel=0.15)


@pytest.fixture
def long_first_steps(monkeypatch):
    """Stan's first chains warm up, and then take steps so long that they diverge."""
    sample, first = Stanli.sample, []

    def reckless(engine, run):
        first.append(engine)
        if engine is first[0] and not run.warmup:
            run = replace(run, step_size=50)
        return sample(engine, run)

    monkeypatch.setattr(Stanli, "sample", reckless)


def test_a_real_divergence_restarts_nuts(long_first_steps):
    found = frontier.fit(world()[0], method="nuts").diagnostics
    assert (found.sampling.converged, found.sampling.restarts > 0) == (True, True)
    assert "no divergences after its last restart" in found.explanation
