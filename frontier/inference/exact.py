"""The exact fit: split HMC tuned by a pilot run, with NUTS as the fallback if it mixes badly."""

from dataclasses import replace

import numpy as np

from frontier.fits.posterior import Posterior
from frontier.fits.sampling import MIN_SCALE_ESS, Sampling
from frontier.fits.settings import FitSettings
from frontier.inference import nuts
from frontier.inference.chains import BATCH, CENTRING, LATEST_RESTART, WARMING_UP, Chains, converge
from frontier.inference.clock import Clock
from frontier.inference.diagnostics import diagnose
from frontier.inference.mode import Mode
from frontier.inference.scale_jumps import ScaleJumps, scales_to_jump
from frontier.inference.split_hmc import QUARTER_ORBIT, Path, Target, WalkResult, walk
from frontier.inference.threads import cores, in_parallel
from frontier.inference.whitening import Whitening, recentre, whiten
from frontier.models.model import Model
from frontier.models.variants import Bayesian

_MIN_CHAINS = 4

# These lengths are numbers of draws in each chain.
_BURN_IN = 6
_PILOT = 24
_FIRST_CHECK = 200
_FIRST_CHECK_DRAWS = 1600  # over all chains; even a perfect sampler seldom passes with fewer

_BATCH_KICKS = 500  # with many kicks a batch is shorter, so that the time limit is checked often
_FIRST_KICKS = 4
_KICKS = np.arange(2, 65)
_OTHER_COSTS = 2.5  # the cost of a draw's exact density and its share of the checks, in gradients
_PILOT_NOISE = 1.15  # a hyperparameter is widened only if its whitened sd in the pilot exceeds this
_MAX_WIDENING = 1.6
_LONGEST_PATH = 1.25 * QUARTER_ORBIT
# Jumps begin when a scale has less than this share of the effective draws that it needs. With a
# larger share, paths alone finish sooner.
_LAGGING = 0.4

# The chains mix badly if the share of accepted or of effective draws is below these limits.
_MIN_ACCEPTED_SHARE = 0.4
_MIN_EFFECTIVE_SHARE = 1 / 2000
_MIN_DRAWS_TO_JUDGE = 40_000  # with fewer draws, only the acceptance rate is judged


def _compile_target(model: Model, whitening: Whitening) -> Target:
    """Return the whitened posterior, after first calls that make Numba compile or load it."""
    from frontier.inference.compiled.posterior import WhitePosterior

    target = WhitePosterior(model, whitening)
    target.log_density(np.zeros(whitening.size))
    target.gradient(np.zeros(whitening.size))
    return target


def best_kicks(error: float, kicks: int) -> int:
    """Return the number of kicks in a path that yields effective draws fastest.

    ``error`` is the mean error in energy that was seen with ``kicks`` kicks. It falls with the
    square of their number. The rejection rate is about half of the error, but rejections come in
    runs, so the whole error is counted.
    """
    rejected = np.minimum(error * (kicks / _KICKS) ** 2, 1)
    return int(_KICKS[np.argmax((1 - rejected) / (1 + rejected) / (_KICKS + _OTHER_COSTS))])


