import re
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from string import Formatter

import pytest

from geodb.errors import UsageError
from geodb.text import LANGUAGES, in_language, listing, sentences, tr, tr_finding
from geodb.text.extraction import messages
from geodb.text.translation import catalogue


def blanks(text):
    found = [(name, form) for _, name, form, _ in Formatter().parse(text) if name is not None]
    places = count()
    return {(name or str(next(places)), form) for name, form in found}


@pytest.mark.parametrize("lang", LANGUAGES[1:])
def test_every_message_is_translated_with_its_blanks(lang):
    """On a failure, run `python -m geodb.text.extraction` and fill in the empty entries."""
    known = catalogue(lang)
    assert [message for message in sorted(messages()) if not known.get(message)] == []
    assert [message for message, text in known.items() if blanks(message) != blanks(text)] == []


def test_a_language_holds_in_its_own_block_and_thread():
    with in_language("JA"), ThreadPoolExecutor() as pool:
        assert tr("Source: {}", "{sand}") == "出典：{sand}"
        assert (listing("a", None, "b"), sentences("あ。", "", "い。")) == ("a、b", "あ。い。")
        assert pool.submit(tr, "sand").result() == "sand"
    assert (listing("a", "b"), sentences("A.", "", "B.")) == ("a, b", "A. B.")


def test_an_unknown_language_is_refused():
    with pytest.raises(UsageError, match=re.escape("use en or ja")), in_language("fr"):
        pass


def test_a_finding_in_new_words_is_told_by_its_code_with_the_english_beside():
    assert tr_finding("no_position", "B-1 is lost.") == "B-1 is lost."
    with in_language("ja"):
        assert tr_finding("no_position", "B-1 is lost.") == "孔の位置がない（原文：B-1 is lost.）"
        assert tr_finding("users_own_code", "B-1 is lost.") == "B-1 is lost."


def test_new_messages_and_finding_codes_are_asked_for(tmp_path):
    (tmp_path / "a.py").write_text('tr("Tide {}", 1)\nbatch.finding("info", "high_tide", at, text)')
    (tmp_path / "a.sql").write_text("SELECT 'warning', 'low_tide', 'The tide is out.'")
    assert {"Tide {}", "finding|high_tide", "finding|low_tide"} <= messages(tmp_path)
