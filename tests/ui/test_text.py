"""Users' text stays text on a page."""

import string

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from frontier.ui import classroom, text

JOINER = "\N{WORD JOINER}"


@given(st.text(string.punctuation + "ab1", min_size=1))
def test_markdown_shows_plain_text_as_it_is(name):
    name = f"**{name}** [x](y) <b>"
    (line,) = MarkdownIt().parseInline(text.plain(name))
    assert {token.type for token in line.children} == {"text"}
    assert "".join(token.content for token in line.children).replace(JOINER, "") == name


@pytest.mark.parametrize("markup", [":smile:", "me@example.org", "www.example.org", "->", "<-"])
def test_streamlits_own_markup_is_broken_up(markup):
    shown = text.plain(markup).replace("\\", "")
    assert markup not in shown
    assert shown.replace(JOINER, "") == markup


def test_a_tag_holds_only_text():
    assert text.tag("p", "<b>&", "note") == '<p class="note">&lt;b&gt;&amp;</p>'


def test_a_classroom_is_told_no_server_path(home, tmp_path, monkeypatch, streamlit_app):
    message = f"{home} and {tmp_path / 'room'}"
    assert "home" in text.plain(message)
    monkeypatch.setenv(classroom.FOLDER_VARIABLE, str(tmp_path / "room"))
    assert text.plain(message) == "… and …"