class _SplitChains(Chains):
    """Split HMC chains. Each has its own generator, so results do not depend on thread order."""

    sampler = "split hmc"
    min_growth = 1.1

    def __init__(
        self,
        model: Model,
        variant: Bayesian,
        whitening: Whitening,
        random: np.random.Generator,
        clock: Clock,
    ) -> None:
        super().__init__(model, variant.frontier, max(_MIN_CHAINS, cores()))
        self.first_check = max(_FIRST_CHECK, _FIRST_CHECK_DRAWS // self.count)
        self.whitening = whitening
        self.target = clock.compile(
            lambda: _compile_target(model, whitening), "Compiling the sampler for its first use"
        )
        self.randoms = random.spawn(self.count)
        self.white = random.standard_normal((self.count, whitening.size))
        self.path = Path(QUARTER_ORBIT, _FIRST_KICKS)
        self.accepted = 0
        self.jumps: ScaleJumps | None = None

    def _walk(self, length: int) -> tuple[np.ndarray, list[WalkResult]]:
        """Advance every chain, and return the draws (chain, draw, parameter) and the summaries."""
        draws = np.empty((self.count, length, self.whitening.size), np.float32)

        def walk_chain(chain: int) -> WalkResult:
            white, random = self.white[chain], self.randoms[chain]
            return walk(self.target, white, self.path, random, draws[chain], self.jumps)

        results = in_parallel(walk_chain, range(self.count))
        self.white = np.array([result.white for result in results])
        return draws, results

    def _choose_kicks(self, pilot: list[WalkResult], length: float) -> None:
        error = np.mean([result.error for result in pilot]) * (length / self.path.length) ** 2
        self.path = Path(length, best_kicks(float(error), self.path.kicks))

    def burn_in(self) -> None:
        """Move the chains away from their starting points, and choose a first number of kicks."""
        _, pilot = self._walk(_BURN_IN)
        self._choose_kicks(pilot, self.path.length)

    def tune(self) -> None:
        """Tune the whitening and the paths on a pilot run.

        The whitening underestimates the uncertainty of weakly identified scales. This widens those
        scales, lengthens the paths if there are many of them, and sets the number of kicks.
        """
        draws, pilot = self._walk(_PILOT)
        hyper = draws[..., self.model.size :].reshape(self.count * _PILOT, -1)
        widths = np.linalg.solve(self.whitening.hyper_root, hyper.T).std(axis=1)
        length = QUARTER_ORBIT * np.sqrt(np.mean(widths**2))
        self._choose_kicks(pilot, float(np.clip(length, QUARTER_ORBIT, _LONGEST_PATH)))
        widening = np.where(widths > _PILOT_NOISE, np.minimum(widths, _MAX_WIDENING), 1)
        self.whitening = replace(self.whitening, hyper_root=self.whitening.hyper_root * widening)
        self.target = _compile_target(self.model, self.whitening)
        self.white[:, self.model.size :] /= widening

    def advance(self) -> None:
        draws, results = self._walk(
            int(np.clip(_BATCH_KICKS // self.path.kicks, _PILOT // 2, BATCH))
        )
        self.hold(draws, sum(result.divergences for result in results))
        self.accepted += sum(result.accepted for result in results)

    def adapt(self) -> None:
        """Add Metropolis jumps for scales that mix far too slowly.

        When jumps first begin, the earlier draws are discarded, as they would only delay
        convergence. They are kept if any of them diverged.
        """
        log_scales = self.draws().log_scales
        _, bulk, tail = diagnose(log_scales.reshape(self.count, -1, log_scales.shape[1]))
        effective = np.minimum(bulk, tail)
        previous_scales = scales = self.jumps.scales if self.jumps else []
        if effective.min() < _LAGGING * MIN_SCALE_ESS:
            slow = [k for k in effective.argsort() if effective[k] < MIN_SCALE_ESS]
            scales = scales_to_jump(self.model, list(dict.fromkeys(previous_scales + slow)))
        self.enable_jumps(scales, log_scales)
        if scales and not previous_scales and not self.divergences:
            self.discard_draws()
            self.accepted = 0
            self.advance()

    def enable_jumps(self, scales: list[int], past: np.ndarray) -> None:
        if scales:
            self.jumps = ScaleJumps(self.model, self.whitening, self.target, scales, past)

    def is_hopeless(self, sampling: Sampling | None) -> bool:
        draws = self.count * self.length
        if sampling is None or draws < _MIN_DRAWS_TO_JUDGE:
            return self.accepted < _MIN_ACCEPTED_SHARE * draws
        return min(sampling.min_ess, sampling.scale_ess or 0) < _MIN_EFFECTIVE_SHARE * draws


def sample(
    model: Model, variant: Bayesian, mode: Mode, settings: FitSettings, clock: Clock
) -> tuple[Posterior, Sampling]:
    """Sample the posterior by split HMC, and return it with its convergence diagnostics.

    If the chains fail, NUTS takes over, provided that the variant has a Stan program and enough
    time is left. Otherwise the unconverged result is returned.
    """
    random = np.random.default_rng(settings.seed)

    def burnt_in(whitening: Whitening) -> _SplitChains:
        chains = _SplitChains(model, variant, whitening, random, clock)
        clock.report("Tuning the sampler", WARMING_UP)
        chains.burn_in()
        return chains

    def begin(whitening: Whitening, restarts: int, old: Chains | None = None) -> Chains:
        chains = burnt_in(whitening)
        chains.tune()
        chains.path = chains.path._replace(kicks=chains.path.kicks << restarts)
        if isinstance(old, _SplitChains) and old.jumps:
            chains.enable_jumps(old.jumps.scales, old.draws().log_scales)
        chains.advance()
        return chains

    def restart(chains: Chains, restarts: int) -> Chains:
        return begin(recentre(model, mode, chains.mean()), restarts, chains)

    whitening = whiten(model, mode)
    if model.positive.any():
        first = burnt_in(whitening)
        clock.report("Centring on the first draws", CENTRING)
        first.advance()
        whitening = recentre(model, mode, first.mean())
    posterior, sampling = converge(begin(whitening, restarts=0), restart, clock, settings.seed)
    if sampling.converged or variant.program is None or clock.spent() >= LATEST_RESTART:
        return posterior, sampling
    clock.report("Split HMC mixes badly here, so NUTS takes over")
    return nuts.sample(model, variant, mode, settings, clock)
