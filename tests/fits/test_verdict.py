from dataclasses import replace

import pytest

import frontier
from frontier.fits.sampling import Sampling
from frontier.fits.settings import FitSettings
from frontier.fits.verdict import judge
from tests.simulated import as_counts, world

REST = {"settled": True, "dispersion": 1000, "deaths": 1e6, "cells": 10**4, "years": [2000]}


@pytest.mark.parametrize(
    ("gap", "run", "verdict"),
    [
        (0.1, Sampling(1.005, 800, 0, 2000, 0, True), "trusted"),
        (0.2, Sampling(1.005, 800, 0, 2000, 0, True), "caution"),
        (0.6, Sampling(1.005, 800, 0, 2000, 0, True), "do not trust"),
        (0.1, Sampling(1.02, 800, 0, 2000, 0, False), "caution"),
        (0.1, Sampling(1.005, 300, 0, 2000, 0, False), "caution"),
        (0.1, Sampling(1.005, 800, 1, 2000, 3, False), "caution"),
        (0.1, Sampling(1.005, 800, 90, 2000, 3, False), "do not trust"),
        (0.1, Sampling(1.005, 800, 0, 2000, 0, False, 1.02, 99), "caution"),
        (0.1, Sampling(1.005, 800, 0, 2000, 0, False, 1.4, 8), "do not trust"),
    ],
)
def test_the_worst_finding_decides_the_verdict(gap, run, verdict):
    assert judge(FitSettings("quadratic", "nuts"), gap=gap, sampling=run, **REST).verdict == verdict


@pytest.mark.parametrize("converged", [True, False])
def test_the_verdict_tells_of_restarts_and_of_the_scales(converged):
    run = Sampling(1.005, 800, 0, 2000, 2, converged, 1.02, 150 if converged else 99)
    said = judge(FitSettings(method="nuts"), gap=0, sampling=run, **REST).explanation
    assert "start again with smaller steps, twice" in said
    assert f"for the scales 1.020 and {run.scale_ess}" in said
    assert said.count("no divergences") == said.count("no divergences after its last restart")


@pytest.mark.parametrize(
    ("options", "warns"),
    [
        ({}, False),
        ({"shock_years": "none"}, True),
        ({"shock_years": "2020"}, True),
        ({"shock_years": "none", "exclude_years": "2020-2022"}, False),
        ({"variant": "lee-carter"}, True),
        ({"variant": "lee-carter", "exclude_years": "2020-2022"}, False),
    ],
)
def test_the_verdict_warns_of_pandemic_years_that_are_taken_for_the_trend(options, warns):
    counts = world()[0]
    found = frontier.fit(replace(counts, years=counts.years + 22), **options).diagnostics
    assert found.verdict == ("caution" if warns else "approximate")
    assert ("bend its forecasts" in found.explanation) == warns


def test_the_verdict_warns_of_a_poor_fit():
    counts, truth = world()
    rough = frontier.fit(as_counts(truth, counts.exposure, 0, dispersion=20)).diagnostics
    assert (rough.verdict, "beyond chance" in rough.explanation) == ("caution", True)
