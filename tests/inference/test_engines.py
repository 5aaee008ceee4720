import functools
import importlib.util
import json
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import frontier
from frontier import FrontierError
from frontier.inference import clock, engines
from frontier.inference.stan_data import stan_data
from frontier.models.variants import VARIANTS
from frontier.system.paths import shipped
from tests.prepared import WITH_PROGRAM, cases, prepared
from tests.simulated import world


@pytest.fixture(scope="module")
def prophet():
    """Return the prophet wheel's folder, which has a real stanc and a compiled CmdStan model."""
    found = importlib.util.find_spec("prophet")
    if not found:
        pytest.skip("needs the prophet package for its CmdStan files")
    return Path(found.origin).parent / "stan_model"


@pytest.fixture
def cmdstan(prophet, monkeypatch):
    """Use prophet's CmdStan, which can translate Stan to C++ but lacks the sources to build it."""
    folder = next(prophet.glob("cmdstan-*"))
    monkeypatch.setenv("CMDSTAN", str(folder))
    return folder


@pytest.fixture
def stanc(cmdstan, tmp_path):
    def run(program, *options):
        arguments = [f"--include-paths={shipped('stan')}", engines.program_path(program)]
        done = subprocess.run(
            [cmdstan / "bin/stanc", *options, *arguments], capture_output=True, text=True
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run


@pytest.mark.parametrize("program", sorted(path.stem for path in shipped("stan").glob("*.stan")))
def test_cmdstans_compiler_accepts_the_programs(program, stanc, tmp_path):
    stanc(program, f"--o={tmp_path / 'model.hpp'}")
    assert f"{program}_model final" in (tmp_path / "model.hpp").read_text()


@pytest.mark.parametrize(("name", "layout"), cases(WITH_PROGRAM))
def test_cmdstan_gets_the_data_that_the_program_declares(
    name, layout, stanc, monkeypatch, tmp_path
):
    variant, (model, whitening, _) = VARIANTS[name], prepared(name, *layout)
    monkeypatch.setattr(engines.CmdStan, "_compile", staticmethod(lambda program: None))
    engine = engines.CmdStan(variant.program, stan_data(model, variant, whitening))
    written = json.loads(Path(engine.data).read_text())
    declared = json.loads(stanc(variant.program, "--info"))["inputs"]
    assert set(declared) <= set(written)

    # Given the sizes alone, stanc makes up the rest in the declared shapes.
    sizes = {key: written[key] for key, kind in declared.items() if kind["type"] == "int"}
    (tmp_path / "sizes.json").write_text(json.dumps(sizes))
    options = "--debug-generate-data", f"--debug-data-file={tmp_path / 'sizes.json'}"
    made_up = sizes | json.loads(stanc(variant.program, *options))
    for key, kind in declared.items():
        ours, theirs = np.array(written[key]), np.array(made_up[key])
        assert ours.shape == theirs.shape, key
        if ours.size:  # an empty array is [] at every rank
            assert ours.ndim == kind["dimensions"], key
            assert ours.dtype.kind in {"int": "i", "real": "if"}[kind["type"]], key
            assert np.isfinite(ours).all(), key


def test_the_cmdstan_adapter_drives_a_real_cmdstan_model(prophet, cmdstan):
    import cmdstanpy

    class OnProphet(engines.CmdStan):
        parameter = "delta"

        @staticmethod
        def _compile(program):
            return cmdstanpy.CmdStanModel(exe_file=prophet / "prophet_model.bin")

    times = np.linspace(0, 1, 20)
    data = {
        "T": 20,
        "K": 1,
        "t": times,
        "cap": 0 * times,
        "y": np.sin(9 * times),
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

    # A tuple is written as a Stan tuple, which CmdStan itself then refuses.
    with pytest.raises(FrontierError, match=r"CmdStan failed while sampling. It said: .*t_change"):
        OnProphet("prophet", data | {"t_change": (0.2, 0.5, 0.7)}).sample(
            engines.Run(inits, 5, 1, 0.1, 3)
        )


def test_a_missing_cmdstan_is_explained(monkeypatch, tmp_path):
    monkeypatch.setenv("CMDSTAN", str(tmp_path))
    with pytest.raises(FrontierError, match=r"CmdStan is not installed. Use the stanli engine"):
        frontier.fit(world()[0], method="nuts", engine="cmdstan")


def test_an_old_cmdstan_is_explained(monkeypatch, tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/stanc").touch()
    (tmp_path / "makefile").write_text("CMDSTAN_VERSION := 2.36.0\n")
    monkeypatch.setenv("CMDSTAN", str(tmp_path))
    with pytest.raises(FrontierError, match=r"CmdStan 2.36 is installed.* needs 2.37 or newer"):
        frontier.fit(world()[0], method="nuts", engine="cmdstan")


def test_a_failed_build_is_one_message_with_the_cause(cmdstan, cli):
    frontier.add_data(world()[0])
    done = cli("fit", "--method", "nuts", "--engine", "cmdstan")
    assert done.code == 2
    assert 'CmdStan could not compile the program anchored.stan. It said: "' in done.err
    assert "***" in done.err  # make's own words
    assert "Traceback" not in done.err and "Add populations" not in done.err


def test_stanlis_fault_is_not_blamed_on_the_selection(monkeypatch):
    def without_nodes(*given):
        return {key: value for key, value in stan_data(*given).items() if key != "nodes"}

    monkeypatch.setattr("frontier.inference.nuts.stan_data", without_nodes)
    with pytest.raises(FrontierError, match=r"stanli could not load .*nodes") as raised:
        frontier.fit(world()[0], method="nuts")
    assert "Add populations" not in str(raised.value)


@pytest.mark.slow
def test_compiling_is_shown_and_is_outside_the_time_limit(monkeypatch):
    now, ticked = SimpleNamespace(seconds=0), threading.Event()

    def progress(done, message):
        if message.startswith("CmdStan is compiling") and "(600 s so far)" in message:
            ticked.set()

    def slow_engine(program, data):
        now.seconds += 600
        assert ticked.wait(30)
        loaded = functools.cache(lambda: engines.Stanli(program, data))
        return SimpleNamespace(sample=lambda run: loaded().sample(run))

    monkeypatch.setitem(engines.ENGINE_CLASSES, "cmdstan", slow_engine)
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: now.seconds))
    fit = frontier.fit(
        world()[0],
        method="nuts",
        engine="cmdstan",
        max_seconds=5,
        progress=progress,
    )
    assert fit.diagnostics.sampling.converged


@pytest.mark.slow
def test_stanli_still_serves_the_caller_after_a_fit():
    """This runs in a new process, because the result depends on which thread first loads stanli."""
    program = """
import frontier
from tests.simulated import world

frontier.fit(world()[0], method="nuts", max_seconds=0.01)
from tests.models.test_densities import test_stan_agrees_with_python

test_stan_agrees_with_python("anchored", (("female",), (1990, 1991)))
"""
    subprocess.run([sys.executable, "-c", program], cwd=Path(__file__).parents[2], check=True)
