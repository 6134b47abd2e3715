"""A rerun is typeset, and read beside each stored format."""

import json
import shutil
import zipfile

import pytest
from pypdf import PdfWriter

from reportgen import releases
from reportgen.errors import InputError
from reportgen.pipeline import verification
from reportgen.pipeline.digests import digest_file
from reportgen.pipeline.kernels.pool import BuildContext

CELL = """
import pandas as pd
slope = {slope}
chapter.say(f"The slope of the fitted line is {{slope:.3f}} over 24 months, which is {word}.")
chapter.record(slope=slope, other=7.25, criterion=chapter.options.garch.criterion)
chapter.table("fit-rows", pd.DataFrame({rows}, index=["Estimate"]).T)
"""


@pytest.fixture
def chapter(bundled, notebook):
    for path in bundled.iterdir():
        path.unlink()

    def write(slope=0.4567, word="steep", rows="{'a': 1.5, 'b': 2.5}"):
        cell = CELL.format(slope=slope, word=word, rows=rows)
        notebook(bundled / "01_fit.ipynb", cell, key="fit", options=["garch"])

    write()
    return write


@pytest.fixture
def check(project):
    """Verifies the folder after bringing its hashes up to date, as a careful forger would."""

    def run(**options):
        path = project.out / "manifest.json"
        manifest = json.loads(path.read_bytes())
        manifest["files"] = {name: digest_file(project.out / name) or "" for name in manifest["files"]}
        path.write_text(json.dumps(manifest))
        return verification.verify_with(project.out, BuildContext(project.kernels), **options)

    return run


def replace(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


def drop_page(path, number):
    writer = PdfWriter(clone_from=path)
    writer.remove_page(len(writer.pages) + number)
    writer.write(path)


def test_a_change_in_any_format_fails_and_shows_the_passage(project, chapter, check):
    project.build(formats="html,pdf,docx,tex")
    out = project.out
    for folder in (out, out / "inputs", out / "latex"):
        (folder / "desktop.ini").write_text("[.ShellClassInfo]")
    replace(out / "report.html", "0.457", "0.458")
    found = check()
    assert found.passed and found.reports == ["report.html", "report.pdf", "report.docx", "latex"]

    replace(out / "report.html", "0.458", "0.657")
    replace(next(out.glob("latex/chapters/*fit.tex")), "24 months", "25 months")
    drop_page(out / "report.pdf", -2)
    original = shutil.copy(out / "report.docx", project.folder)
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(out / "report.docx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"is steep", b"is not steep"))
    found = check()
    assert not found.passed and not found.differences
    assert {passage.file.partition("/")[0] for passage in found.passages} == set(found.reports)
    for shown in ("line is [[0.657]] over", "line is [[0.457]] over", "[[25]] months", "is [[not]] steep"):
        assert shown in str(found)

    (out / "report.pdf").write_text("not a PDF")
    (out / "report.docx").unlink()
    text = str(check())
    assert "report.pdf: it cannot be read" in text and "report.docx, which is missing" in text


def test_a_students_wording_is_code_like_any_template(project, chapter, check):
    (project.folder / "chapters").mkdir()
    (project.folder / "chapters" / "fit.md.j2").write_text("<!-- Mine. -->\n")
    project.build(formats="html")
    with pytest.raises(InputError, match=r"inputs/chapters/fit\.md\.j2 is not one of ours"):
        check()
    assert check(trust=True).passed


def test_an_old_folder_is_rerun_as_its_release_ran_it(
    project, chapter, check, bundled, notebook, tmp_path, monkeypatch
):
    project.describe(rest='[garch]\ncriterion = "hq"')
    project.build(formats="html,pdf")
    study, manifest = project.out / "inputs/study.toml", project.out / "manifest.json"
    digest = digest_file(study)
    replace(study, 'criterion = "hq"', "")
    replace(manifest, digest, digest_file(study))
    replace(manifest, f'"reportgen": "{verification.__version__}"', '"reportgen": "0.0.1"')

    chapter(slope=0.5111, word="a lot", rows="{'new': 9.5, 'b': 2.5, 'a': 1.5}")
    notebook(bundled / "02_later.ipynb", "chapter.record(x=1)", key="later", options=[])
    (tmp_path / "0.0.2").mkdir()
    monkeypatch.setattr(releases, "FOLDER", tmp_path)
    declared = tmp_path / "0.0.2" / "fit.toml"
    declared.write_text(
        'default = [{ option = "garch.criterion", was = "hq", why = "" }]\n'
        'chapter = [{ key = "later", holds = "" }]\n'
        'correction = [{ what = "The slope was biased.", changes = ["fit.slope"], within = 0.2 }]'
    )
    found = check()
    assert found.passed, found.text(full=True)
    for words in (
        "The slope was biased.",
        "reportgen 0.0.1, which reproduces",
        "stored 0.4567",
        "Not compared",
    ):
        assert words in str(found)

    replace(project.out / "results.json", "0.4567", "0.9567")
    replace(project.out / "tables/fit-rows.csv", "2.5", "1.5")
    replace(project.out / "report.html", "0.457", "0.857")
    drop_page(project.out / "report.pdf", -2)
    found = check()
    assert [difference.stored for difference in found.differences] == [0.9567, 1.5]
    assert "[[0.857]]" in str(found) and "is followed by page" in str(found)
