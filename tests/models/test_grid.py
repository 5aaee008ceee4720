from dataclasses import replace

import numpy as np
import pytest

from frontier import FrontierError
from frontier.models import grid
from tests.simulated import world


@pytest.mark.parametrize(
    ("limit", "value"), [("MAX_CELLS", 2399), ("MAX_POPULATIONS", 2), ("MAX_YEARS", 19)]
)
def test_the_size_of_a_fit_is_limited(limit, value, monkeypatch):
    monkeypatch.setattr(grid, limit, value + 1)
    assert grid.build_grid(world()[0]).deaths.shape == (3, 20, 40)
    monkeypatch.setattr(grid, limit, value)
    with pytest.raises(
        FrontierError, match=r"3 populations, 20 years and 2,400 cells.*Select less"
    ):
        grid.build_grid(world()[0])


def test_cells_that_are_left_out_are_counted():
    counts = replace(world()[0], open_ages=(89, None, None))
    counts.exposure[1, 0, 0, 0] = 0
    assert grid.build_grid(counts).notices[0].startswith("21 cells are left out for having no")


@pytest.mark.parametrize(
    ("spoilt", "cells", "value", "said"),
    [
        ("exposure", np.s_[:], np.nan, "deaths but no exposures"),
        ("deaths", np.s_[1], 0, "B has too little data here: 0 deaths in 20 years"),
        ("deaths", np.s_[1, :, 2:], np.nan, "B has too little data here: .* deaths in 2 years"),
    ],
)
def test_too_little_data(spoilt, cells, value, said):
    counts = world()[0]
    getattr(counts, spoilt)[cells] = value
    with pytest.raises(FrontierError, match=said):
        grid.build_grid(counts)
