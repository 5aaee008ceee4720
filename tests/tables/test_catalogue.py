"""Each table does what its entry in the catalogue says, and drops no option in silence."""

import inspect
from dataclasses import replace
from typing import get_args

import numpy as np
import pandas as pd
import pytest

import frontier
from frontier import FrontierError, Kind
from frontier.options import choices
from frontier.tables.catalogue import TABLES
from tests.simulated import world

COUNTS = world(ages=(60, 99), sexes=("female", "male"))[0]
OPTIONS = {
    "populations": "B",
    "years": 1991,
    "until": 1995,
    "ages": 72,
    "cohort": True,
    "of_frontier": True,
    "data": world(ages=(60, 99), sexes=("female", "male"), seed=1)[0],
    "sex": "male",
    "interest": 0.01,
    "draws": 2,
    "scenario": "keeps-gap",
}
REFUSED_AT_RELEASE = ("draws", "scenario", "interest")


@pytest.fixture(scope="module")
def fit():
    whole = frontier.fit(COUNTS, sex="both", shock_years="1990-1991", cache=False)
    return replace(whole, table_draws=20)


def ignored(table):
    notices = table.attrs["notices"] if isinstance(table, pd.DataFrame) else table.notices
    return [each.text_for("command") for each in notices if each.kind is Kind.IGNORED_OPTION]


def test_the_types_name_every_table_and_option():
    assert get_args(choices.TableName) == tuple(TABLES)
    assert set(inspect.signature(frontier.table).parameters) == {"fit", "name", *OPTIONS}


@pytest.mark.parametrize("name", TABLES)
def test_an_option_changes_the_table_or_is_named(fit, name):
    base = {"data": COUNTS} if name == "residuals" else {}
    usual = frontier.table(fit, name, **base)
    assert not ignored(usual)
    for option, value in OPTIONS.items():
        is_taken = option in TABLES[name].options
        is_refused = option in REFUSED_AT_RELEASE or (
            option == "cohort" and name in ("qx-grid", "improvement")
        )
        if is_refused and not is_taken:
            with pytest.raises(FrontierError, match=f"The table {name} "):
                frontier.table(fit, name, **base | {option: value})
            continue
        table = frontier.table(fit, name, **base | {option: value})
        assert table.equals(usual) != is_taken, option
        flag = f"--{option.replace('_', '-')} was ignored."
        assert [text.endswith(flag) for text in ignored(table)] == [True] * (not is_taken), option


@pytest.mark.parametrize("name", [name for name in TABLES if name != "diagnostics"])
def test_a_fit_has_a_method_for_each_table(fit, name):
    entry = TABLES[name]
    method = getattr(fit, entry.python_name)
    assert set(inspect.signature(method).parameters) == set(entry.options)
    assert f"The default is {entry.defaults}." in " ".join(method.__doc__.split())
    options = {key: OPTIONS[key] for key in ("years", "ages", "data") if key in entry.options}
    assert method(**options).equals(frontier.table(fit, name, **options))


def test_the_help_lists_each_table_with_its_options(cli):
    text = " ".join(cli("table", "--help").out.split())
    for name, entry in TABLES.items():
        assert f"{name} {entry.summary}" in text
    assert "Default: the shock years, at the first fitted age. Takes: --populations --years" in text


def test_the_frontiers_rates_are_not_a_populations(cli):
    done = cli("table", "latest", "rates", "--populations", "JPN", "--of-frontier", "--years", 2019)
    assert set(done.table()["population"]) == {"Frontier"}
    assert "--populations was ignored" in done.err
    expected = frontier.table("latest", "frontier", years=2019)["median"]
    np.testing.assert_allclose(done.table()["median"], expected, rtol=1e-6)


def test_a_variant_with_no_frontier_still_gives_its_rates():
    table = frontier.table("paper-independent", "rates", years=2000, of_frontier=True)
    assert table["population"].nunique() == 19 and len(ignored(table)) == 1


