from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frontier import FrontierError
from frontier.data.populations import PAPER, resolve
from frontier.data.spans import describe, parse_list, parse_span
from tests.simulated import world


@given(st.sets(st.integers(0, 2100)))
def test_describing_values_and_parsing_them_are_inverse(values):
    assert parse_list(describe(values), "years") == tuple(sorted(values))


@pytest.mark.parametrize("span", ["1961-2006", " 1961 : 2006", (1961, 2006), range(1961, 2007)])
def test_spans(span):
    assert parse_span(span, "years") == (1961, 2006)


@pytest.mark.parametrize("span", ["", "soon", "1961-", "2006-1961", (1, 2, 3), 19.5])
def test_bad_spans(span):
    with pytest.raises(FrontierError, match="years"):
        parse_span(span, "years")


def test_populations_by_code_name_or_preset():
    assert resolve("japan, nor,JPN", PAPER) == ("JPN", "NOR")
    assert resolve("paper", PAPER[::-1]) == PAPER
    with pytest.raises(FrontierError, match=r"no population Narnia. Choose from AUS"):
        resolve("Narnia", PAPER)


def test_selection_keeps_the_right_cells():
    counts = world()[0]
    part = counts.select("C,A", "female", "1985-1986", "60-61")
    assert part.deaths[0, 0, 1, 0] == counts.deaths[2, 0, 6, 10]
    assert part.deaths.shape == (2, 1, 2, 2)


def test_selection_names_the_valid_choices():
    counts = world()[0]
    with pytest.raises(FrontierError, match="within 1980-1999"):
        counts.select(years="1970-1990")
    with pytest.raises(FrontierError, match="within 50-89"):
        counts.select(ages="0-60")
    with pytest.raises(FrontierError, match="Choose female"):
        counts.select(sex="male")


def test_a_population_that_lacks_years_is_named():
    counts = world()[0]
    counts.deaths[1, :, 15:] = counts.exposure[1, :, 15:] = np.nan
    assert counts.select(years="1990-1999").notices == ("B has no data for 1995-1999.",)
    with pytest.raises(FrontierError, match=r"B has no female data.*1980-1994"):
        counts.select(years="1996-1999")


def test_an_open_age_is_not_usable():
    usable = replace(world()[0], open_ages=(89, None, None)).usable()
    assert usable[:, 0, 0, -1].tolist() == [False, True, True]


def test_any_change_changes_the_digest():
    counts = world()[0]
    before = counts.digest()
    assert replace(counts, simulated=True).digest() != before
    counts.exposure[2, 0, 7, 3] += 1e-6
    assert counts.digest() != before
