"""Wrong types are caught: by mypy before a program runs, and by one clear error when it does."""

import inspect
from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import pytest

import frontier
from frontier import FrontierError
from frontier.assessment.scores import BREAKDOWNS
from frontier.graduation.laws import LAWS
from frontier.life_tables.arithmetic import CONVENTIONS
from frontier.models.variants import VARIANTS
from frontier.options import choices
from frontier.readers.language import dates, labels
from tests.simulated import world

FUNCTIONS = [name for name in frontier.__all__ if inspect.isfunction(getattr(frontier, name))]
REQUIRED = {
    "data": "practice",
    "source": "latest",
    "fit": "latest",
    "fits": "latest",
    "name": "rates",
    "table": pd.DataFrame(),
    "population": "JPN",
    "populations": "JPN",
    "origins": 2000,
    "out": "out.html",
    "path": "out.csv",
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_argument_of_the_wrong_type_is_named(name):
    function = getattr(frontier, name)
    parameters = inspect.signature(function).parameters
    required = {
        key: REQUIRED[key] for key, each in parameters.items() if each.default is each.empty
    }
    if name == "save_fit":
        required["fit"] = frontier.load_fit("anchored-male")
    for key in parameters:
        with pytest.raises(FrontierError, match=f"cannot take .* as `{key}`"):
            function(**required | {key: object()})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: frontier.fit("practice", sex=None), "None as `sex`. Give 'female', 'male', "),
        (lambda _: frontier.fit("practice", populations=[1, 2]), "as `populations`"),
        (lambda fit: fit.annuity(interest="3%"), "'3%' as `interest`. Give a number or None"),
        (lambda fit: fit.rates(draws=2.5), "2.5 as `draws`. Give a whole number"),
        (lambda fit: fit.rates(data=3), "3 as `data`"),
        (lambda fit: fit.life_table(cohort="no"), "Give True or False"),
        (lambda fit: fit.of_sex(None), "as `sex`"),
        (lambda _: world()[0].select(sex=1), "as `sex`"),
        (lambda _: frontier.graduate("shipped").residuals("practice"), "Give a Counts object"),
    ],
)
def test_the_error_says_what_to_give(call, message, small_fit):
    with pytest.raises(FrontierError, match=message):
        call(small_fit)


def test_the_types_of_numpy_and_pandas_serve(small_fit):
    usual = small_fit.annuity(populations=["A", "B"], years=[1990, 1991], ages=70, cohort=True)
    for populations in (pd.Series(["A", "B"]), np.array(["A", "B"]), iter("AB"), {"A": 0, "B": 0}):
        table = small_fit.annuity(
            populations=populations,
            years=np.arange(1990, 1992),
            ages=np.int64(70),
            cohort=np.True_,
            interest=np.float64(0.03),
        )
        assert table.equals(usual)


@pytest.mark.parametrize(
    ("literal", "words"),
    [
        (choices.Variant, VARIANTS),
        (choices.Breakdown, BREAKDOWNS),
        (choices.Convention, CONVENTIONS),
        (choices.Law, LAWS),
        (choices.Quantity, labels.QUANTITIES),
        (choices.RateQuantity, labels.RATES_ALONE),
        (choices.PopulationDate, dates.POPULATION_DATES),
    ],
)
def test_each_literal_has_the_words_that_are_accepted(literal, words):
    assert get_args(literal) == tuple(words)


def test_type_checkers_and_python_see_the_same_names():
    source = Path(frontier.__file__).read_text("utf-8")
    for_checkers = {}
    exec(source.replace("if TYPE_CHECKING:", "if True:"), for_checkers)
    assert all(for_checkers[name] is getattr(frontier, name) for name in frontier.__all__)


def test_what_released_programs_could_give_still_serves(small_fit):
    assert small_fit.lag(populations="A", years=[(1990, 1991), range(1995, 1996)]).shape[0] == 3
    assert small_fit.lag(until="2000")["year"].max() == 2000
    frontier.name_fit(replace(small_fit, notices=("My own note.",)), 2020)
    assert frontier.load_fit("2020").notices == ("My own note.",)
