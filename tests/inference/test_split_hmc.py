"""The sampler alone, on densities whose answers are known."""

import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import stats

from frontier.inference.compiled.posterior import WhitePosterior
from frontier.inference.scale_jumps import ScaleJumps
from frontier.inference.split_hmc import QUARTER_ORBIT, Path, walk
from tests.prepared import prepared


class Plain:
    """A target from a log density and a gradient."""

    def __init__(self, density, gradient):
        self.density, self.gradient, self.kicks = density, gradient, set()

    def log_density(self, white):
        return self.density(white), white

    def follow(self, state, length, kicks):
        self.kicks.add(kicks)
        step = length / kicks
        cos, sin = np.cos(step / 2), np.sin(step / 2)
        turn = np.array([[cos, sin], [-sin, cos]])
        for _ in range(kicks):
            state = turn @ state
            state[1] += step * (self.gradient(state[0]) + state[0])
            state = turn @ state
        return state


def sample(target, length, kicks):
    draws = np.empty((length, 1))
    with np.errstate(all="ignore"):
        stretch = walk(
            target, np.zeros(1), Path(QUARTER_ORBIT, kicks), np.random.default_rng(0), draws
        )
    return draws[:, 0], stretch


def assert_follows(draws, distribution):
    for share in (0.05, 0.25, 0.5, 0.75, 0.95):
        below = (draws < distribution.ppf(share)).astype(float)[None]
        assert abs(below.mean() - share) < 4 * array_stats.mcse(below) < 0.05


def test_a_standard_normal_is_never_rejected():
    draws, stretch = sample(Plain(lambda x: -x @ x / 2, lambda x: -x), 4000, kicks=2)
    assert (stretch.accepted, stretch.error) == (4000, pytest.approx(0, abs=1e-12))
    assert_follows(draws, stats.norm())


def test_a_wrong_gradient_costs_only_time():
    skewed = Plain(lambda x: (2 * x - np.exp(x)).sum(), lambda x: -x)
    draws, stretch = sample(skewed, 20_000, kicks=1)
    assert stretch.accepted < 0.9 * len(draws)
    assert_follows(draws, stats.loggamma(2))


def test_refined_paths_leave_the_density_as_it_is():
    """One wall is so steep that a path of one kick often breaks on it."""
    walled = Plain(lambda x: (x - np.exp(4 * x)).sum(), lambda x: 1 - 4 * np.exp(4 * x))
    draws, _ = sample(walled, 30_000, kicks=1)
    assert {1, 2, 4, 8} <= walled.kicks
    assert_follows(draws, stats.loggamma(0.25, scale=0.25))


@pytest.mark.parametrize("beyond", [-1e6, np.nan])
def test_a_path_that_breaks_down_is_a_divergence_and_no_draw(beyond):
    cliff = Plain(lambda x: -x @ x / 2 if x[0] < 1 else beyond, lambda x: -x)
    draws, stretch = sample(cliff, 500, kicks=2)
    assert draws.max() < 1
    assert stretch.divergences == 500 - stretch.accepted > 40


@pytest.mark.parametrize("name", ["anchored", "quadratic"])
def test_compiled_paths_are_plain_ones_and_can_be_retraced(name):
    model, whitening, whites = prepared(name)
    target, start, back = WhitePosterior(model, whitening), whites[:2], np.array([[1], [-1]])
    end = target.follow(start, 1.0, 8)
    np.testing.assert_allclose(end, Plain(None, target.gradient).follow(start, 1.0, 8), atol=1e-2)
    np.testing.assert_allclose(back * target.follow(back * end, 1.0, 8), start, atol=1e-2)
    assert np.abs(end - start).max() > 1


@pytest.mark.parametrize("name", ["anchored", "independent"])
def test_jumps_leave_draws_from_the_posterior_as_they_are(name):
    model, whitening, whites = prepared(name)
    target, random = WhitePosterior(model, whitening), np.random.default_rng(0)
    scales = [k for k, label in enumerate(model.scale_names) if "period" in label]
    before = [whites[0]]
    for _ in range(2020):
        spare = np.empty((1, whitening.size))
        before.append(walk(target, before[-1], Path(QUARTER_ORBIT, 8), random, spare).white)
    before = np.array(before[21:])
    # Any past will do, since it only shapes the proposals.
    past = random.standard_normal((50, len(model.scale_names))) / 3
    jumps = ScaleJumps(model, whitening, target, scales, past)
    after = np.array([jumps(white, random) for white in before])
    assert (after != before).any(axis=1).mean() > 0.5

    def summaries(white):
        log_scales = whitening.apply(white)[1][:, scales]
        spread = (log_scales - whitening.hyper_centre[scales]) ** 2
        return np.column_stack([log_scales, spread, (white**2).sum(axis=1)])

    change = (summaries(after) - summaries(before))[None]
    error = array_stats.mcse(change, chain_axis=0, draw_axis=1)
    assert (np.abs(change[0].mean(axis=0)) < 4 * error).all()
