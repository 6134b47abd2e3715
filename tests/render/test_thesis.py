"""The parts around the analysis: a clean copy and its review, introduction, discussion and conclusions."""

import io
import re

import pypdf
import pytest
from PIL import Image

from reportgen import markup
from reportgen.pipeline.checking.reading import pages

CLEAN = 'notes = "separate"\n'
DRIVER = '[[drivers]]\nfile = "data.csv"\ncolumn = "other"\nname = "Gold"\n'


def fit(label, family="garch", nobs=200, **params):
    params = {"alpha1": 0.1, "beta1": 0.88} | params
    persistence = params["alpha1"] + params["beta1"]
    return {
        "label": label, "params": params, "nobs": nobs, "converged": True,
        "spec": {"family": family, "dist": "t", "p": 1, "q": 1},
        "persistence": persistence, "half_life": 34.3,
    }  # fmt: skip


def hypothesis(statement, outcome="supported"):
    return {"outcome": outcome, "statement": statement, "test": "LM test", "evidence": "*p* = 0.012"}


def findings(thesis, *, theta=-2.0, holm=0.01, kept=("GARCH(1,1)", "EWMA"), clustering=True, notes=()):
    transforms = {"transform": "log_return", "drivers": {"Gold": {"transform": "log_return"}}}
    thesis.chapter("unit_roots", "Text.", results=transforms)
    episode = {"start": "2008-09-01", "end": "2009-03-01", "peak": "2008-11-01", "sd": 9.0}
    volatility = {
        "sd": {"calm": 2.0, "typical": 3.0, "turbulent": 5.0}, "lower": -2.5, "upper": 2.5,
        "episodes": [episode],
    }  # fmt: skip
    chosen = fit("GARCH(1,1)")
    thesis.chapter(
        "garch",
        "## Method\n\nText.\n\n## Diagnostics\n\nMore.",
        thesis.figure("garch-volatility"),
        *({markup.NOTE: note} for note in notes),
        needs=["unit_roots"],
        notes=list(notes),
        results={"chosen": chosen, "benchmark": chosen, "clustering": clustering, "volatility": volatility},
        hypotheses={
            "clustering": hypothesis("Volatility clusters."),
            "asymmetry": hypothesis("Falls matter more.", "not_supported"),
        },
        conclusion={
            "question": "Does it cluster?", "answer": "It does cluster.", "abstract": "It clusters.",
            "objective": "to choose a model", "recommendation": "Use the model for limits.",
        },
    )  # fmt: skip
    mixed = {"plain": fit("GJR(1,1)"), "best": fit("MIDAS (Gold)", beta1=0.6), "beats_plain": True}
    thesis.chapter(
        "midas", "Text.", results=mixed | {"drivers": {"Gold": {"params": {"theta": theta}, "holm_p": holm}}}
    )
    posterior = {"persistence": {"2.5%": 0.9, "50%": 0.95, "97.5%": 0.99}}
    bayes = {
        "model": {"label": "GARCH(1,1)", "family": "garch", "dist": "t"},
        "nobs": 100,
        "posterior": posterior,
    }
    thesis.chapter("bayes", "Text.", results=bayes | {"maximum_likelihood": {"alpha1": 0.1, "beta1": 0.86}})
    contest = {
        "target": "Squared returns", "horizon": 1, "n": 24, "confidence_set": kept,
        "unbeaten_baselines": ["EWMA"], "models": {"GARCH(1,1)": {"qlike": 2.0}, "EWMA": {"qlike": 1.9}},
    }  # fmt: skip
    thesis.chapter("forecast", "Text.", results={"variance_model": "GARCH(1,1)", "variance": [contest]})
    claim = {"holds": 9, "of": 16, "verdict": "fragile", "chapter": "garch", "caveat": "It holds in 9 of 16."}
    thesis.chapter("robustness", "Text.", results={"claims": {"clustering": claim}})


def text_of(path):
    return " ".join(" ".join(pages(path)).split())


