import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import reportgen.chapter  # noqa: F401 (it offers the functions that passages call)
from reportgen import locations
from reportgen.errors import InputError
from reportgen.markup import escape, unescape
from reportgen.passages import book, passages, use_own
from reportgen.passages.file import check_names
from reportgen.stats.result import TestResult

FILES = sorted((locations.TEMPLATES / "chapters").glob("*.md.j2"))
REJECTS = TestResult("ADF", -4.0, 0.001)


@pytest.fixture(autouse=True)
def only_ours_afterwards():
    yield
    use_own({})


def own(body, *values):
    use_own({"mine": "{% macro it(x=none, y=none) %}\n" + body + "\n{% endmacro %}"})
    return passages("mine").it(*values)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_our_passages_are_commented_and_use_known_names(path):
    key, source = path.name.split(".")[0], path.read_text(encoding="utf-8")
    file = book.bundled(key)
    for passage in file.passages.values():
        check_names(file, passage, book._scope(key))
    assert re.findall(r"(?<!-->\n)\{%-? macro (\w+)", source) == []
    use_own({key: source})  # an unedited copy is accepted


def test_only_a_blank_line_starts_a_paragraph():
    body = (
        "One\n{% if x %}\n  two\n{% endif %}\n{% if y %}\nnever\n{% endif %}\n, three.\n\nFour:\n\n- a\n- b"
    )
    assert own(body, True) == "One two, three.\n\nFour:\n\n- a\n- b"


@given(st.text())
def test_user_text_stays_text_by_every_route(typed):
    routes = (
        "{{ x }}|{{ listing([x]) }}|{{ '' ~ x }}|{{ [x] | join('*') }}|{% set z %}{{ x }}{% endset %}{{ z }}"
    )
    typed = f"a{typed}a"
    assert own(routes, typed) == "|".join([escape(typed)] * 5)


def test_literals_are_markdown():
    assert own('{{ "*p*" if x else "$q$" }} {{ count(2, "*lag*") }} {{ capital("*a*" ~ x) }}', "_") == (
        r"*p* two *lag*s *a*\_"
    )


def test_parts_come_back_by_name():
    assert own("[caption] A {{ x }}\n[note]\nB\n[link](here)", "\n[note]") == {
        "caption": r"A \[note\]",
        "note": "B [link](here)",
    }


def test_a_students_passage_replaces_ours_also_where_ours_call_it():
    text = passages("arima")
    use_own(
        {
            "arima": '{% set test_names = {"robust": "Q* test"} %}',
            "common": '{% set joining = {"and": "y"} %}',
        }
    )
    assert unescape(text.the_test("robust")) == "the Q* test"
    assert text.plain.the_test("ljung_box") == "the Ljung-Box test"
    assert text.are(["a", "b"]) == "a y b are"
    use_own({"common": "{% macro plain_evidence(test) %}t = {{ test.statistic | int | abs }}{% endmacro %}"})
    assert "(t = 4)" in passages("common").failed_tests("it", [{"name": "it", "test": REJECTS}])


def test_a_part_that_a_student_leaves_out_stays_ours():
    use_own({"arima": "{% macro level_autocorrelation_note() %}\n[title] Mine\n{% endmacro %}"})
    parts = passages("arima").level_autocorrelation_note("It fails.")
    assert (parts["title"], unescape(parts["evidence"])) == ("Mine", "It fails.")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("\n{% macro finsd(test) %}x{% endmacro %}", r"line 2: 'finsd' replaces nothing.*'finds'"),
        (
            "{% macro finds(test) %}\n{% if 0 %}{{ evidnce(test) }}{% endif %}{% endmacro %}",
            r"line 2:.*'evidence'",
        ),
        ("{% macro finds(test) %}\n\n{{ test.p_valeu }}{% endmacro %}", r"line 3:.*'p_value'"),
        ("{% macro finds(test) %}\n{{ test | lenght }}{% endmacro %}", r"line 2:.*'length'"),
        ("{% macro finds(tset) %}{% endmacro %}", r"line 1:.*'test'"),
        ("{% macro finds(test) %}\n{% if test %}\n{% endmacro %}", r"line 3:.*endif"),
        ("{% macro finds(test) %}\n{{ test.__class__.__mro__ }}{% endmacro %}", r"line 2:"),
        ("{% macro finds(test) %}\n{{ 1 / 0 }}{% endmacro %}", r"line 2: division by zero"),
        ("{% macro residuals_figure(fit) %}\n[captoin] x{% endmacro %}", r"line 2:.*'caption'"),
        ("{% macro residuals_figure(fit) %}x{% endmacro %}", r"line 1:.*\[caption\], \[note\]"),
        ("{% macro stars_note() %}x{% endmacro %}", r"line 1:.*chapters/common.md.j2"),
        ('\n{% set labels = {"modle": "M"} %}', r"line 2:.*'model'"),
        ('{% set labels = ["M"] %}', r"line 1:.*same form"),
        ("{% set labels = other %}", r"line 1:.*quotation marks"),
        ("{% set labels = {} %}\n{% set labels = {} %}", r"line 2:.*on line 1"),
        ("\n\nA stray sentence.", r"line 3:.*never be printed"),
    ],
)
def test_a_mistake_names_the_file_the_line_and_the_nearest_name(source, message):
    with pytest.raises(InputError, match=r"^chapters/arima\.md\.j2, " + message):
        use_own({"arima": source})
        passages("arima").finds(REJECTS)
