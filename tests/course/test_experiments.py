import pytest

import frontier


def test_small_populations_win_by_chance_and_large_ones_get_a_fair_share():
    small, equal = (frontier.experiment("chance", births=births) for births in (4000, 400_000))
    assert small.query("1 <= age <= 14")["share"].mean() > 0.55
    assert equal.query("age >= 40")["share"].mean() == pytest.approx(1 / 6, abs=0.02)
    assert set(small["data"]) == {"simulated"}


def test_the_best_smoothing_and_shrinkage_are_at_neither_end():
    def error(smoothing, shrinkage):
        return frontier.experiment("smoothing", smoothing=smoothing, shrinkage=shrinkage)[
            "error"
        ].mean()

    assert error(300, 0.3) < min(error(0, 0), error(1e7, 0), error(0, 1e4))