def test_a_clean_copy_speaks_as_its_author_in_every_format(thesis):
    serious = thesis.note("The fit leaves ARCH") | {
        "question": "Why trust it?",
        "research": "Try long memory.",
    }
    findings(
        thesis,
        notes=[
            thesis.note("Criteria disagree", "remark")
            | {"evidence": "See @fig:garch-volatility [@engle1982]."},
            serious,
        ],
    )
    stream = io.BytesIO()
    Image.new("RGB", (300, 100), "teal").save(stream, "PNG")
    thesis.write("crest.png", stream.getvalue())
    thesis.write("b.md", "<!-- A prompt. -->\n")
    thesis.write("d.md", "I declare it.")
    own = 'background = "b.md"\nliterature = "b.md"\ndeclaration = "d.md"\nlogo = "crest.png"'
    report = thesis.render("html", "pdf", "docx", "tex", report=CLEAN + own)
    assert report.warnings == []
    for text in (report.text, " ".join(report.pages), report.word_text, report.tex):
        for words in ("I declare it.", "The fit leaves ARCH", "Try long memory.", "It holds in 9 of 16."):
            assert words in text
        assert not re.search("Examiner|Add a lag|Criteria disagree|A prompt|Literature review|Engle", text)
    assert "<details" not in report.html and 'class="logo"' in report.html
    assert report.pdf.pages[0].images and "title-page-logo.png" in report.tex
    assert "The author supplied the data and the study file, and also the declaration." in report.text

    review = text_of(report.folder / "review.html")
    order = [
        "1. The fit leaves ARCH",
        "Add a lag.",
        "Why trust it?",
        "b.md is still empty",
        "2. Criteria disagree",
    ]
    assert sorted(order, key=review.index) == order and "See Figure 3.1 (Engle, 1982)." in review
    page = re.search(r"Section 3\.2, page (\d+)\.", review)[1]
    assert "3.2 Diagnostics" in report.pages[report.pdf.page_labels.index(page)]
    assert f"page {page}" in " ".join(
        p.extract_text() for p in pypdf.PdfReader(report.folder / "review.pdf").pages
    )


def test_no_template_can_switch_off_a_serious_limitation(thesis):
    findings(thesis, notes=[thesis.note("The fit leaves ARCH")])
    assert thesis.render(report=CLEAN).text.count("The fit leaves ARCH") == 1
    for name in ("abstract", "conclusions", "summary"):
        thesis.write(f"mine/{name}.md.j2", "")
    assert "The fit leaves ARCH. Q" in thesis.render(report=CLEAN + 'templates = "mine"').text


def test_introduction_and_conclusions_share_their_hypotheses(thesis):
    findings(thesis)
    report = thesis.render()
    for words in (
        "to choose a model (Chapter 3).",
        "H2. Falls matter more. (LM test; Chapter 3.)",
        "Figure 1.1. The steps of the study",
        "the data support H1; and they do not support H2.",
        "Supported, but fragile",
        "Use the model for limits. It holds in 9 of 16.",
        "3.3 Summary It does cluster.",
    ):
        assert words in report.text
    assert report.text.count("It does cluster.") == 1
    glance = report.html.partition('<aside id="summary">')[2].partition("</aside>")[0]
    assert "Fragile: 9 of 16" in glance and "<img" in glance


def test_the_discussion_is_computed_from_the_results(thesis):
    findings(thesis)
    thesis.series += DRIVER + 'expect = "positive"\nrationale = "Gold is a *haven*."\n'
    thesis.series += '[[events]]\nname = "Crash"\nstart = 2009-03-20\nend = 2009-06-30\n'
    thesis.series += '[[events]]\nname = "Drought"\nstart = 2009-04-01\n'
    earlier = 'earlier = [{ cite = "engle1982", quantity = "beta", value = 0.5 }]'
    report = thesis.render(report=earlier)
    assert report.warnings == [] and "Drought" not in report.text
    for words in (
        "The estimates run from 0.700 to 0.980.",
        "not only in method, but in its sample.",
        "gives 0.960, which lies inside the 95% credible interval",
        "falls from 0.980 with a constant long run to 0.700",
        "is the 2nd lowest of 2 forecasts of the variance, and the lowest is that of the EWMA.",
        "goes with a lower long-run variance (p = 0.010). That is the opposite of the sign expected",
        "a positive effect was this. Gold is a haven.",
        "risk, is 4.88% in a calm month and 11.8% in a turbulent one: 488 against 1,175 on a holding",
        "highest in November 2008, at 3.0 times its median",
        "overlaps the period of “Crash”",
        "Engle (1982) gives 0.500, and the estimate here is higher, at 0.880.",
    ):
        assert words in report.text


