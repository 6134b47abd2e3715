"""Stored passages must never be stale, and a damaged store must not stop a build."""

import pytest

from reportgen import bytecode
from reportgen.passages import language
from reportgen.passages.file import parse


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setattr(bytecode, "user_cache", lambda: tmp_path)
    bytecode.bytecode_cache.cache_clear()
    yield tmp_path / "templates"
    bytecode.bytecode_cache.cache_clear()


def render(body, before=""):
    macro = parse("own.md.j2", before + "{% macro a(x) %}" + body + "{% endmacro %}").passages["a"]
    return language.compiled(macro, "own.md.j2")({}, [0], {})


def test_a_passage_is_compiled_again_only_when_it_changes(store, monkeypatch):
    assert render("old {{ x }}") == "old 0"
    assert render("new {{ x }}") == "new 0"
    monkeypatch.setattr(language, "_code", None)
    assert render("new {{ x }}") == "new 0"


def test_an_error_names_the_line_to_which_a_passage_has_moved(store):
    for line in (1, 4):
        with pytest.raises(ZeroDivisionError) as raised:
            render("{{ 1 / x }}", "\n" * (line - 1))
        assert [entry.lineno + 1 for entry in raised.traceback if str(entry.path).endswith(".j2")][-1] == line


def test_a_damaged_entry_is_replaced(store):
    render("words")
    entries = list(store.glob("*/*"))
    assert entries
    for entry in entries:
        entry.write_bytes(entry.read_bytes()[:30])
    assert render("words") == "words"


def test_a_store_that_cannot_be_written_is_done_without(store):
    store.write_text("a file in the way")
    assert render("words") == "words"
