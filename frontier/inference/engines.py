"""Two ways to run a Stan program's NUTS, behind one small interface."""

import logging
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from frontier.digests import model_digest
from frontier.errors import FrontierError
from frontier.inference.stan_data import StanData
from frontier.paths import home, shipped

_SIGNIFICANT_FIGURES = 12  # CmdStan's draws pass through text, and start the next batch


@dataclass(frozen=True, eq=False)
class Run:
    """One stretch of sampling. A ``warmup`` adapts the step size alone: the metric is unit."""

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


class Stanli:
    """Stan's compiler and sampler in one wheel."""

    def __init__(self, program: str, data: StanData) -> None:
        import stanli

        self.model = stanli.Model(stan_file=program_path(program), data=data, fast_math=True)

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


class CmdStan:
    """The same programs, compiled by CmdStan into the user's folder."""

    parameter = "white"

    def __init__(self, program: str, data: StanData) -> None:
        import cmdstanpy

        if not cmdstan_installed():
            raise FrontierError(
                "CmdStan is not installed. Use the stanli engine, which needs nothing more, or "
                "install CmdStan with `install_cmdstan`."
            )
        logging.getLogger("cmdstanpy").disabled = True
        self.folder = tempfile.TemporaryDirectory(prefix="frontier-")
        self.data = str(Path(self.folder.name) / "data.json")
        cmdstanpy.write_stan_json(self.data, data)
        self.model = self._compile(program)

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

    def sample(self, run: Run) -> Batch:
        with tempfile.TemporaryDirectory(dir=self.folder.name) as output:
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