@pytest.mark.parametrize("cohort", [False, True])
def test_the_lag_at_an_age_is_the_gap_in_life_expectancy_there(small_fit, cohort):
    """C is far behind at every age, and the simulation has no good and bad years."""
    options = {"years": 1985, "ages": 70, "cohort": cohort}
    best = small_fit.life_expectancy(of_frontier=True, **options)["median"][0]
    own = small_fit.life_expectancy(populations="C", **options)["median"][0]
    (row,) = small_fit.lag(populations="C", **options).to_dict("records")
    assert (row["age"], row["kind"]) == (70, "cohort" if cohort else "period")
    assert row["median"] == pytest.approx(best - own, abs=0.05)


def test_ages_choose_the_groups_of_a_benchmark(small_fit):
    whole = small_fit.benchmark(populations="C").set_index("age_group")["median"]
    part = small_fit.benchmark(populations="C", ages="65,100").set_index("age_group")["median"]
    assert part.equals(whole[["60-69", "80+", "all"]])


def test_residuals_say_which_years_have_no_counts(small_fit):
    table = small_fit.residuals(until=2005, data=world()[0])
    (notice,) = (each for each in table.attrs["notices"] if each.kind is Kind.MISSING_YEARS)
    assert (table["year"].max(), notice.years) == (1999, tuple(range(2000, 2006)))


@pytest.mark.parametrize(
    ("call", "flag"),
    [
        (lambda c: frontier.fit(c, engine="cmdstan"), "--engine"),
        (lambda c: frontier.fit(c, max_seconds=5), "--max-seconds"),
        (lambda c: frontier.fit(c, variant="li-lee", method="exact"), "--method"),
        (lambda c: backtest(c, variants="anchored", jump_off="observed"), "--jump-off"),
        (lambda c: backtest(c, variants="li-lee", shock_years="1985"), "--shock-years"),
        (lambda c: frontier.life_table(c, years=1990, quantity="rate"), "--quantity"),
        (lambda c: frontier.compare(frontier.fit(c), "annuity", data=c), "--data"),
        (lambda c: frontier.graduate("shipped", ages="60-90").rates(), "--ages"),
        (lambda c: frontier.experiment("chance", smoothing=1), "--smoothing"),
    ],
)
def test_other_functions_name_what_they_ignore(call, flag):
    (text,) = ignored(call(world()[0]))
    assert text.endswith(f"{flag} was ignored.")


def backtest(counts, **options):
    return frontier.backtest(counts, origins=1995, workers=1, **options)


@pytest.mark.parametrize("line", ["graduate --law logistic", "record --ages 0-50"])
def test_other_commands_name_what_they_ignore(line, cli):
    done = cli(*line.split(), "--data", "shipped")
    assert done.code == 0 and f"{line.split()[1]} was ignored" in done.err


@pytest.mark.parametrize(("pair", "is_told"), [((1985, 1987), True), ((1985, 1986), False)])
def test_a_pair_of_shock_years_stays_two_years_and_says_so(pair, is_told):
    fit = frontier.fit(world()[0], shock_years=pair)
    assert fit.settings.shock_years == pair
    assert any('shock_years="1985-1987"' in notice for notice in fit.notices) == is_told


@pytest.mark.parametrize("name", ["lag", "lag-by-age", "benchmark", "residuals"])
def test_ages_that_a_released_program_could_give_are_not_refused(name, small_fit):
    def table(ages):
        return frontier.table(small_fit, name, years=1990, ages=ages, data=world()[0])

    assert table("40-55").equals(table("50-55"))
    assert "This fit has no ages 40-49. They are left out." in table("40-55").attrs["notices"]
    assert table(10).equals(table(None))
    assert "This fit has no ages 10. So --ages was ignored." in ignored(table(10))


def test_reading_says_that_a_sex_or_year_selects_nothing():
    counts = frontier.read(COUNTS.to_frame(), sex="male", year=1990)
    assert [text.split(". ")[-1] for text in ignored(counts)] == [
        "So --sex was ignored.",
        "So --year was ignored.",
    ]
    assert not ignored(counts.select(sex="male", years=1990))
