"""Small executed notebooks, in the form that chapters leave them, and readers of what is rendered."""

import html
import json
import re
import zipfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import pypdf
import pytest

from reportgen import markup
from reportgen.render import ChapterOutput, render_report
from reportgen.study import load_data, load_study

SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="439.2pt" height="120pt" viewBox="0 0 439.2 120">'
    '<path d="M0 110 L150 10 L300 90 L439 30" fill="none" stroke="#0072B2"/></svg>'
)

REVIEW = """# Earlier work

As @mensah2010 [p. 4] shows in @fig:map, *prices* **vary**; see <https://example.org/a_b>.

## Cocoa

![Where cocoa grows](map.svg){#fig:map width=50%}

> A quotation.

1. One
2. Two

| Study | Persistence |
|---|---|
| First | 0.98 |
| Second | -0.5 |

: Earlier findings {#tbl:earlier}

Term
:   Its ~~old~~ meaning, H~2~O.

---

```
some code
```
"""
BIBTEX = r"""@book{mensah2010,
  author = {Mens{\'a}h, Kofi}, year = 2010, title = {Cocoa in {Ghana}}, publisher = {Legon Press}
}"""


def squeezed(text):
    return " ".join(text.replace("\u200b", "").split())


@dataclass
class Report:
    folder: Path
    warnings: list

    @cached_property
    def html(self):
        return (self.folder / "report.html").read_text(encoding="utf-8")

    @cached_property
    def text(self):
        """What a reader of the HTML sees."""
        body = self.html.partition("<main>")[2]
        body = re.sub(r"<annotation.*?</annotation>|<details.*?</details>", "", body, flags=re.S)
        return squeezed(html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</(t[dh]|d[td])>", " ", body))))

    @cached_property
    def pdf(self):
        return pypdf.PdfReader(self.folder / "report.pdf")

    @cached_property
    def pages(self):
        return [squeezed(page.extract_text()) for page in self.pdf.pages]

    @cached_property
    def word(self):
        with zipfile.ZipFile(self.folder / "report.docx") as archive:
            return archive.read("word/document.xml").decode()

    @cached_property
    def word_text(self):
        return squeezed(html.unescape(re.sub(r"<[^>]*>", "", self.word.replace("</w:p>", " "))))

    @cached_property
    def tex(self):
        return "\n".join(
            p.read_text(encoding="utf-8") for p in sorted((self.folder / "latex").rglob("*.tex"))
        )


class Thesis:
    """A study in a temporary folder, to which a test adds chapters."""

    svg = SVG

    def __init__(self, folder):
        self.folder, self.chapters, self.builds = folder / "study", [], 0
        self.folder.mkdir()
        prices = 50 * np.exp(np.random.default_rng(1).normal(0, 0.03, (240, 2)).cumsum(axis=0))
        dates = pd.date_range("2000-01-01", periods=240, freq="MS", name="date")
        pd.DataFrame(prices, dates, ["price", "other"]).to_csv(self.folder / "data.csv")
        self.series = '[series]\nfile = "data.csv"\ncolumn = "price"\nname = "Cocoa price"\nunit = "cedis"\n'

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def chapter(self, key, *cells, series=1, title=None, needs=(), **record):
        """A string is a Markdown cell, and a dictionary is the output of a code cell."""
        run = key if series == 1 else f"{key}-{series}"
        title = title or key.capitalize()
        cells = [self.cell(content) for content in (f"# {title}", *cells)]
        content = {"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": cells}
        notebook = self.write(f"executed/{run}.ipynb", json.dumps(content))
        self.chapters.append(
            ChapterOutput(run, key, title, series, notebook, record, f"notebooks/{run}.html", needs)
        )
        return notebook

    @staticmethod
    def cell(content):
        if isinstance(content, str):
            return {"cell_type": "markdown", "metadata": {}, "source": content}
        if "cell_type" in content:
            return content
        output = (
            content
            if "output_type" in content
            else {"output_type": "display_data", "data": content, "metadata": {}}
        )
        source = "fit = analyse(returns)"
        return {
            "cell_type": "code",
            "metadata": {},
            "source": source,
            "outputs": [output],
            "execution_count": 1,
        }

    @staticmethod
    def table(name, header, rows, *, marked=(), groups=None, sections=None, **about):
        columns = [
            {"label": label, "group": groups and groups[n], "align": "decimal" if n else "left"}
            for n, label in enumerate(header)
        ]
        lines = [
            {"cells": row, "marked": n in marked, "section": (sections or {}).get(n)}
            for n, row in enumerate(rows)
        ]
        payload = {"name": name, "caption": f"Caption of {name}", "note": None, "appendix": False, **about}
        return {
            markup.TABLE: {
                "columns": columns,
                "rows": lines,
                "csv": {"header": header, "rows": rows},
                **payload,
            }
        }

    @staticmethod
    def figure(name, **about):
        return {markup.FIGURE: {"name": name, "caption": f"Caption of {name}", **about}, "image/svg+xml": SVG}

    @staticmethod
    def note(title, severity="serious"):
        return {
            "rule": "rule",
            "severity": severity,
            "title": title,
            "evidence": "$Q = 41.2$.",
            "remedy": "Add a lag.",
        }

    def render(self, *formats, top="", report="", memory=None):
        study = load_study(self.write("study.toml", f"{top}\n{self.series}\n[report]\n{report}\n"))
        self.builds += 1
        folder = self.folder.parent / f"out-{self.builds}"
        provenance = {"versions": {"reportgen": "1.0"}, "seed": 1, "inputs": {"data.csv": "0123abcd" * 8}}
        warnings = render_report(
            study,
            load_data(study),
            self.chapters,
            folder,
            formats or ["html"],
            provenance=provenance,
            memory=memory,
        )
        return Report(folder, warnings)


@pytest.fixture
def thesis(tmp_path):
    return Thesis(tmp_path)


def full_thesis(folder):
    """One of everything that a chapter or a student can write."""
    thesis = Thesis(folder)
    note = thesis.note("The residuals are autocorrelated")
    estimates = [
        [r"$\omega$", "0.0123***", "(0.0045)", "<0.001"],
        [r"$\alpha_1$", "−12.5*", "(6.1)", "0.041"],
        ["Observations", "1,234", "–", "–"],
        [r"$\beta_1$", "1.2 × 10⁻⁵", "(0.5)", "0.999"],
    ]
    grid = [[f"Model {n}", f"{1000 + n * 7.3:,.1f}", f"{n / 7:.3f}"] for n in range(90)]
    wide = [[f"Row {r}", *(f"{r}{c:02}.125" for c in range(24))] for r in range(1, 4)]
    terms = " + ".join(rf"0.1{n}34\,\varepsilon^2_{{t-{n}}}" for n in range(1, 9))
    thesis.chapter(
        "garch",
        "## Method\n\nThe GARCH model of @bollerslev1986 extends ARCH [@engle1982]:\n"
        r"$$h_t = \omega + \alpha \varepsilon_{t-1}^2 + \beta h_{t-1},$$ {#eq:garch-variance}"
        "\nwhere $h_t$ is the variance.[^1] See @eq:garch-variance.\n\n[^1]: A footnote.\n\n### Fitted\n\n"
        f"$$h_t = {terms}$$ {{#eq:garch-fitted}}",
        "## Results",
        {"text/markdown": "@tbl:garch-estimates and @fig:garch-path follow. @tbl:garch-grid has the AIC."},
        thesis.table(
            "garch-estimates", ["Parameter", "Estimate", "Standard error", "*p*-value"], estimates,
            groups=[None, "Likelihood", "Likelihood", None], sections={0: "Variance", 2: "Fit"}, marked=[1],
            note=r"\*\*\* means $p < 0.01$.",
        ),
        thesis.figure("garch-path", note="The hold-out is shaded."),
        {markup.NOTE: note, "text/markdown": "as JupyterLab shows it"},
        {"output_type": "stream", "name": "stdout", "text": "printed while fitting"},
        thesis.table("garch-grid", ["Model", "Criterion", "Weight"], grid, marked=[3], appendix=True),
        title="Models of the variance",
        notes=[note],
        conclusion={"question": "Does it cluster?", "answer": "It does.", "abstract": "Volatility clusters."},
    )  # fmt: skip
    thesis.chapter("bayes", "Never printed.", skipped="The series is too short for this method.")
    thesis.chapter(
        "forecast",
        "The model of @sec:garch is judged in @tbl:forecast-wide.",
        thesis.table("forecast-wide", ["Model", *(f"Horizon {h}" for h in range(24))], wide, note="Losses."),
        thesis.table("forecast-small", ["Model", "RMSE"], [["First", "1.25"], ["Second", "11.5"]]),
    )
    thesis.write("map.svg", SVG)
    thesis.write("review.md", REVIEW)
    thesis.write("own.bib", BIBTEX)
    thesis.write("thanks.md", "I thank my family.")
    top = (
        'title = "Volatility of the cocoa price"\nauthor = "Ama Owusu"\ninstitution = "University of Legon"\n'
        'degree = "MSc in Statistics"\ndate = 2026-06-30'
    )
    report = 'literature = "review.md"\nbibliography = "own.bib"\nacknowledgements = "thanks.md"'
    return thesis, {"top": top, "report": report}


@pytest.fixture(scope="session")
def full_inputs(tmp_path_factory):
    return full_thesis(tmp_path_factory.mktemp("thesis"))


@pytest.fixture(scope="session")
def full(full_inputs):
    thesis, options = full_inputs
    return thesis.render("html", "pdf", "docx", "tex", **options)
