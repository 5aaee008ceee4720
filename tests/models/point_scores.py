"""Scoring spends most of its time on simulated deaths, which only coverage and CRPS need."""

from unittest.mock import patch

import numpy as np


def point_scores_alone():
    """Within it, rmse, log_mae and e_mae are as ever, and the other scores mean nothing."""
    return patch(
        "frontier.assessment.scores.simulate_deaths", lambda rates, *_: np.ones_like(rates)
    )
