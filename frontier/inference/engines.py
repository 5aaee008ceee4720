"""One small interface to the two engines that run NUTS on a Stan program: stanli and CmdStan."""

import logging
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from textwrap import shorten
from typing import Any, Protocol

import numpy as np

from frontier.inference.clock import Clock
from frontier.inference.stan_data import StanData
from frontier.notices.errors import FrontierError
from frontier.system.digests import model_digest
from frontier.system.paths import home, shipped

_SIGNIFICANT_FIGURES = 12  # CmdStan's draws pass through text, and start the next batch
_OLDEST_CMDSTAN = (2, 37)  # the oldest version that cmdstanpy 2 supports
_USE_STANLI = "Use the stanli engine, which needs nothing more"

# A compiler's output runs to pages, so a message quotes the first lines that mention an error.
_ERROR_LINE = re.compile(r"\berror\b|exception|not found|no such file|\*\*\*", re.IGNORECASE)
_QUOTED_LINES = 3
_QUOTED_LENGTH = 600

# Windows cannot remove a file that a virus scanner has open, which must not make the fit fail.
_temporary_folder = partial(
    tempfile.TemporaryDirectory, prefix="frontier-", ignore_cleanup_errors=True
)


@dataclass(frozen=True, eq=False)
class Run:
    """The settings for one batch of draws. ``inits`` has shape (chain, parameter).

    Warm-up adapts only the step size, because the metric is the identity.
    """

    inits: np.ndarray
    draws: int
    seed: int
    step_size: float
    max_depth: int
    warmup: int = 0
    accept: float = 0.8


@dataclass(frozen=True, eq=False)
class Batch:
    """Draws of ``white``, shape (chain, draw, parameter), and which of them diverged."""

    white: np.ndarray
    divergent: np.ndarray
    step_size: float


class Engine(Protocol):
    def sample(self, run: Run) -> Batch: ...


def program_path(name: str) -> Path:
    return shipped("stan") / f"{name}.stan"


@contextmanager
def _explain_errors(failure: str, advice: str) -> Iterator[None]:
    """Raise an engine's error as a `FrontierError` that quotes it and does not blame the data."""
    try:
        yield
    except FrontierError:
        raise
    except (RuntimeError, ValueError, OSError) as error:
        lines = [line.strip() for line in str(error).splitlines() if line.strip()]
        lines = list(dict.fromkeys(filter(_ERROR_LINE.search, lines))) or lines
        quote = shorten(" ".join(lines[:_QUOTED_LINES]), _QUOTED_LENGTH) or type(error).__name__
        raise FrontierError(f'{failure}. It said: "{quote}" {advice}.') from error


class Stanli:
    """The stanli engine, which ships Stan's compiler and sampler in one wheel."""

    def __init__(self, program: str, data: StanData) -> None:
        with _explain_errors(
            f"stanli could not load the program {program}.stan", "Use the exact method"
        ):
            import stanli

            self.model = stanli.Model(stan_file=program_path(program), data=data, fast_math=True)

    @_explain_errors("stanli failed while sampling", "Try another seed, or the exact method")
    def sample(self, run: Run) -> Batch:
        fit = self.model.sample(
            chains=len(run.inits),
            seed=run.seed,
            inits=run.inits,
            warmup=run.warmup,
            samples=run.draws,
            delta=run.accept,
            max_depth=run.max_depth,
            metric="unit_e",
            step_size=run.step_size,
            adapt_engaged=run.warmup > 0,
            refresh=0,
        )
        divergent = fit["divergent__"].reshape(len(run.inits), -1) > 0
        return Batch(fit.draws("white"), divergent, float(np.mean(fit.step_size)))


def cmdstan_installed() -> bool:
    import cmdstanpy

    try:
        cmdstanpy.cmdstan_path()
    except ValueError:
        return False
    return True


def _require_cmdstan() -> None:
    import cmdstanpy

    if not cmdstan_installed():
        raise FrontierError(
            f"CmdStan is not installed. {_USE_STANLI}, or install CmdStan with `install_cmdstan`."
        )
    version = cmdstanpy.cmdstan_version()
    if version and version < _OLDEST_CMDSTAN:
        found, oldest = (".".join(map(str, each)) for each in (version, _OLDEST_CMDSTAN))
        raise FrontierError(
            f"CmdStan {found} is installed, and cmdstanpy needs {oldest} or newer. {_USE_STANLI}, "
            "or upgrade with `install_cmdstan`."
        )


class CmdStan:
    """The CmdStan engine, which compiles the programs into the user's Frontier folder."""

    parameter = "white"

    def __init__(self, program: str, data: StanData) -> None:
        import cmdstanpy

        logging.getLogger("cmdstanpy").disabled = True
        advice = f"{_USE_STANLI}, or check CmdStan's C++ toolchain"
        with _explain_errors(f"CmdStan could not compile the program {program}.stan", advice):
            _require_cmdstan()
            self.model = self._compile(program)
        self.folder = _temporary_folder()
        self.data = str(Path(self.folder.name) / "data.json")
        cmdstanpy.write_stan_json(self.data, data)

    @staticmethod
    def _compile(program: str) -> Any:
        import cmdstanpy
        from filelock import FileLock

        build = home() / "cmdstan" / model_digest()
        build.mkdir(parents=True, exist_ok=True)
        with FileLock(build / "lock"):
            shutil.copytree(shipped("stan"), build, dirs_exist_ok=True)
            return cmdstanpy.CmdStanModel(
                stan_file=build / f"{program}.stan", stanc_options={"include-paths": [str(build)]}
            )

    @_explain_errors("CmdStan failed while sampling", _USE_STANLI)
    def sample(self, run: Run) -> Batch:
        with _temporary_folder(dir=self.folder.name) as output:
            fit = self.model.sample(
                data=self.data,
                chains=len(run.inits),
                seed=run.seed,
                inits=[{self.parameter: start} for start in run.inits],
                iter_warmup=run.warmup,
                iter_sampling=run.draws,
                adapt_engaged=run.warmup > 0,
                adapt_delta=run.accept if run.warmup else None,
                max_treedepth=run.max_depth,
                metric="unit_e",
                step_size=run.step_size,
                sig_figs=_SIGNIFICANT_FIGURES,
                show_progress=False,
                output_dir=output,
            )
            white = fit.stan_variable(self.parameter).reshape(len(run.inits), run.draws, -1)
            columns = fit.method_variables()
        return Batch(white, columns["divergent__"].T > 0, float(columns["stepsize__"][-1].mean()))


ENGINE_CLASSES: dict[str, Callable[[str, StanData], Engine]] = {
    "stanli": Stanli,
    "cmdstan": CmdStan,
}


def start_engine(name: str, program: str, data: StanData, clock: Clock) -> Engine:
    start = partial(ENGINE_CLASSES[name], program, data)
    if name == "stanli":
        # Clock.compile uses a new thread, and stanli's gradients crash on any thread but the one
        # that loaded it.
        return start()
    return clock.compile(
        start, "CmdStan is compiling the program, which takes minutes at first use"
    )
