"""Real kernels, real chapters: reports are built by the command line and read back."""

import html
import json
import os
import re
import subprocess
import sys
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

from reportgen.chapter.numbers import fixed, number

ROOT = Path(__file__).resolve().parents[1]
CHAPTERS = [
    "descriptives",
    "unit_roots",
    "arima",
    "garch",
    "midas",
    "bayes",
    "forecast",
    "stability",
    "robustness",
]


def reportgen(*arguments):
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
    command = [sys.executable, "-m", "reportgen", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)


def plain(text):
    return " ".join(unicodedata.normalize("NFKC", text).replace("\u2060", "").split())


class Report:
    def __init__(self, folder, *arguments):
        done = reportgen(*arguments, "--out", folder)
        assert done.returncode == 0, done.stdout + done.stderr
        self.folder, self.printed = folder, done.stdout + done.stderr
        self.results = json.loads((folder / "results.json").read_bytes())
        self.rules = {note["rule"] for note in self.results["notes"]}
        self.source = (folder / "report.html").read_text(encoding="utf-8")
        shown = re.sub(r"(?s)<(style|script|svg|details|annotation)\b.*?</\1>", " ", self.source)
        self.text = plain(html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</(td|th|p|li|h\d)>", " ", shown))))

    @property
    def pdf_text(self):
        return plain(" ".join(page.extract_text() for page in PdfReader(self.folder / "report.pdf").pages))

    def assert_finished(self):
        assert "warning" not in self.printed.lower()
        assert not re.findall(r"\b(?:nan|NaN|inf|Traceback)\b|@(?:tbl|fig|eq|sec):|\{#|np\.float", self.text)


@pytest.fixture(scope="module")
def oil(tmp_path_factory):
    return Report(tmp_path_factory.mktemp("oil"), "demo")


def test_the_output_folder_is_whole(oil):
    oil.assert_finished()
    assert oil.results["format"] == json.loads((oil.folder / "manifest.json").read_bytes())["format"] == 1
    assert all(oil.results[key]["tables"] for key in CHAPTERS)
    assert [len(list(oil.folder.glob(f"notebooks/*.{kind}"))) for kind in ("ipynb", "html")] == [
        len(CHAPTERS)
    ] * 2
    assert len(list(oil.folder.glob("tables/*.csv"))) > 25
    assert len(list(oil.folder.glob("figures/*"))) > 10
    assert (oil.folder / "inputs/study.toml").is_file()
    assert not re.search(r"""(?:src=|<link[^>]*href=|url\()["']?https?:""", oil.source)


def test_the_html_and_the_pdf_print_the_results(oil):
    chosen = oil.results["garch"]["chosen"]
    wanted = [fixed(chosen["loglik"], 3), fixed(chosen["bic"]), fixed(chosen["persistence"], 4)]
    wanted += [number(value, 4) for value in (*chosen["params"].values(), *chosen["std_errors"].values())]
    for text in (oil.text, oil.pdf_text):
        assert [each for each in wanted if each not in text.replace(" .", ".")] == []


def test_the_reported_model_is_at_least_as_likely_as_a_peers_estimate(oil):
    from arch import arch_model

    from reportgen.models import evaluate_garch

    chosen, price = (
        oil.results["garch"]["chosen"],
        pd.read_csv(ROOT / "data/wti_daily.csv", index_col=0)["price"],
    )
    returns = 100 * np.log(price[:"2009-12-31"]).diff().dropna()
    peer = arch_model(returns, vol="EGARCH", o=1, dist="t").fit(disp="off").params.to_numpy()
    theirs = dict(zip(chosen["params"], peer, strict=True))
    theirs["omega"] -= theirs["alpha1"] * np.sqrt(2 / np.pi)  # arch centres |z|
    ours, theirs = (
        evaluate_garch(returns, each, family="egarch", dist="t") for each in (chosen["params"], theirs)
    )
    assert ours.loglik == pytest.approx(chosen["loglik"], abs=1e-6)
    assert 0 <= ours.loglik - theirs.loglik < 0.5


def test_the_replication_agrees_and_flags_the_season(tmp_path):
    report = Report(tmp_path, "demo", "ghana-replication")
    report.assert_finished()
    assert "every one is reproduced" in report.text
    assert "seasonal_spike" in report.rules


def test_drivers_of_a_monthly_series_enter_the_variance(tmp_path):
    report = Report(tmp_path, "demo", "coffee")
    report.assert_finished()
    assert len(report.results["garch"]["drivers"]) == 3


@pytest.mark.parametrize("ar", [0.0, 0.6])
def test_where_there_is_nothing_the_report_says_so(tmp_path, ar):
    rng, dates = np.random.default_rng(7), pd.bdate_range("2001-01-01", periods=1800, name="date")
    y = rng.normal(size=len(dates))
    for t in range(1, len(y)):
        y[t] += ar * y[t - 1]
    months = pd.date_range("1995-01-01", dates[-1], freq="MS", name="date")
    pd.Series(y, dates, name="noise").to_csv(tmp_path / "y.csv")
    pd.Series(rng.normal(size=len(months)), months, name="unrelated").to_csv(tmp_path / "x.csv")
    (tmp_path / "study.toml").write_text('[series]\nfile = "y.csv"\n[[drivers]]\nfile = "x.csv"\n')
    report = Report(tmp_path / "out", "build", tmp_path / "study.toml", "--format", "html")
    report.assert_finished()
    assert report.results["unit_roots"]["transform"] == "none"
    assert report.results["arima"]["mean_equation"]["arma"] == [int(ar > 0), 0]
    assert "no_arch_effects" in report.rules
    assert "No volatility clustering is found" in report.text


def test_names_and_units_stay_text_in_every_chapter(tmp_path):
    name, unit, driver = r"_a <b>x</b> $1 #2 @key {{ y }} é", r"US$ \input{z} per 5% | $", "*d* [e](f) `g` $"
    study = (ROOT / "data/coffee.toml").read_text(encoding="utf-8").split("[garch]")[0]
    study = study.replace('file = "', f'file = "{(ROOT / "data").as_posix()}/')
    study += f'[[drivers]]\nfile = "{(ROOT / "data/us_quarterly.csv").as_posix()}"\ncolumn = "m1"\n'
    study += f"name = {json.dumps(driver + 'q')}\n"
    for old, new in (
        ("Arabica coffee price", name),
        ("US dollars per kilogram", unit),
        ("US core CPI", driver),
    ):
        study = study.replace(f'"{old}"', json.dumps(new))
    study = study.replace("start = 1998", "start = 1970").replace("end = 2015", "end = 2009")
    (tmp_path / "study.toml").write_text(study, encoding="utf-8")
    report = Report(tmp_path / "out", "build", tmp_path / "study.toml", "--format", "html,pdf,docx,tex")
    report.assert_finished()
    assert "<b>x" not in report.source
    for text, part in ((name, "@key"), (unit, "input{z}"), (driver, "[e]")):
        assert report.text.count(text) == report.text.count(part) > 0
        assert text.replace(" ", "") in report.pdf_text.replace(" ", "")


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ('file = "absent.csv"', "no such file"),
        ('file = "y.csv"\ncolumn = "Close"', "Close"),
        ('file = "y.csv"\ntransfrom = "none"', 'Did you mean "transform"'),
        ('file = "y.csv"\ntransform = "log_return"', "needs positive values"),
        ('file = "y.csv"\n[sample]\nend = 2000-01-20', "too short"),
    ],
)
def test_a_mistake_is_one_message_and_status_two(tmp_path, study, message):
    pd.Series(np.sin(np.arange(99.0)), pd.date_range("2000", periods=99, name="date"), name="y").to_csv(
        tmp_path / "y.csv"
    )
    (tmp_path / "study.toml").write_text(f"[series]\n{study}\n")
    done = reportgen("build", tmp_path / "study.toml", "--out", tmp_path / "out")
    assert done.returncode == 2
    assert message in plain(done.stderr)
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "out/results.json").exists()
