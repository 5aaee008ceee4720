"""The Stan programs, the Python models, the compiled code and plain statements are one density."""

import numpy as np
import pytest
from scipy import stats
from scipy.interpolate import BSpline
from scipy.special import expit, gammaln

from frontier.inference.compiled.posterior import WhitePosterior
from frontier.inference.engines import Stanli
from frontier.inference.gauss_newton import linearise
from frontier.inference.precision_factor import PrecisionFactor
from frontier.inference.stan_data import stan_data
from frontier.models.model import Point
from frontier.models.variants import VARIANTS
from tests.prepared import BAYESIAN, WITH_PROGRAM, cases, prepared


def cells_log_likelihood(grid, log_rate, log_dispersion):
    total, size = stats.norm.logpdf(log_dispersion, 6.5, 2), np.exp(log_dispersion)
    for c, t, x in np.argwhere(grid.exposure > 0):
        deaths, mean = grid.deaths[c, t, x], grid.exposure[c, t, x] * np.exp(log_rate(c, t, x))
        total += gammaln(deaths + size) - gammaln(size) - gammaln(deaths + 1)
        total += size * np.log(size / (size + mean)) + deaths * np.log(mean / (size + mean))
    return total


def splines(ages, gap):
    knots = ages[0] + gap * np.arange(-3, np.ceil((ages[-1] - ages[0]) / gap) + 4)
    return BSpline.design_matrix(ages.astype(float), knots, 3).toarray()


def plain_paper(name, model, point):
    """Hilton et al.'s model, cell by cell, with SciPy's splines and distributions."""
    grid, labels = model.grid, np.array(model.scale_names)
    part = {term.name: model.part(point.free, term) for term in model.terms}
    fitted = grid.years[grid.fitted]
    time = (grid.years - fitted.mean()) / fitted.std(ddof=1)
    fine, coarse = splines(grid.ages, 5), splines(grid.ages, 10)
    total = point.log_scales.sum()

    def scale(label, prior):
        nonlocal total
        values = np.exp(point.log_scales[labels == label])
        total += prior.logpdf(values).sum()
        return values

    def smooth(term, curves, sd):
        nonlocal total
        rough, level = (
            np.resize(scale(f"{term}_{k}", stats.halfnorm(scale=sd)), len(curves))
            for k in ("roughness", "size")
        )
        for curve, s1, s0 in zip(curves, rough, level, strict=True):
            steps = np.diff(np.eye(len(curve)), axis=0)
            precision = steps.T @ steps / s1**2 + np.ones((len(curve),) * 2) / len(curve) / s0**2
            total += stats.multivariate_normal.logpdf(curve, cov=np.linalg.inv(precision))

    def shrink(term, curves):
        nonlocal total
        for y, across in enumerate(curves.T):
            spread = scale(f"{term}_spread_{y + 1}", stats.expon(scale=5))
            total += stats.norm.logpdf(across, 0, spread).sum()

    smooth("level", part["level"], 5)
    smooth("slope", part["slope"], 0.5)
    walk = np.tri(len(time)) @ np.tri(len(time)).T
    held = np.vander(time, 2 if name == "independent" else 3).T * grid.fitted
    walk -= walk @ held.T @ np.linalg.inv(held @ walk @ held.T) @ held @ walk
    period = part["period"] @ next(t for t in model.terms if t.name == "period").time[: len(time)].T
    for effects, step in zip(period, scale("period_step", stats.halfnorm(scale=0.3)), strict=True):
        total += stats.multivariate_normal.logpdf(effects, cov=step**2 * walk, allow_singular=True)

    if name == "independent":

        def log_rate(c, t, x):
            return fine[x] @ part["level"][c] + fine[x] @ part["slope"][c] * time[t] + period[c, t]
    else:
        gap = 0.02 * np.log1p(np.exp(part["gap"] / 0.02))
        total += np.log(expit(part["gap"] / 0.02)).sum()
        for term, curves in (("gap", gap), ("gap_trend", part["gap_trend"])):
            smooth(term, curves, 5)
            shrink(term, curves)
        if name == "quadratic":
            smooth("gap_bend", part["gap_bend"], 5)

        def log_rate(c, t, x):
            h = coarse[x] @ part["gap_trend"][c] * time[t]
            h += coarse[x] @ part["gap_bend"][c] * time[t] ** 2 if name == "quadratic" else 0
            best = fine[x] @ part["level"][0] + fine[x] @ part["slope"][0] * time[t]
            return best + coarse[x] @ gap[c] * np.exp(h) + period[c, t]

    return total + cells_log_likelihood(grid, log_rate, point.log_dispersion)


