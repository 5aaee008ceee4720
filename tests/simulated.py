"""Simulated counts with a known truth, and files made from them."""

import numpy as np

from frontier.data.counts import Counts


def as_counts(
    log_rates, exposure, seed, dispersion=800.0, first=(1980, 50), names=None, sexes=("female",)
):
    """Negative binomial deaths around log rates of shape (population, sex, year, age)."""
    random = np.random.default_rng(seed)
    exposure = np.broadcast_to(exposure, log_rates.shape).astype(float)
    mean = exposure * np.exp(log_rates)
    deaths = random.negative_binomial(dispersion, dispersion / (dispersion + mean)).astype(float)
    count, _, years, ages = log_rates.shape
    return Counts(
        tuple(names or "ABCDEFGHIJKL"[:count]),
        sexes,
        first[0] + np.arange(years),
        first[1] + np.arange(ages),
        deaths,
        exposure,
        open_ages=(None,) * count,
        sources=("a simulation",) * count,
    )


def world(populations=3, years=20, ages=(50, 89), size=2e5, seed=0, names=None, sexes=("female",)):
    """Gompertz rates that fall 2% a year. Each population lies 0.15 above the one before."""
    c, s, t, x = np.ogrid[:populations, : len(sexes), :years, ages[0] : ages[1] + 1]
    log_rates = -10.5 + 0.095 * x - 0.02 * t + 0.15 * c + 0.3 * s
    exposure = size * np.exp(-np.exp(log_rates) / 0.095)
    return as_counts(
        log_rates, exposure.round(2), seed, first=(1980, ages[0]), names=names, sexes=sexes
    ), log_rates


def long_csv(counts):
    return counts.to_frame().to_csv(index=False)


def hmd_text(counts, quantity, row=0, title="Atlantis", code=None):
    """One population of a two-sex `world` in the HMD's layout, with an open last age."""
    values = counts.deaths[row] if quantity == "Deaths" else counts.exposure[row]
    kind = "Deaths" if quantity == "Deaths" else "Exposure to risk"
    lines = [
        f"{title}, {kind} (period 1x1), \tLast modified: 01 Jan 2020;  Methods Protocol: v6 (2017)",
        "",
        (
            f"{'PopName' * bool(code)}  Year          Age             Female            Male      "
            "     Total"
        ),
    ]
    for t, year in enumerate(counts.years):
        for x, age in enumerate(counts.ages):
            female, male = values[:, t, x]
            label = f"{age}{'+' * bool(age == counts.ages[-1])}"
            lines.append(
                f"{code or ''}  {year} {label:>10} {female:16.2f} {male:16.2f} "
                f"{female + male:16.2f}"
            )
    return "\n".join(lines) + "\n"
