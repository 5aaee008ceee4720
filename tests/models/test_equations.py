"""docs/models.md says what the code does: its names, its constants and its covariances."""

import re
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest

import frontier
from frontier.fits.posterior import ENVELOPE_SOFTNESS
from frontier.models.grid import build_grid
from frontier.models.variants import VARIANTS
from frontier.models.variants.anchored import anchored
from frontier.models.variants.anchored_constants import CONSTANTS
from tests.simulated import world

MANUAL = (Path(__file__).parents[2] / "docs" / "models.md").read_text(encoding="utf-8")
GRID = build_grid(world(years=40, ages=(0, 100))[0])
SHOCK_YEARS = (1990, 1991, 1997)
FULL_GRID = build_grid(world(years=40, ages=(0, 100), sexes=("female", "male"))[0], (), SHOCK_YEARS)


def symbol_tables(heading):
    """Each table of symbols under a heading, as its later cells by the name in the code."""
    section = re.split(r"\n##+ ", MANUAL.split(f"## {heading}\n")[1])[0]
    tables = []
    for text in re.findall(r"\| Symbol \|.*?\n\n", section, re.S):
        rows = [line.split("|")[2:-1] for line in text.strip().splitlines()[2:]]
        tables.append({row[0].strip(" `"): [cell.strip() for cell in row[1:]] for row in rows})
    return tables


def term_names(*variants):
    options = {"anchored": {"shock_years": "1990"}, "li-lee": {"jump_off": "observed"}}
    fits = [
        frontier.fit(world()[0], variant=variant, cache=False, **options.get(variant, {}))
        for variant in variants
    ]
    return {part.name for fit in fits for part in fit.posterior.components}


SECTIONS = {
    "The anchored model": ["anchored"],
    "The paper's models": ["linear", "quadratic", "independent", "lee-carter-gap", "surface"],
    "The baselines": ["lee-carter", "li-lee"],
}


def test_every_variant_has_a_section():
    assert sorted(name for names in SECTIONS.values() for name in names) == sorted(VARIANTS)


@pytest.mark.parametrize("heading", SECTIONS)
def test_the_symbols_are_the_terms(heading):
    assert set(symbol_tables(heading)[0]) == term_names(*SECTIONS[heading])


def test_the_anchored_constants_and_scales():
    terms, constants = symbol_tables("The anchored model")
    stated = {name: float(cells[0]) for name, cells in constants.items()}
    assert stated == asdict(CONSTANTS) | {"ENVELOPE_SOFTNESS": ENVELOPE_SOFTNESS}
    medians = {
        name: float(cells[1].removeprefix("about"))
        for name, cells in terms.items()
        if cells[1].startswith("about")
    }
    medians |= {f"sex_{name}": 0.7 * median for name, median in medians.items()}
    model = anchored(FULL_GRID)
    log_medians = model.scale_prior.power / model.scale_prior.log_precision
    assert medians == pytest.approx(dict(zip(model.scale_names, np.exp(log_medians), strict=True)))


@pytest.mark.parametrize("variant", SECTIONS["The paper's models"])
def test_the_papers_half_normal_priors(variant):
    (stated,) = symbol_tables("The paper's models")
    for term in VARIANTS[variant].build(GRID).terms:
        precisions = {penalty.scale.half_precision for penalty in term.penalties} - {0}
        assert precisions == {float(stated[term.name][-1]) ** -2}


def distances(points):
    return np.abs(np.subtract.outer(points, points))


def matern(points, reach):
    scaled = np.sqrt(3) * distances(points) / reach
    return (1 + scaled) * np.exp(-scaled)


def share_missed(functions, covariance):
    return np.abs(functions @ functions.T - covariance).max() / covariance.max()


def with_new_noise(term, size=1.0):
    """A term's time functions, and then a function for each year of new noise."""
    past = np.zeros((len(term.time) - len(term.future_noise), len(term.future_noise)))
    return np.hstack([term.time, np.vstack([past, term.future_noise / size])])


def test_the_anchored_bases_carry_the_stated_covariances():
    """The manual's formulas, written out again. A few functions miss only a little of each."""
    terms, c, ages = anchored(GRID).named, CONSTANTS, GRID.ages
    stretched = ages + 6 * np.log(1 + ages / 0.3)
    z = np.interp(ages, [15, 45, 60, 100], [c.young_size, 1, 1, c.old_size])
    a = np.outer(z, z) * (c.ages_together + (1 - c.ages_together) * matern(stretched, c.age_reach))
    assert share_missed(terms["level"].age, 3**2 * matern(stretched, 50)) < 0.001
    assert share_missed(terms["drift"].age, c.drift_sd**2 * a) < 0.02
    for name in ("trend", "profile", "departure"):
        first_few = terms["drift"].age[:, : terms[name].age.shape[1]]
        np.testing.assert_allclose(terms[name].age * c.drift_sd, first_few)

    lag = distances(np.arange(len(terms["departure"].time)))
    memory, r = c.departure_memory, c.departure_reversion
    k = memory * r / (r - memory) * (r * np.exp(-lag / r) - memory * np.exp(-lag / memory))
    assert share_missed(with_new_noise(terms["departure"], c.future_noise), k) < 0.02
    assert share_missed(with_new_noise(terms["period"]), np.exp(-lag / c.period_memory)) < 1e-6
    assert share_missed(with_new_noise(terms["common_period"]), np.eye(len(lag))) < 1e-6
    np.testing.assert_allclose(terms["period"].age[:, 0], 1, atol=0.1)


def test_the_shocks_and_the_sex_gap_carry_theirs():
    terms, c, ages = anchored(FULL_GRID).named, CONSTANTS, GRID.ages
    years = GRID.years[0] + np.arange(len(terms["shock"].time))
    marked = np.isin(years, SHOCK_YEARS)
    alike = np.outer(marked, marked) * np.exp(-distances(years) / c.shock_memory)
    assert share_missed(terms["shock"].time, alike) < 1e-6
    np.testing.assert_allclose(terms["shock"].age, terms["departure"].age)

    size = np.interp(ages, [10, 20, 70, 100], [c.sex_gap_ends, 1, 1, c.sex_gap_ends])[:, None]
    sizes = {"level": 0.6 / 3, "shock": 1}
    for name, alone in anchored(replace(GRID, shock_years=SHOCK_YEARS)).named.items():
        np.testing.assert_allclose(terms[name].age, np.vstack([alone.age, alone.age]))
        if name != "drift":
            females, males = np.vsplit(terms[f"sex_{name}"].age, 2)
            assert not females.any()
            np.testing.assert_allclose(males, sizes.get(name, size) * alone.age)
            np.testing.assert_allclose(terms[f"sex_{name}"].time, alone.time)
    assert "sex_drift" not in terms


def test_the_anchored_prior_mean():
    years = GRID.years - GRID.years.mean()
    v = np.interp(GRID.ages, [0, 20, 75, 105], [1.75, 1, 1, 0.1])
    stated = -5 - CONSTANTS.drift * np.outer(years, v)
    np.testing.assert_allclose(anchored(GRID).offset[: len(years)], stated, atol=0.02)
