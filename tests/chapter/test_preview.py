import json

import pandas as pd

from reportgen.chapter import Table, display, preview
from reportgen.chapter.tables import bundle
from reportgen.markup import TABLE, escape


def test_references_and_citations_are_shown_in_words():
    preview.start_numbering()
    text = "@tbl:a and @fig:b-c, then @tbl:d and @tbl:a [@engle1982; @dickey1979], "
    text += "as @lundbergh2002 do in @sec:arima."
    assert preview.readable(text) == (
        "Table 1 and Figure 1, then Table 2 and Table 1 (Engle, 1982; Dickey and Fuller, 1979), as Lundbergh "
        "and Teräsvirta (2002) do in “ARIMA models of the mean”."
    )


def test_user_text_is_left_alone():
    typed = escape("[@engle1982] @tbl:a <b> *x* $5")
    assert preview.readable(typed) == typed
    assert preview.inline_html(typed) == "[@engle1982] @tbl:a &lt;b&gt; *x* <span>$</span>5"


def test_a_table_has_its_number_caption_and_shaded_row():
    preview.start_numbering()
    table = Table(pd.DataFrame({"x": [1, 2]}, ["a", "b"]), caption="The *p* of $x<1$", marked=["b"])
    html = bundle(table.payload("mine"))["text/html"]
    assert "<b>Table 1.</b> The <i>p</i> of $x&lt;1$" in html
    assert html.count("background:#8884") == 1


def test_a_long_bare_frame_is_shortened():
    shown = display._frame_bundle(pd.Series(range(1200)))[TABLE]
    assert (len(shown["rows"]), shown["note"]) == (20, "The first and last 10 of 1,200 rows.")


def test_the_script_for_markdown_cells_is_given_each_work_and_chapter_in_words():
    words = json.loads(preview.markdown_cells_script().rpartition(")(")[2][:-1])
    assert words["engle1982"] == ["Engle (1982)", "Engle, 1982"]
    assert words["sec:arima"][0] == "“ARIMA models of the mean”"
