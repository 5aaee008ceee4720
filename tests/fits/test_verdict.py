from dataclasses import replace

import pytest

import frontier
from frontier.fits.sampling import Sampling
from frontier.fits.settings import FitSettings
from frontier.fits.verdict import judge
from tests.simulated import as_counts, world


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
    ],
)
def test_the_worst_finding_decides_the_verdict(gap, run, verdict):
    rest = {"settled": True, "dispersion": 1000, "deaths": 1e6, "cells": 10**4, "years": [2000]}
    assert judge(FitSettings("quadratic", "nuts"), gap=gap, sampling=run, **rest).verdict == verdict


def test_the_verdict_warns_of_the_pandemic_until_it_is_excluded():
    counts = world()[0]
    counts = replace(counts, years=counts.years + 22)
    assert frontier.fit(counts).diagnostics.verdict == "caution"
    assert frontier.fit(counts, exclude_years="2020-2022").diagnostics.verdict == "approximate"


def test_the_verdict_warns_of_a_poor_fit():
    counts, truth = world()
    rough = frontier.fit(as_counts(truth, counts.exposure, 0, dispersion=20)).diagnostics
    assert (rough.verdict, "beyond chance" in rough.explanation) == ("caution", True)