@pytest.mark.parametrize(
    ("changes", "said", "unsaid"),
    [
        ({"holm": 0.2}, "neither confirmed nor refuted", "goes with a"),
        ({"theta": 1.0}, "That is the sign expected.", "opposite"),
        ({"kept": ["EWMA"]}, "does not carry over", "neither singles"),
        ({"kept": None}, "No test was made", "confidence set"),
        ({"clustering": False}, "No clustering of volatility is found", "calm month"),
    ],
)
def test_the_discussion_follows_each_verdict(thesis, changes, said, unsaid):
    findings(thesis, **changes)
    thesis.series += DRIVER + 'expect = "positive"\n'
    text = thesis.render().text
    assert said in text and unsaid not in text


@pytest.mark.parametrize(("upper", "rise"), [(2.5, "the same."), (3.0, "6.00 cedis and 15.0 cedis.")])
def test_a_series_that_is_not_held_has_a_limit_on_each_side(thesis, upper, rise):
    findings(thesis)
    recorded(thesis, "unit_roots")["transform"] = "difference"
    recorded(thesis, "garch")["volatility"]["upper"] = upper
    text = thesis.render().text
    assert "fall short of its expected value by more than 5.00 cedis in calm times" in text
    assert f"The limits of a rise are {rise}" in text


def recorded(thesis, key):
    return next(chapter.record["results"] for chapter in thesis.chapters if chapter.key == key)


@pytest.mark.parametrize(
    ("significant", "said"), [("Gold", "is carried by"), ("RV", "should not be relied on")]
)
def test_a_lower_persistence_is_explained_only_by_a_driver_that_is_itself_significant(
    thesis, significant, said
):
    findings(thesis)
    midas = recorded(thesis, "midas")
    midas["significant"], midas["drivers"]["RV"] = [significant], {}
    assert said in thesis.render().text


@pytest.mark.parametrize(
    ("qlike", "said"),
    [
        (2.1, "is not shown to forecast the variance better"),
        (1.8, "forecasts the variance significantly better"),
    ],
)
def test_a_significant_driver_is_set_against_its_forecasts(thesis, qlike, said):
    findings(thesis)
    thesis.series += DRIVER
    (contest,) = recorded(thesis, "forecast")["variance"]
    contest["benchmark"] = "GARCH(1,1)"
    contest["models"]["MIDAS (Gold)"] = {"qlike": qlike, "holm_p_value": 0.01}
    assert f"the model with this driver {said} than GARCH(1,1)" in thesis.render().text


def test_fragile_claims_reach_the_abstract_and_joint_ones_the_discussion(thesis):
    thesis.series = "".join(f'[[series]]\nfile = "data.csv"\ncolumn = "{c}"\n' for c in ("price", "other"))
    findings(thesis)
    joint = {"holds": 2, "of": 4, "verdict": "fragile", "chapter": "joint", "caveat": "The lead is fragile."}
    recorded(thesis, "robustness")["claims"]["lead_lag"] = joint
    thesis.chapter(
        "joint", "Text.", hypotheses={"lead_lag": hypothesis("One leads.")},
        conclusion={"abstract": "One is first."},
    )  # fmt: skip
    text = thesis.render().text
    abstract = text.partition("Abstract ")[2].partition(" Contents")[0]
    assert "One is first. The lead is fragile." in abstract and "some of the findings are fragile" in abstract
    robust, _, together = text.rpartition("Which claims are robust")[2].partition("The series together")
    assert "It holds in 9 of 16." in robust and "The lead" not in robust
    assert "which the models of a single series leave out. The lead is fragile." in together


