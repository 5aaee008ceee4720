"""A notice is a string that also says, as data, what it concerns."""

import copy
import json
import pickle

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import frontier
from frontier import FrontierError, Kind, Notice, Severity
from frontier.notices.advice import Advice
from frontier.notices.notice import from_records, to_records, without_repeats

ADVICE = Advice("Pass `replace=True`.", "Add --replace.", "Tick “Replace”.")
CODES, SEXES, YEARS = ["A", "B", "C"], ["female", "male"], [2000, 2001, 2002]
notices = st.builds(
    Notice,
    st.sampled_from(["One.", "Two."]),
    st.sampled_from(Kind),
    st.sampled_from(Severity),
    st.lists(st.sampled_from(CODES)),
    st.sampled_from([None, *SEXES]),
    st.lists(st.sampled_from(YEARS)),
    advice=st.sampled_from([None, ADVICE]),
)


@given(notices)
def test_a_notice_survives_saving_and_copying(notice):
    (saved,) = from_records(json.loads(json.dumps(to_records([notice]))))
    for again in (saved, pickle.loads(pickle.dumps(notice)), copy.copy(notice)):
        assert (again, vars(again)) == (notice, vars(notice))


@given(st.lists(notices), st.sampled_from(CODES), st.sampled_from(SEXES), st.sampled_from(YEARS))
def test_dropping_repeats_loses_no_one_whom_a_notice_concerns(found, code, sex, year):
    def texts(notices):
        return {str(each) for each in notices if each.concerns([code], [sex], [year])}

    kept = without_repeats(found)
    assert len(kept) == len(set(found)) and texts(kept) >= texts(found)


def test_each_front_gets_its_own_advice():
    error = pickle.loads(pickle.dumps(FrontierError("They differ.", ADVICE)))
    for told in (Notice("They differ.", advice=ADVICE), error):
        assert str(told) == told.text_for("python") == "They differ. Pass `replace=True`."
        assert told.text_for("command") == "They differ. Add --replace."
        assert told.text_for("app") == "They differ. Tick “Replace”."


def test_a_notice_cannot_be_changed():
    with pytest.raises(AttributeError):
        Notice("One.").kind = Kind.VERDICT


def test_a_tables_notices_are_still_strings(small_fit, tmp_path):
    table = small_fit.life_expectancy()
    assert all(isinstance(notice, str) for notice in table.attrs["notices"])
    table.to_parquet(tmp_path / "table.parquet")
    again = pd.read_parquet(tmp_path / "table.parquet")
    assert again.attrs["notices"] == list(table.attrs["notices"])
    assert frontier.plot(again).to_dict() == frontier.plot(table).to_dict()
