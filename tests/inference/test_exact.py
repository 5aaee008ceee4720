"""The exact fit: its answers beside NUTS's, and what it does when things go wrong."""

import numpy as np
import pytest

import frontier
from benchmarks.agreement import agree, z_scores
from frontier.data.counts import TWO_SEXES
from frontier.inference import chains, exact
from frontier.inference.compiled.posterior import WhitePosterior
from tests.prepared import BAYESIAN
from tests.simulated import world

pytestmark = pytest.mark.slow

COUNTS = world(years=15, ages=(60, 79), sexes=TWO_SEXES)[0]


@pytest.mark.parametrize(
    ("populations", "options"),
    [
        ("NOR,SWE,DNK", {"years": "1990-2019", "ages": "40-90"}),
        ("ISL,LUX", {"years": "2005-2022", "ages": "60-80", "sex": "both"}),
        ("NOR,SWE,DNK", {"years": "1990-2009", "ages": "60-80", "variant": "independent"}),
    ],
)
def test_means_and_tails_are_those_of_nuts(populations, options, hmd):
    ours, stans = (frontier.fit(hmd(populations), **options, method=m) for m in ("exact", "nuts"))
    assert ours.diagnostics.sampling.sampler == "split hmc"
    for fit in (ours, stans):
        run = fit.diagnostics.sampling
        assert run.converged and run.scale_rhat <= 1.05 and run.scale_ess >= 100
    assert agree(z_scores(ours, stans))
    # The same measure tells an approximation from the real thing.
    assert not agree(z_scores(frontier.fit(hmd(populations), **options), stans))


@pytest.mark.parametrize("variant", BAYESIAN)
def test_every_variant_recovers_its_rates(variant):
    counts, truth = world()
    fit = frontier.fit(counts, variant=variant, method="exact", max_seconds=4)
    rates, quick = (
        frontier.table(f, "rates") for f in (fit, frontier.fit(counts, variant=variant))
    )
    assert np.abs(np.log(rates["median"]) - truth.ravel()).mean() < 0.02
    assert 0.8 < ((rates["q95"] - rates["q05"]) / (quick["q95"] - quick["q05"])).median() < 1.25


def test_a_seed_gives_the_same_draws():
    first, again, other = (
        frontier.fit(COUNTS, method="exact", seed=seed, cache=False).posterior.log_dispersion
        for seed in (1, 1, 2)
    )
    np.testing.assert_array_equal(first, again)
    assert first[0] != other[0]


def test_it_says_when_its_time_ran_out():
    found = frontier.fit(COUNTS, method="exact", max_seconds=0.001).diagnostics
    assert found.verdict == "do not trust"
    assert "Split HMC spent its 0.001 seconds" in found.explanation


@pytest.mark.parametrize(
    ("starts", "sampler", "said"),
    [
        (1, "split hmc", "no divergences after its last restart"),
        (chains.MAX_RESTARTS + 1, "nuts", "so NUTS took over"),
    ],
)
def test_divergences_restart_it_and_then_nuts_takes_over(starts, sampler, said, monkeypatch):
    """In the first few starts, the density has a cliff two sds above the dispersion's mode."""
    tune, log_density, cliffs = exact._SplitChains.tune, WhitePosterior.log_density, []

    def tuned(self):
        tune(self)
        cliffs.append(self.target)

    def with_cliff(target, white):
        value, parameters = log_density(target, white)
        return value - 1e6 * (target in cliffs[:starts] and white[-1] > 2), parameters

    monkeypatch.setattr(exact._SplitChains, "tune", tuned)
    monkeypatch.setattr(WhitePosterior, "log_density", with_cliff)
    found = frontier.fit(COUNTS, method="exact").diagnostics
    assert (found.sampling.sampler, found.sampling.converged) == (sampler, True)
    assert said in found.explanation