def test_an_extreme_that_may_be_a_fault_is_not_told_as_history(thesis):
    findings(thesis)
    lines = (thesis.folder / "data.csv").read_text().splitlines()
    day, price, other = lines[107].split(",")
    lines[107] = f"{day},{float(price) * 100},{other}"
    thesis.write("data.csv", "\n".join(lines))
    text = thesis.render().text
    assert "November 2008 and December 2008 may come from a fault in the data" in text
    assert "The episode that peaked in November 2008 may rest on a fault in the data" in text


def test_the_abstract_leads_with_findings_and_keeps_to_300_words(thesis):
    for key in ("descriptives", "unit_roots", "arima", "garch", "bayes", "forecast"):
        line = f"Of {key} " + "word " * 67 + "end."
        thesis.chapter(
            key, "Text.", conclusion={"abstract": line}, notes=[thesis.note(f"The {key} step fails")]
        )
    abstract = thesis.render().text.partition("Abstract ")[2].partition(" Contents")[0]
    assert abstract.startswith("Of garch") and "Of forecast" in abstract and "six serious" in abstract
    assert 230 < len(abstract.split()) <= 300


def test_a_name_is_short_once_its_section_has_given_it(thesis):
    thesis.series += DRIVER
    long = "the log return of the Cocoa price"
    cells = [
        f"## A\n\nFirst {long}.",
        thesis.figure("f", caption=f"Volatility of {long}"),
        "The Cocoa price fell.",
    ]
    thesis.chapter("garch", *cells, f"Gold leads {long}.", f"## B\n\nAgain {long}.")
    text = thesis.render().text
    for words in (
        f"First {long}.",
        "Volatility of the log return The price fell.",
        f"leads {long}",
        f"Again {long}",
    ):
        assert words in text


def test_a_caption_needs_no_name_and_a_short_name_is_never_a_drivers_too(thesis):
    thesis.series += DRIVER.replace("Gold", "Gold price")
    figure = thesis.figure("f", caption="Volatility of the log return of the Cocoa price")
    thesis.chapter("garch", "## A", figure, "The Cocoa price rose. Then the Cocoa price fell.")
    assert (
        "Volatility of the log return The Cocoa price rose. Then the Cocoa price fell."
        in thesis.render().text
    )


def test_many_rows_left_out_are_set_in_columns(thesis):
    lines = (thesis.folder / "data.csv").read_text().splitlines()
    blanks = [row for line in lines[1:31] for row in (line, line[:8] + "15,,1")]
    thesis.write("data.csv", "\n".join([lines[0], *blanks, *lines[31:]]))
    appendix = thesis.render().html.partition('id="sec-dropped"')[2].partition("</section>")[0]
    assert appendix.count("<tr>") == 4 and ">61<" in appendix


def test_an_exhibit_that_does_not_fit_leaves_no_gap(thesis):
    tall = thesis.figure("tall")
    tall["image/svg+xml"] = tall["image/svg+xml"].replace('height="120pt"', 'height="480pt"')
    thesis.chapter("garch", "Before. " * 400, tall, "After it.")
    first = next(page for page in thesis.render("pdf").pages if "Before." in page)
    assert "After it." in first and "Caption of tall" not in first


def test_a_long_table_of_hypotheses_follows_the_title_of_its_chapter(thesis):
    claims = {f"h{n}": hypothesis(f"Claim {n} " + "is long " * 9) for n in range(14)}
    thesis.chapter("garch", "Text.", hypotheses=claims)
    page = next(page for page in thesis.render("pdf").pages if "Claim 0" in page and "Outcome" in page)
    assert page.startswith("Chapter 3 Conclusions") and page.index("In short") < page.index("Claim 0")


def test_no_figure_rises_above_the_title_of_its_chapter(thesis):
    for lines in range(8, 24, 2):  # one of these leaves just room for the figure, and none for what follows
        tall = thesis.figure(f"tall{lines}")
        tall["image/svg+xml"] = tall["image/svg+xml"].replace('height="120pt"', 'height="300pt"')
        thesis.chapter(
            f"c{lines}", "Before. " * 11 * lines, tall, "## Next\n\nAfter.", thesis.figure(f"small{lines}")
        )
    openings = [page for page in thesis.render("pdf").pages if re.search(r"Chapter \d+ C\d+ Before", page)]
    assert len(openings) == 8 and all(page.startswith("Chapter") for page in openings)
