"""The fast exact fit: split HMC with paths chosen by a pilot, or NUTS where that mixes badly."""

from dataclasses import replace

import numpy as np

from frontier.fits.posterior import Posterior
from frontier.fits.sampling import MIN_SCALE_ESS, Sampling
from frontier.fits.settings import FitSettings
from frontier.inference import nuts
from frontier.inference.chains import (
    BATCH,
    CENTRING,
    LATEST_RESTART,
    WARMING_UP,
    Chains,
    converge,
)
from frontier.inference.clock import Clock
from frontier.inference.diagnostics import diagnose
from frontier.inference.mode import Mode
from frontier.inference.scale_jumps import ScaleJumps, scales_to_jump
from frontier.inference.split_hmc import QUARTER_ORBIT, Path, Stretch, Target, walk
from frontier.inference.threads import cores, in_parallel
from frontier.inference.whitening import Whitening, recentre, whiten
from frontier.models.model import Model
from frontier.models.variants import Bayesian

_LEAST_CHAINS = 4

# Lengths are draws in each chain.
_SETTLING = 6
_PILOT = 24
_FIRST_CHECK = 200
_FIRST_CHECK_DRAWS = 1600  # in all; even a perfect sampler seldom passes with fewer

_BATCH_KICKS = 500  # with many kicks a batch is shorter, so that the time limit is heeded
_FIRST_KICKS = 4
_KICKS = np.arange(2, 65)
_OTHER_COSTS = 2.5  # of a draw, in gradients: its exact density, and its share of the checks
_PILOT_NOISE = 1.15  # a hyperparameter that seems wider than it should by less is left alone
_MOST_WIDENING = 1.6
_LONGEST_PATH = 1.25 * QUARTER_ORBIT
_LAGGING = 0.4  # of the effective draws that a scale needs; with more, paths alone finish sooner

# Past either of these the chains mix badly.
_LEAST_ACCEPTED = 0.4
_LEAST_EFFECTIVE = 1 / 2000  # of the draws, once there are enough to tell
_ENOUGH_TO_TELL = 40_000


def _target(model: Model, whitening: Whitening) -> Target:
    """Ready to run: Numba compiles at the first call, or loads what it compiled before."""
    from frontier.inference.compiled.posterior import WhitePosterior

    target = WhitePosterior(model, whitening)
    target.log_density(np.zeros(whitening.size))
    target.gradient(np.zeros(whitening.size))
    return target


def best_kicks(error: float, kicks: int) -> int:
    """The number that gives effective draws soonest, if ``kicks`` left this mean error in energy.

    The error falls with the square of the kicks. Half of it is the share that is rejected, but
    rejections come in runs, so all of it is counted.
    """
    rejected = np.minimum(error * (kicks / _KICKS) ** 2, 1)
    return int(_KICKS[np.argmax((1 - rejected) / (1 + rejected) / (_KICKS + _OTHER_COSTS))])


