"""Where the baselines' forecasts start."""

import numpy as np
import pytest

import frontier
from tests.simulated import world

COUNTS = world(size=2e4)[0]


@pytest.mark.parametrize("variant", ["lee-carter", "li-lee"])
def test_an_observed_jump_off_starts_at_the_last_rates_and_keeps_the_pace(variant):
    fitted, observed = (
        frontier.table(
            frontier.fit(COUNTS, variant=variant, jump_off=jump_off),
            "rates",
            years=[1999, 2010],
        )["median"]
        .to_numpy()
        .reshape(3, 2, -1)
        for jump_off in ("fitted", "observed")
    )
    last = (COUNTS.deaths / COUNTS.exposure)[:, 0, -1]
    np.testing.assert_allclose(observed[:, 0], last, rtol=1e-4)
    assert np.abs(np.log(fitted[:, 0] / last)).mean() > 0.02
    np.testing.assert_allclose(observed[:, 1] / last, fitted[:, 1] / fitted[:, 0], rtol=1e-3)


def test_a_back_test_gives_the_jump_off_to_the_baselines_alone():
    grid = {"variants": "anchored,li-lee", "origins": 1994, "horizon": 5, "workers": 1}
    fitted, observed = (
        frontier.backtest(COUNTS, **grid, jump_off=jump_off).groupby("variant")["log_mae"].mean()
        for jump_off in ("fitted", "observed")
    )
    assert observed["anchored"] == fitted["anchored"]
    assert observed["li-lee"] > fitted["li-lee"]  # the model is right, so it adds only noise


def test_what_is_refused():
    with pytest.raises(frontier.FrontierError, match="Only lee-carter and li-lee can jump off"):
        frontier.fit(COUNTS, jump_off="observed")
    with pytest.raises(frontier.FrontierError, match=r"fitted.*observed"):
        frontier.fit(COUNTS, variant="li-lee", jump_off="last")
    with pytest.raises(frontier.FrontierError, match=r"fitted.*observed"):
        frontier.backtest(COUNTS, variants="anchored", origins=1994, jump_off="last")
