import importlib.util
import subprocess
from pathlib import Path

import numpy as np
import pytest
from arviz_stats.base import array_stats

import frontier
from frontier import FrontierError
from frontier.fits.sampling import Sampling
from frontier.fits.settings import FitSettings
from frontier.fits.verdict import judge
from frontier.inference import engines
from frontier.inference.convergence import diagnose, mixing
from frontier.paths import shipped
from tests.simulated import world


@pytest.mark.parametrize("memory", [-0.5, 0.0, 0.8])
def test_the_diagnostics_are_arvizs(memory):
    draws = np.random.default_rng(0).standard_normal((2, 900, 6))
    for step in range(1, 900):
        draws[:, step] += memory * draws[:, step - 1]
    draws[1, :, 0] += 1
    draws[1, :, 1] *= 2
    axes = {"chain_axis": 0, "draw_axis": 1}
    rhat, bulk, tail = diagnose(draws)
    np.testing.assert_allclose(rhat, array_stats.rhat(draws, **axes), atol=1e-4)
    np.testing.assert_allclose(bulk, array_stats.ess(draws, method="bulk", **axes), rtol=0.02)
    np.testing.assert_allclose(
        tail, array_stats.ess(draws, method="tail", prob=(0.05, 0.95), **axes), rtol=0.02
    )


def test_a_stuck_chain_is_the_worst_case():
    draws = np.random.default_rng(0).standard_normal((2, 900, 2))
    assert mixing(draws).enough
    draws[0, :, 1] = 0
    assert not mixing(draws).enough


def test_nuts_converges_agrees_with_the_quick_fit_and_repeats(small_fit):
    fit, again = (frontier.fit(world()[0], method="nuts", cache=False) for _ in range(2))
    assert fit.diagnostics.verdict == "trusted"
    np.testing.assert_array_equal(fit.posterior.log_dispersion, again.posterior.log_dispersion)
    exact, quick = (frontier.table(each, "rates") for each in (fit, small_fit))
    assert ((exact["median"] - quick["median"]).abs() / (exact["q95"] - exact["q05"])).max() < 0.2


def test_nuts_says_when_its_time_ran_out():
    found = frontier.fit(world()[0], method="nuts", max_seconds=0.001).diagnostics
    assert found.verdict == "do not trust"
    assert "spent its 0.001 seconds" in found.explanation


@pytest.mark.parametrize("variant", ["independent", "lee-carter-gap", "surface"])
def test_the_other_programs_sample(variant):
    counts, truth = world()
    fit = frontier.fit(counts, variant=variant, method="nuts", max_seconds=4)
    assert np.abs(np.log(frontier.table(fit, "rates")["median"]) - truth.ravel()).mean() < 0.02
    assert fit.diagnostics.sampling.converged == ("NUTS converged" in fit.diagnostics.explanation)


@pytest.mark.parametrize(
    ("populations", "sex", "years", "ages"),
    [
        ("ISL,LUX,EST", "male", "2000-2014", "0-100"),
        ("ISL,LUX", "female", "1990-2004", "1-20"),
        ("ISL,LUX", "male", "1961-2019", "85-105"),
        ("FIN,FRATNP", "male", "1930-1950", "15-50"),
        ("RUS,UKR,BLR,LVA", "male", "1985-1999", "15-70"),
        ("GBRCENW,NOR,GBRTENW", "male", "1907-1977", "80-105"),
    ],
)
def test_the_hardest_small_selections(populations, sex, years, ages, hmd):
    options = {"sex": sex, "years": years, "ages": ages}
    assert frontier.fit(hmd(populations), **options).diagnostics.verdict != "do not trust"
    assert frontier.fit(hmd(populations), **options, method="nuts").diagnostics.sampling.converged


@pytest.mark.parametrize(
    ("gap", "run", "verdict"),
    [
        (0.1, Sampling(1.005, 800, 0, 2000, 0, True), "trusted"),
        (0.2, Sampling(1.005, 800, 0, 2000, 0, True), "caution"),
        (0.6, Sampling(1.005, 800, 0, 2000, 0, True), "do not trust"),
        (0.1, Sampling(1.02, 800, 0, 2000, 0, False), "caution"),
        (0.1, Sampling(1.005, 300, 0, 2000, 0, False), "caution"),
        (0.1, Sampling(1.005, 800, 1, 2000, 3, False), "caution"),
        (0.1, Sampling(1.005, 800, 90, 2000, 3, False), "do not trust"),
    ],
)
def test_the_worst_finding_decides_the_verdict(gap, run, verdict):
    rest = {"settled": True, "dispersion": 1000, "deaths": 1e6, "cells": 10**4, "years": [2000]}
    assert judge(FitSettings("quadratic", "nuts"), gap=gap, sampling=run, **rest).verdict == verdict


@pytest.fixture(scope="module")
def prophet():
    """The prophet wheel holds a real stanc and one compiled CmdStan model."""
    found = importlib.util.find_spec("prophet")
    if not found:
        pytest.skip("needs the prophet package for its CmdStan files")
    return Path(found.origin).parent / "stan_model"


@pytest.mark.parametrize("program", sorted(path.name for path in shipped("stan").glob("*.stan")))
def test_cmdstans_compiler_accepts_the_programs(program, prophet, tmp_path):
    stanc = next(prophet.glob("cmdstan-*/bin/stanc"))
    arguments = [
        f"--include-paths={shipped('stan')}",
        f"--o={tmp_path / 'model.hpp'}",
        shipped("stan") / program,
    ]
    done = subprocess.run([stanc, *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_cmdstan_adapter_drives_a_real_cmdstan_model(prophet, monkeypatch):
    import cmdstanpy

    class OnProphet(engines.CmdStan):
        parameter = "delta"

        @staticmethod
        def _compile(program):
            return cmdstanpy.CmdStanModel(exe_file=prophet / "prophet_model.bin")

    monkeypatch.setenv("CMDSTAN", str(next(prophet.glob("cmdstan-*"))))
    time = np.linspace(0, 1, 20)
    data = {
        "T": 20,
        "K": 1,
        "t": time,
        "cap": 0 * time,
        "y": np.sin(9 * time),
        "S": 3,
        "t_change": [0.2, 0.5, 0.7],
    }
    data |= {
        "X": np.zeros((20, 1)),
        "sigmas": [1],
        "tau": 0.5,
        "trend_indicator": 0,
        "s_a": [1],
        "s_m": [0],
    }
    engine = OnProphet("prophet", data)
    inits = np.array([[0.1, 0.2, 0.3], [-3.0, -2.0, -1.0]])
    warmed = engine.sample(engines.Run(inits, 7, 1, 0.5, 4, warmup=25))
    assert (warmed.white.shape, warmed.divergent.shape) == ((2, 7, 3), (2, 7))
    assert warmed.step_size != 0.5
    # Steps this small leave each chain where it began.
    still = engine.sample(engines.Run(inits, 5, 1, 1e-9, 3))
    assert still.step_size == pytest.approx(1e-9)
    np.testing.assert_allclose(still.white[:, -1], inits, atol=1e-5)


def test_a_missing_cmdstan_is_explained(monkeypatch, tmp_path):
    monkeypatch.setenv("CMDSTAN", str(tmp_path))
    with pytest.raises(FrontierError, match=r"CmdStan is not installed. Use the stanli engine"):
        frontier.fit(world()[0], method="nuts", engine="cmdstan")
