"""Several series share each chapter: what they have in common is said once, and nothing is lost."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen import markup
from reportgen.render.joined_tables import Owned, joined, sentences, union

NAMES = ("cocoa price", "gold price")


@pytest.fixture
def pair(thesis):
    thesis.series = "".join(
        f'[[series]]\nfile = "data.csv"\ncolumn = "{column}"\nname = "{name}"\n'
        for column, name in zip(("price", "other"), NAMES, strict=True)
    )
    return thesis


def say(text):
    return {"text/markdown": text}


def garch(thesis):
    for series, name in enumerate(NAMES, 1):
        rows = [["omega", f"{series}.25"], ["alpha", f"{series}.5"], ["gamma", "0.75"]][: series + 1]
        thesis.chapter(
            "garch",
            "## Method\n\nThe model is\n\n$$h = 1$$ {#eq:h}\n\nwith one lag.\n\n## Results",
            say(f"@tbl:garch-estimates fits @eq:h to the {name}. The peak of the {name} is {series}.5."),
            thesis.table(
                "garch-estimates", ["Parameter", "Estimate"], rows, caption=f"Estimates of model M{series}",
                note=f"Errors are robust. It has {series}00 observations.",
            ),
            say("@fig:garch-news shows the curve."),
            thesis.figure("garch-news"),
            {markup.NOTE: thesis.note(f"Fault {series}")},
            series=series,
        )  # fmt: skip


def test_a_method_is_stated_once_and_the_tables_are_joined_in_every_format(pair):
    garch(pair)
    report = pair.render("html", "pdf", "docx", "tex")
    assert report.warnings == []
    for text in (report.text, " ".join(report.pages), report.word_text, report.tex):
        assert text.count("with one lag") == text.count("Errors are robust") == 1
        assert "Cocoa price: M1" in text and "Gold price: M2" in text
    for words in (
        "Table 2.1 fits Equation (2.1) to each series. Cocoa price. The peak of the price is 1.5. Gold",
        "omega 1.25 2.25 alpha 1.5 2.5 gamma – 0.75",
        "Cocoa price. It has 100 observations. Gold price. It has 200 observations.",
        "Cocoa price. Figure A.1 shows the curve. Gold price. Figure A.2 shows the curve.",
        "Figure A.2. Caption of garch-news: gold price",
        "Fault 2 (gold price).",
    ):
        assert words in report.text
    tables = report.folder / "tables"
    assert (tables / "garch-estimates.csv").read_text().split() == [
        "Parameter,Estimate",
        "omega,1.25",
        "alpha,1.5",
    ]
    assert "omega,2.25" in (tables / "garch-estimates-2.csv").read_text()
    assert "garch-news-2" in (report.folder / "notebooks" / "garch-2.html").read_text(encoding="utf-8")


def test_each_series_has_its_own_chapter_on_request_or_under_an_older_template(pair):
    garch(pair)
    pair.write(
        "old/report.md.j2", "{% for chapter in chapters %}{{ chapter.start }}{{ chapter.body }}{% endfor %}"
    )
    for option in ("side_by_side = false", 'templates = "old"'):
        text = pair.render(report=option).text
        assert text.count("with one lag") == 2 and "Garch: gold price" in text


def test_a_shared_chapter_and_shared_advice_are_named_once(pair):
    said = {"objective": "to choose a model", "answer": "Yes.", "recommendation": "Take care."}
    for series in (1, 2):
        pair.chapter("garch", "Text.", series=series, conclusion=said)
        pair.chapter("bayes", "Text.", series=series, conclusion={"recommendation": f"Use model {series}."})
    text = pair.render().text
    assert "to choose a model (Chapter 2)." in text and text.count("Take care") == 1
    assert "For each series: Take care. (See Chapter 2.) For the cocoa price: Use model 1." in text


def test_what_only_one_series_has_stands_under_its_name(pair):
    pair.chapter("bayes", "Never printed.", skipped="It is too short.")
    pair.chapter("bayes", "## Priors\n\nThey are flat.", series=2)
    pair.chapter("garch", "## A\n\nShared.", "## Remedies\n\nOne passes.", "## All {.together}\n\nThey move.")
    pair.chapter("garch", "## A\n\nShared.", series=2)
    text = pair.render().text
    assert "Bayes Cocoa price. It is too short. 2.1 Priors Gold price. They are flat." in text
    assert "3.1 A Shared. 3.2 Remedies Cocoa price. One passes. 3.3 All They move." in text
    assert "The methods of Chapter 2 were not applied to the cocoa price" in text


def test_a_students_markdown_is_not_torn_apart(pair):
    own = "## Notes\n\nFirst.[^a]\n\n```\n# not a heading\n\nAnd code.\n```\n\n[^a]: A footnote."
    for series in (1, 2):
        pair.chapter("mine", own, say(f"- one\n\n- value {series}"), series=series)
    report = pair.render()
    assert report.warnings == [] and report.text.count("A footnote") == 1
    assert "# not a heading And code." in report.text and "Gold price. one value 2" in report.text


cells = st.sampled_from(["a", "b", "c", ""])
tables = st.integers(2, 4).flatmap(
    lambda width: st.lists(
        st.tuples(cells, st.sampled_from([None, None, "S", "T"]), st.booleans()), min_size=1, max_size=5
    ).map(lambda rows: (width, rows))
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(tables, min_size=2, max_size=3))
def test_a_joined_table_has_every_number_once_under_its_own_series_row_and_column(drawn):
    owned = []
    for s, (width, rows) in enumerate(drawn):
        columns = [
            {"label": f"c{x}", "group": None, "align": "decimal" if x else "left"} for x in range(width)
        ]
        lines = [
            {
                "cells": [label, *(f"s{s} {label}: r{r} c{x}" for x in range(1, width))],
                "section": section,
                "marked": marked,
            }
            for r, (label, section, marked) in enumerate(rows)
        ]
        owned.append(Owned({"columns": columns, "rows": lines}, s, f"s{s}", f"s{s}"))
    table = joined(owned, None, "each")
    found, section = [], ""
    for row in table["rows"]:
        section = row["section"] or section
        for column, cell in zip(table["columns"], row["cells"], strict=True):
            if place := re.fullmatch(r"s(\d) (\w?): r\d (c\d)", cell):
                assert (column["group"] or section).startswith(f"S{place[1]}")
                assert (row["cells"][0], column["label"]) == (place[2], place[3])
                found.append(cell)
    assert sorted(found) == sorted(c for own in owned for row in own.table["rows"] for c in row["cells"][1:])


def test_a_union_keeps_each_order():
    assert "".join(union(["acd", "abc", "ace"])) == "abcde"


def test_a_sentence_does_not_end_inside_a_formula_a_citation_or_a_name():
    text = r"It is $a. B$ here [@key, p. A]. St\. Louis *is. Not* cut. Two."
    assert sentences(text) == [r"It is $a. B$ here [@key, p. A].", r"St\. Louis *is. Not* cut.", "Two."]