def plain_anchored(name, model, point):
    """A sum of terms in each cell, normal coefficients, and log-normal scales."""
    typical = {
        "trend": 0.012,
        "common_period": 0.015,
        "profile": 0.1,
        "departure": 0.012,
        "period": 0.02,
        "shock": 0.1,
    }
    typical |= {f"sex_{name}": 0.7 * median for name, median in typical.items()}
    labels = np.array(model.scale_names)
    total = stats.norm.logpdf(point.log_scales, np.log([typical[k] for k in labels]), 0.6).sum()
    for term in model.terms:
        sd = np.exp(point.log_scales[labels == term.name])[:, None] if term.name in typical else 1
        total += stats.norm.logpdf(model.part(point.free, term), 0, sd).sum()

    def log_rate(c, t, x):
        value = model.offset[t, x]
        for term in model.terms:
            own = model.part(point.free, term)[0 if term.shared else c].reshape(term.shape)
            value += term.time[t] @ own @ term.age[x]
        return value

    return total + cells_log_likelihood(model.grid, log_rate, point.log_dispersion)


@pytest.mark.parametrize(
    ("name", "layout"), cases(["linear", "quadratic", "independent", "anchored"])
)
def test_python_agrees_with_a_plain_statement(name, layout):
    model, whitening, whites = prepared(name, *layout)
    plain = plain_anchored if name == "anchored" else plain_paper
    points = [whitening.point(white)[0] for white in whites]
    assert np.ptp([model.log_density(point) for point in points]) > 1
    assert np.ptp([model.log_density(point) - plain(name, model, point) for point in points]) < 1e-5


@pytest.mark.parametrize(("name", "layout"), cases(WITH_PROGRAM))
def test_stan_agrees_with_python(name, layout):
    model, whitening, whites = prepared(name, *layout)
    stan = Stanli(VARIANTS[name].program, stan_data(model, VARIANTS[name], whitening)).model
    differences = []
    for white in whites:
        point, jacobian = whitening.point(white)
        differences.append(stan.log_prob_grad(white)[0] - model.log_density(point) - jacobian)
    assert np.ptp(differences) < 1e-5


@pytest.mark.parametrize(("name", "layout"), cases(WITH_PROGRAM))
def test_the_compiled_density_and_gradient_are_stans(name, layout):
    model, whitening, whites = prepared(name, *layout)
    stan = Stanli(VARIANTS[name].program, stan_data(model, VARIANTS[name], whitening)).model
    single, double = (WhitePosterior(model, whitening, each) for each in (np.float32, np.float64))
    differences = []
    for white in whites:
        value, gradient = stan.log_prob_grad(white)
        np.testing.assert_allclose(double.gradient(white), gradient, rtol=1e-6, atol=1e-6)
        # Paths take single precision, whose rounding only the acceptance rate can feel.
        np.testing.assert_allclose(single.gradient(white), gradient, rtol=1e-3, atol=1e-2)
        ours, parameters = single.log_density(white)
        differences.append(ours - value)
        free, hyper, _ = whitening.apply(white[None])
        np.testing.assert_allclose(parameters, np.append(free, hyper), atol=1e-9)
    assert np.ptp(differences) < 1e-5


@pytest.mark.parametrize("name", ["quadratic", "anchored"])
def test_the_jacobian_is_that_of_the_change_of_variables(name):
    _, whitening, whites = prepared(name)
    differences = []
    for white in whites:
        up, down = (
            np.hstack(whitening.apply(white + step * np.eye(len(white)))[:2])
            for step in (1e-5, -1e-5)
        )
        differences.append(np.linalg.slogdet((up - down) / 2e-5)[1] - whitening.point(white)[1])
    assert np.ptp(differences) < 1e-4


@pytest.mark.parametrize(("name", "layout"), cases(BAYESIAN))
def test_the_gradient_matches_finite_differences(name, layout):
    model, whitening, whites = prepared(name, *layout)
    point = whitening.point(whites[0])[0]
    step = 1e-4 * (whitening.point(whites[1])[0].free - point.free)
    up, down = (
        model.log_density(Point(point.free + s, point.log_scales, point.log_dispersion))
        for s in (step, -step)
    )
    assert linearise(model, point)[0] @ step == pytest.approx((up - down) / 2, rel=1e-4)


def test_the_precision_factor_inverts_the_exact_hessian():
    model, whitening, whites = prepared("anchored")
    point = whitening.point(whites[0])[0]
    root = PrecisionFactor(linearise(model, point)[1]).colour(np.eye(model.size))

    def gradient(shift):
        return linearise(model, Point(point.free + shift, point.log_scales, point.log_dispersion))[
            0
        ]

    for index in (0, model.shared_size - 1, model.shared_size + 3, model.size - 1):
        column = root @ (gradient(-1e-3 * root[index]) - gradient(1e-3 * root[index])) / 2e-3
        np.testing.assert_allclose(column, np.eye(model.size)[index], atol=1e-4)
