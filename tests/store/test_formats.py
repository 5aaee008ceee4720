"""What a release stored still opens."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import frontier
from frontier.store import fitfile
from frontier.store.cache import FitCache

FORMATS = Path(__file__).parents[1] / "formats"


def test_version_1_of_each_format_still_opens(home):
    """The files in tests/formats are simulated. Never remake them: add the next version's."""
    shutil.copytree(FORMATS / "v1", home)
    counts = frontier.load_data()
    assert (counts.populations, counts.deaths.sum(), counts.source) == (
        ("A", "B"),
        619924,
        "a simulation",
    )
    table = frontier.table(home / "fit.nc", "rates", populations="B", years=[1985, 2010], ages=[70])
    np.testing.assert_allclose(
        table[["q05", "median", "q95"]],
        [[0.02209485, 0.02236866, 0.02277339], [0.01176745, 0.01289869, 0.01506168]],
        rtol=1e-4,
    )
    assert FitCache().scores("scores")["log_mae"][0] == pytest.approx(0.030137480)
    assert fitfile.FORMAT_VERSION == 1, (
        "add files of the new version, and a migration from this one"
    )
