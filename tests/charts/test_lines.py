"""Names at the ends of lines, their strokes, and the one hover."""

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from frontier.charts import theme
from frontier.charts.figure import Plot
from frontier.charts.lines import STROKES, Measure, lines, spread_labels, status_stretches


@given(st.lists(st.floats(0, 1), min_size=1, max_size=10))
def test_names_keep_their_order_and_never_overlap(places):
    moved = spread_labels(np.array(places), 0.1, 0, 1)
    assert (np.diff(moved[np.argsort(places, kind="stable")]) > 0.1 - 1e-9).all()
    assert moved.min() > -1e-9 and moved.max() < 1 + 1e-9


def test_names_that_have_room_stay_where_they_are():
    np.testing.assert_allclose(spread_labels(np.array([0.9, 0.1, 0.5]), 0.1, 0, 1), [0.9, 0.1, 0.5])


@given(st.lists(st.sampled_from(list(STROKES)), min_size=2, max_size=12))
def test_a_line_is_unbroken_and_solid_only_between_fitted_years(statuses):
    steps = {step: status for status, a, b in status_stretches(statuses) for step in range(a, b)}
    assert list(steps) == list(range(len(statuses) - 1))
    for step, status in steps.items():
        assert (status == "fitted") == (statuses[step] == statuses[step + 1] == "fitted")


def test_one_hover_lists_every_series_with_its_status():
    table = pd.DataFrame(
        {
            "series": ["Low", "Low", "High", "High"],
            "year": [2000, 2001] * 2,
            "median": [1.0, 2.0, 3.0, 4.0],
            "status": ["fitted", "estimate", "fitted", "forecast"],
        }
    )
    plot = Plot(table)
    layers = lines(plot, table, "year", Measure("Years"), theme.distinct(table["series"]))
    hover = plot.figure("", "", layers).spec["layer"][-1]
    row = plot.datasets[hover["data"]["name"]].iloc[-1]
    assert [(tip["title"], row[tip["field"]]) for tip in hover["encoding"]["tooltip"]] == [
        ("Year", 2001),
        ("High", "4.0, forecast"),
        ("Low", "2.0, estimate"),
    ]
