"""The thesis as a whole: its order, its numbers and its front and back matter."""

import re
import subprocess
import sys

import pytest

from reportgen import markup
from reportgen.errors import InputError
from reportgen.study import load_data, load_study


def test_parts_come_in_the_order_of_a_thesis(full):
    assert full.warnings == []
    assert re.findall(r'<section id="sec-([\w-]+)"', full.html) == [
        "abstract", "acknowledgements", "contents", "tables", "figures", "abbreviations", "introduction",
        "literature", "garch", "bayes", "forecast", "conclusions", "references", "results", "notes",
        "reproduce",
    ]  # fmt: skip


@pytest.mark.parametrize(
    "words",
    [
        "Volatility of the cocoa price",
        "Ama Owusu",
        "30 June 2026",
        "Table 3.1 and Figure 3.1 follow. Table A.1 has the AIC.",
        "See Equation (3.1).",
        "The model of Chapter 3 is judged in Table 5.1.",
        "Bollerslev (1986) extends ARCH (Engle, 1982)",
        "Mensáh (2010, p. 4)",
        "−12.5*",
    ],
)
def test_formats_agree(full, words):
    for text in (full.text, " ".join(full.pages), full.word_text):
        assert words.replace(" ", "") in text.replace(" ", "")


def test_every_link_has_one_target(full):
    ids = re.findall(r' id="([^"]+)"', full.html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#([^"]+)"', full.html)) <= set(ids)


def test_only_cited_works_and_used_abbreviations_are_listed(full):
    assert full.html.count('class="reference"') == 3
    assert "Engle, R. F. (1982). Autoregressive conditional" in full.text
    assert "Econometrica, 50(4), 987–1007." in full.text
    listed = re.findall(r"<dt>([A-Z].*?)</dt><dd>", full.html)
    assert {"AIC", "ARCH", "GARCH", "RMSE"} <= set(listed)
    assert not {"AR", "BIC", "MSE"} & set(listed)


def test_skipped_chapter_prints_only_its_reason(full):
    assert "The series is too short for this method." in full.text
    assert "Never printed" not in full.html


def test_serious_note_reaches_chapter_abstract_conclusions_and_appendix(full):
    assert "one serious reservation: the residuals are autocorrelated" in full.text
    assert "Examiner’s note 3.1 (serious)" in full.text
    assert (
        "It does. The evidence is in Chapter 3, and is subject to the serious reservation in Note 3.1"
        in full.text
    )
    assert full.text.count("Add a lag.") == 2
    assert "as JupyterLab shows it" not in full.html


def test_names_keep_their_capital_in_the_abstract(thesis):
    notes = [thesis.note("Persistence is above one"), thesis.note("Ghanaian inflation has a jump")]
    thesis.chapter("garch", "The persistence of Ghanaian inflation.", notes=notes)
    assert "reservations: persistence is above one; Ghanaian inflation has a jump." in thesis.render().text


def test_lesser_note_leaves_the_abstract_alone(thesis):
    thesis.chapter("garch", "Text.", notes=[thesis.note("The sample is short", "caution")])
    text = thesis.render().text
    assert "should be read with caution" not in text
    assert "Examiner’s note 2.1 (caution) The sample is short." in text
    assert "One point calls for caution" in text


def test_introduction_gives_the_data_and_every_notice(thesis):
    lines = (thesis.folder / "data.csv").read_text().splitlines()
    thesis.write("data.csv", "\n".join([*lines, "2020-01-01,,1"]))
    thesis.series += 'source = "Cocoa Board"\n[sample]\nholdout = 24\n'
    text = thesis.render().text
    assert "240 monthly observations from January 2000 to December 2019, measured in cedis" in text
    assert "remaining 24 (January 2018 to December 2019)" in text
    assert "Cocoa Board" in text
    assert "Cocoa price (data.csv). Left out for having no value: line 242." in text

    notices = load_data(load_study(thesis.folder / "study.toml")).series[0].notices
    assert notices and all(notice in text for notice in notices)


def test_empty_lists_are_left_out(thesis):
    report = thesis.render()
    assert report.warnings == []
    assert "List of figures" not in report.text and "References" not in report.text


def test_reference_to_something_absent_degrades(thesis):
    thesis.chapter("garch", "@tbl:gone shows it. We follow @sec:arima and @nobody2020. See [this](#nowhere).")
    report = thesis.render("html", "pdf")
    assert "A table not included in this report shows it. We follow a chapter not included" in report.text
    assert "and @nobody2020. See this." in report.text
    assert len(report.warnings) == 4
    assert all(
        any(key in w for w in report.warnings) for key in ("tbl:gone", "sec:arima", "nobody2020", "nowhere")
    )


def test_each_series_has_its_own_names(thesis):
    thesis.series = "".join(
        f'[[series]]\nfile = "data.csv"\ncolumn = "{column}"\nname = "{name}"\n'
        for column, name in (("price", "Cocoa"), ("other", "Gold"))
    )
    for key in ("arima", "garch"):
        for series in (1, 2):
            said = {
                "question": f"Which {key}?",
                "answer": f"See @tbl:{key}-fit.",
                "abstract": f"Found {series}.",
            }
            table = thesis.table(f"{key}-fit", ["a", "b"], [["x", str(series)]])
            thesis.chapter(
                key, f"[{series}] @tbl:{key}-fit after @sec:arima.", table, series=series, conclusion=said
            )
    thesis.chapter("comparison", "Both.")
    report = thesis.render(report="side_by_side = false")
    assert report.warnings == []
    assert "Chapter 5 Garch: Gold [2] Table 5.1 after Chapter 3." in report.text
    assert "Chapter 4 Garch: Cocoa [1] Table 4.1 after Chapter 2." in report.text
    assert "Chapter 6 Comparison Both." in report.text
    assert "Which garch? (Chapter 4 and Chapter 5)" in report.text
    assert "See Table 5.1. The evidence for Gold is in Chapter 5." in report.text
    assert "Gold. Found 2." in report.text
    assert (report.folder / "tables" / "garch-fit-2.csv").read_text().split() == ["a,b", "x,2"]


def test_repeated_name_overwrites_nothing(thesis):
    thesis.chapter("garch", *(thesis.table("../Fit", ["a", "b"], [["x", n]]) for n in "12"))
    report = thesis.render()
    assert {"fit.csv", "fit-2.csv"} <= {path.name for path in (report.folder / "tables").iterdir()}
    assert report.warnings == ['Two things are named "tbl:../Fit". References lead to the first.']


def test_same_inputs_give_the_same_bytes(full, full_inputs):
    thesis, options = full_inputs
    again = thesis.render("html", "pdf", "docx", "tex", **options)
    files = [path.relative_to(full.folder) for path in full.folder.rglob("*") if path.is_file()]
    assert len(files) > 20
    assert [f for f in files if (full.folder / f).read_bytes() != (again.folder / f).read_bytes()] == []


def test_unknown_format_is_an_error(thesis):
    with pytest.raises(InputError, match='"odt" is not a format'):
        thesis.render("odt")


def test_note_with_a_bare_title_is_printed(thesis):
    thesis.chapter("mine", {markup.NOTE: {"severity": "remark", "title": "Mind the gap"}})
    assert "Examiner’s note 2.1 (remark) Mind the gap." in thesis.render().text


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, reportgen.render as r; r.ChapterOutput\n"
    code += "print({'nbconvert', 'typst', 'pandas'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"
    )
