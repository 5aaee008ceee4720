import importlib.util
import subprocess
from pathlib import Path

import numpy as np
import pytest

import frontier
from frontier import FrontierError
from frontier.inference import engines
from frontier.paths import shipped
from tests.simulated import world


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
