"""Life tables from rates with no counts, and what is done at the old ages."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.special import expit

import frontier
from frontier import FrontierError

AGES = np.arange(101)
LOGISTIC = expit(-11 + 0.11 * np.arange(126))


def said(table):
    return " ".join(table.attrs["notices"])


@pytest.mark.parametrize("convention", ["hmd", "elt"])
def test_an_open_group_is_used_as_it_is_given(convention, shared):
    table = frontier.life_table(shared / "cases/open_at_85.csv", convention=convention)
    assert table[["age", "qx", "ex"]].iloc[-1].tolist() == pytest.approx([85, 1, 1000 / 200])
    assert "the open group 85+ is used as it is given" in said(table)


def test_rates_alone_with_an_open_group(cli, shared):
    table = cli("life-table", "--data", shared / "cases/rates_only.csv").table()
    assert table["mx"].tolist() == [0.004, 0.0004, 0.0125]
    assert table["ex"].iloc[-1] == pytest.approx(1 / 0.0125)


def test_the_hmds_own_tables_come_back_from_their_rates(shared):
    path = shared / "reference/GBRTENW.mltper_1x1.txt"
    ours = frontier.life_table(path, sex="male", years="1900-2021")
    theirs = pd.read_csv(path, sep=r"\s+", skiprows=2).query("Year >= 1900")
    assert set(ours["population"]) == {"GBRTENW"}
    np.testing.assert_allclose(ours["ex"], theirs["ex"], atol=0.011)


@pytest.mark.parametrize("column", ["mx", "qx"])
def test_the_ons_table_comes_back_from_either_column(column, shared):
    theirs = pd.read_csv(shared / "reference/ons_life_table_2010_2012.csv")
    ours = frontier.life_table(theirs[["sex", "age", column]], sex=None)
    both = theirs.merge(ours, on=["sex", "age"]).query("age <= 90")
    assert len(both) == 2 * 91
    np.testing.assert_allclose(both["ex_x"], both["ex_y"], atol=0.015)
    assert "from age 101 the rates are extended" in said(ours)


@given(arrays(float, 101, elements=st.floats(1e-4, 0.3)), st.sampled_from(["hmd", "elt"]))
def test_probabilities_come_out_as_they_went_in(dying, convention):
    table = frontier.life_table(pd.DataFrame({"age": AGES, "qx": dying}), convention=convention)
    kept = table.query("age <= 100")
    np.testing.assert_allclose(kept["qx"], dying[: len(kept)], rtol=1e-7)
    assert np.isfinite(table["ex"]).all()


def test_the_extension_continues_a_logistic_curve():
    table = frontier.life_table(pd.DataFrame({"age": AGES[:91], "mx": LOGISTIC[:91]}))
    np.testing.assert_allclose(table["mx"], LOGISTIC[:111], rtol=1e-6)
    assert "from age 91 the rates are extended" in said(table)


def test_counts_say_where_they_are_smoothed(hmd):
    table = frontier.life_table(hmd("SWE"), years=2019)
    assert "Sweden: from age 95 the rates are smoothed" in said(table)


def test_a_file_that_does_not_say_which_it_holds_is_not_guessed(tmp_path, cli):
    pd.DataFrame({"age": AGES, "2020": LOGISTIC[:101]}).to_csv(
        path := tmp_path / "a.csv", index=False
    )
    unsaid = cli("life-table", "--data", path)
    assert unsaid.code == 2 and "probability" in unsaid.err
    for quantity, column in (("rate", "mx"), ("probability", "qx")):
        table = cli("life-table", "--data", path, "--quantity", quantity).table()
        np.testing.assert_allclose(table[column][:101], LOGISTIC[:101], rtol=1e-5)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"age": AGES, "qx": 1000 * LOGISTIC[:101]}, "a probability cannot be over 1"),
        ({"age": AGES, "mx": 1000 * LOGISTIC[:101]}, "not per 1,000"),
        ({"age": AGES[:60], "mx": LOGISTIC[:60]}, "needs a rate at every age"),
        ({"age": AGES[::5], "qx": LOGISTIC[:101:5]}, "needs a rate at every age|group"),
        ({"age": np.delete(AGES, 40), "mx": LOGISTIC[:100]}, "that it lacks is 40"),
    ],
)
def test_rates_that_give_no_table(columns, message):
    with pytest.raises(FrontierError, match=message):
        frontier.life_table(pd.DataFrame(columns))
