"""Counts, fits and graduations show themselves in a few words."""

from dataclasses import replace

import pytest

import frontier
from tests.simulated import world

NAME = "<script>alert(1)</script>"


@pytest.mark.parametrize(
    ("make", "facts"),
    [
        (lambda: frontier.load_data("practice"), ["19 populations", "1961-2019", "imulated"]),
        (lambda: frontier.load_fit("latest"), ["anchored", "1961-2024", "trusted"]),
        (lambda: frontier.graduate("shipped"), ["England and Wales", "2010-2012", "trusted"]),
    ],
)
def test_a_repr_is_short_and_says_what_it_is(make, facts):
    text, html = repr(make()), make()._repr_html_()
    assert len(text) < 120 and len(html) < 1200
    assert all(fact in text for fact in facts) and all(fact in html for fact in facts[1:])


def test_a_users_names_stay_text(small_fit):
    for result in (
        world(names=[NAME, "B", "C"])[0],
        replace(small_fit, populations=(NAME, "B", "C"), source=NAME),
        replace(frontier.graduate("shipped"), population=NAME),
    ):
        assert "<script>" not in result._repr_html_() and "&lt;script&gt;" in result._repr_html_()