def test_nuts_takes_over_from_chains_that_hardly_move(monkeypatch):
    def astray(target, state, length, kicks):
        return state + 0.2

    monkeypatch.setattr(WhitePosterior, "follow", astray)
    fit = frontier.fit(COUNTS, method="exact")
    assert (fit.diagnostics.sampling.sampler, fit.diagnostics.verdict) == ("nuts", "trusted")
    assert "so NUTS took over" in fit.diagnostics.explanation


@pytest.mark.parametrize("method", ["exact", "nuts"])
def test_held_draws_are_thinned_evenly(method, monkeypatch):
    given, seen, hold = [], set(), chains.Chains.hold

    def watched(self, draws, divergences):
        if self not in seen:
            seen.add(self)
            given.clear()
        given.append(draws[..., -1])
        monkeypatch.setattr(chains, "_MAX_HELD", 1500 * draws.shape[2])
        hold(self, draws, divergences)

    monkeypatch.setattr(chains.Chains, "hold", watched)
    monkeypatch.setattr(exact, "_LAGGING", 0)
    monkeypatch.setattr("frontier.fits.sampling.MIN_ESS", 10**6)
    monkeypatch.setattr(
        "frontier.inference.clock.Clock.spent", lambda _: sum(part.size for part in given) / 4000
    )
    fit = frontier.fit(COUNTS, method=method)
    every = np.hstack(given).astype(np.float32)
    assert fit.diagnostics.sampling.draws == every.size >= 4000
    np.testing.assert_array_equal(fit.posterior.log_dispersion, every[:, ::4].ravel())


@pytest.mark.parametrize(
    ("populations", "sex", "years", "ages", "shock_years"),
    [
        ("ISL,LUX,EST", "male", "2000-2014", "0-100", None),
        ("ISL,LUX", "female", "1990-2004", "1-20", None),
        ("ISL,LUX", "male", "1961-2019", "85-105", None),
        ("FIN,FRATNP", "male", "1930-1950", "15-50", "1939-1945"),
        ("RUS,UKR,BLR,LVA", "male", "1985-1999", "15-70", None),
        ("GBRCENW,NOR,GBRTENW", "male", "1907-1977", "80-105", None),
    ],
)
def test_the_hardest_small_selections(populations, sex, years, ages, shock_years, hmd):
    options = {"sex": sex, "years": years, "ages": ages, "shock_years": shock_years}
    assert frontier.fit(hmd(populations), **options).diagnostics.verdict != "do not trust"
    for method in ("exact", "nuts"):
        fit = frontier.fit(hmd(populations), **options, method=method)
        assert fit.diagnostics.sampling.converged


WAR = {"sex": "male", "years": "1930-1950", "ages": "15-50"}


def test_both_explanations_of_a_war_are_found(hmd):
    """Without shock years, Finland's bad years are either its own or common to both."""
    assert frontier.fit(hmd("FIN,FRATNP"), **WAR).diagnostics.verdict == "caution"
    fit = frontier.fit(hmd("FIN,FRATNP"), **WAR, method="exact")
    assert (fit.diagnostics.sampling.sampler, fit.diagnostics.sampling.converged) == (
        "split hmc",
        True,
    )
    common = fit.posterior.scales["common_period"].reshape(fit.posterior.chains, -1) > 0.08
    assert 0.5 < common.mean() < 0.9
    assert common.any(axis=1).all() and not common.all(axis=1).any()


def test_under_nuts_that_wars_curves_converge(hmd, monkeypatch):
    """Its scales can take minutes more, so the clock runs out as soon as the curves pass."""
    runs, check = [], chains.Chains.check

    def recorded(*given):
        posterior, run = check(*given)
        runs.append(run)
        return posterior, run

    def passed():
        return any(run.shortfall_against(1.01, 400) <= 1 and not run.divergences for run in runs)

    monkeypatch.setattr(chains.Chains, "check", recorded)
    monkeypatch.setattr(
        "frontier.inference.clock.Clock.spent", lambda _: float(passed() or len(runs) > 20)
    )
    frontier.fit(hmd("FIN,FRATNP"), **WAR, method="nuts")
    assert passed()