class _SplitChains(Chains):
    """Each chain has its own random numbers, so the order in which threads run does not matter."""

    sampler = "split hmc"
    least_growth = 1.1

    def __init__(
        self,
        model: Model,
        variant: Bayesian,
        whitening: Whitening,
        random: np.random.Generator,
        clock: Clock,
    ) -> None:
        super().__init__(model, variant.frontier, max(_LEAST_CHAINS, cores()))
        self.first_check = max(_FIRST_CHECK, _FIRST_CHECK_DRAWS // self.count)
        self.whitening = whitening
        self.target = clock.compile(
            lambda: _target(model, whitening), "Compiling the sampler, this once"
        )
        self.randoms = random.spawn(self.count)
        self.white = random.standard_normal((self.count, whitening.size))
        self.path = Path(QUARTER_ORBIT, _FIRST_KICKS)
        self.accepted = 0
        self.jumps: ScaleJumps | None = None

    def _walk(self, length: int) -> tuple[np.ndarray, list[Stretch]]:
        """The draws (chain, draw, parameter), and what each chain did."""
        draws = np.empty((self.count, length, self.whitening.size), np.float32)

        def one(chain: int) -> Stretch:
            white, random = self.white[chain], self.randoms[chain]
            return walk(self.target, white, self.path, random, draws[chain], self.jumps)

        stretches = in_parallel(one, range(self.count))
        self.white = np.array([stretch.white for stretch in stretches])
        return draws, stretches

    def _choose_kicks(self, pilot: list[Stretch], length: float) -> None:
        error = np.mean([stretch.error for stretch in pilot]) * (length / self.path.length) ** 2
        self.path = Path(length, best_kicks(float(error), self.path.kicks))

    def settle(self) -> None:
        """Leave the starting points behind."""
        _, pilot = self._walk(_SETTLING)
        self._choose_kicks(pilot, self.path.length)

    def tune(self) -> None:
        """The whitening takes weakly known scales for surer than they are. A pilot widens those,
        lengthens the paths if many are, and then sets the number of kicks."""
        draws, pilot = self._walk(_PILOT)
        hyper = draws[..., self.model.size :].reshape(self.count * _PILOT, -1)
        widths = np.linalg.solve(self.whitening.hyper_root, hyper.T).std(axis=1)
        length = QUARTER_ORBIT * np.sqrt(np.mean(widths**2))
        self._choose_kicks(pilot, float(np.clip(length, QUARTER_ORBIT, _LONGEST_PATH)))
        widening = np.where(widths > _PILOT_NOISE, np.minimum(widths, _MOST_WIDENING), 1)
        self.whitening = replace(self.whitening, hyper_root=self.whitening.hyper_root * widening)
        self.target = _target(self.model, self.whitening)
        self.white[:, self.model.size :] /= widening

    def advance(self) -> None:
        draws, stretches = self._walk(
            int(np.clip(_BATCH_KICKS // self.path.kicks, _PILOT // 2, BATCH))
        )
        self.hold(draws, sum(stretch.divergences for stretch in stretches))
        self.accepted += sum(stretch.accepted for stretch in stretches)

    def adapt(self) -> None:
        """Scales that lag far behind get jumps. The draws from before would only hold them back."""
        log_scales = self.draws().log_scales
        _, bulk, tail = diagnose(log_scales.reshape(self.count, -1, log_scales.shape[1]))
        effective = np.minimum(bulk, tail)
        had = scales = self.jumps.scales if self.jumps else []
        if effective.min() < _LAGGING * MIN_SCALE_ESS:
            slow = [k for k in effective.argsort() if effective[k] < MIN_SCALE_ESS]
            scales = scales_to_jump(self.model, list(dict.fromkeys(had + slow)))
        self.jump(scales, log_scales)
        if scales and not had and not self.divergences:
            self.forget()
            self.accepted = 0
            self.advance()

    def jump(self, scales: list[int], past: np.ndarray) -> None:
        if scales:
            self.jumps = ScaleJumps(self.model, self.whitening, self.target, scales, past)

    def is_hopeless(self, found: Sampling | None) -> bool:
        draws = self.count * self.length
        if found is None or draws < _ENOUGH_TO_TELL:
            return self.accepted < _LEAST_ACCEPTED * draws
        return min(found.min_ess, found.scale_ess or 0) < _LEAST_EFFECTIVE * draws


def sample(
    model: Model, variant: Bayesian, mode: Mode, settings: FitSettings, clock: Clock
) -> tuple[Posterior, Sampling]:
    """Sample the posterior by split HMC, and return it with its convergence diagnostics.

    If the chains fail, NUTS takes over, provided that the variant has a Stan program and enough
    time is left. Otherwise the unconverged result is returned.
    """
    random = np.random.default_rng(settings.seed)

    def settled(whitening: Whitening) -> _SplitChains:
        chains = _SplitChains(model, variant, whitening, random, clock)
        clock.report("Choosing the paths", WARMING_UP)
        chains.settle()
        return chains

    def begin(whitening: Whitening, restarts: int, old: Chains | None = None) -> Chains:
        chains = settled(whitening)
        chains.tune()
        chains.path = chains.path._replace(kicks=chains.path.kicks << restarts)
        if isinstance(old, _SplitChains) and old.jumps:
            chains.jump(old.jumps.scales, old.draws().log_scales)
        chains.advance()
        return chains

    def again(chains: Chains, restarts: int) -> Chains:
        return begin(recentre(model, mode, chains.mean()), restarts, chains)

    whitening = whiten(model, mode)
    if model.positive.any():
        first = settled(whitening)
        clock.report("Centring on the first draws", CENTRING)
        first.advance()
        whitening = recentre(model, mode, first.mean())
    posterior, found = converge(begin(whitening, restarts=0), again, clock, settings.seed)
    if found.converged or variant.program is None or clock.spent() >= LATEST_RESTART:
        return posterior, found
    clock.report("Split HMC mixes badly here, so NUTS takes over")
    return nuts.sample(model, variant, mode, settings, clock)
