import errno
import json
import shutil
import sys

import nbformat
import pandas as pd
import pytest

import reportgen
from reportgen import render
from reportgen.errors import ChapterError, InputError, ReportgenError
from reportgen.pipeline import library
from reportgen.pipeline.digests import digest_bytes

pytestmark = pytest.mark.usefixtures("bundled", "plain_report")


def test_a_build_runs_chapters_in_order_of_need_and_describes_itself(project):
    built = project.build()
    level = pd.read_csv(project.data)["cocoa"][:108]
    assert built.ran == ["level", "spread"]
    assert built.results["format"] == 1
    assert built.results["spread"]["spread"] == pytest.approx((level - level.mean()).abs().mean())
    files = project.published()
    manifest = json.loads(files.pop("manifest.json"))
    assert manifest["files"] == {name: digest_bytes(content) for name, content in files.items()}
    assert manifest["inputs"]["prices.csv"] == digest_bytes(project.data.read_bytes())
    assert (manifest["format"], manifest["seed"], manifest["versions"]["pandas"]) == (1, 1, pd.__version__)
    assert files["inputs/study.toml"] == project.study.read_bytes()
    nbformat.validate(nbformat.reads(files["notebooks/02_spread.ipynb"].decode(), 4))


def test_what_is_published_depends_on_neither_place_nor_jobs(project, tmp_path):
    project.chapter("noisy", "import warnings; warnings.warn('mind'); print(workspace)")
    project.build(jobs=1)
    project.build(jobs=3, out=tmp_path / "other")
    first, second = project.published(), project.published(tmp_path / "other")
    assert not any(str(tmp_path).encode() in text or sys.prefix.encode() in text for text in first.values())
    del first["manifest.json"], second["manifest.json"]
    assert first == second


def test_only_what_changed_runs_again(project, bundled, notebook, prices, monkeypatch):
    project.build()
    before = project.published()
    assert project.build().ran == []
    assert project.published() == before

    project.describe(top='title = "Another"')
    assert project.build().ran == []
    assert (project.out / "report.html").read_text().startswith("Another")

    project.describe(rest='[garch]\nfamilies = ["arch"]')
    assert project.build().ran == ["spread"]

    # A changed notebook whose results stay the same leaves the chapters after it alone.
    path = bundled / "01_level.ipynb"
    path.write_text(path.read_text().replace("The method.", "A better method."))
    assert project.build().ran == ["level"]

    prices(project.data, seed=1)
    assert project.build().ran == ["level", "spread"]
    assert project.build(force=True, only="level").ran == ["level"]
    monkeypatch.setattr(library, "analysis_code", lambda: "edited")
    assert project.build(only="level").ran == ["level"]
    monkeypatch.setattr(library, "installed_versions", lambda: ["numpy-9"])
    assert project.build(only="level").ran == ["level"]


def test_a_new_seed_or_a_file_beside_a_chapter_runs_it_again(project):
    project.alone("import scale\nchapter.record(value=scale.FACTOR * chapter.seed)")
    module = project.folder / "chapters" / "scale.py"
    module.write_text("FACTOR = 2")
    assert project.build().results["mine"]["value"] == 2
    module.write_text("FACTOR = 3")
    assert project.build().results["mine"]["value"] == 3
    project.study.write_text("seed = 5\n" + project.study.read_text())
    assert project.build().results["mine"]["value"] == 15
    assert project.published()["inputs/chapters/scale.py"] == b"FACTOR = 3"


def test_a_damaged_cache_or_a_missing_file_is_made_again(project):
    expected = project.build().results
    (project.out / ".reportgen" / "chapters" / "spread" / "record.json").write_text("{")
    (project.out / "results.json").unlink()
    again = project.build()
    assert (again.ran, again.results) == (["spread"], expected)


def test_a_failure_names_its_place_keeps_the_last_report_and_is_resumed(project):
    project.build()
    before = project.published()
    project.describe(top="seed = 2")
    project.chapter("mine", "print('so far')", "x = chapter.needs('spread')\nx['nothing']")
    with pytest.raises(ChapterError) as caught:
        project.build()
    assert "mine.ipynb, cell 5, line 2:\n    x['nothing']\nKeyError: 'nothing'" in str(caught.value)
    after = project.published()
    assert b"so far" in after.pop("failed/mine.ipynb")
    assert after == before

    project.chapter("mine", "chapter.needs('spread')")
    assert project.build().ran == ["mine"]
    assert not (project.out / "failed").exists()


def test_an_unknown_magic_is_named_and_an_expected_error_is_passed(project):
    path = project.alone("1 / 0", "%nope")
    document = json.loads(path.read_bytes())
    document["cells"][3]["metadata"]["tags"] = ["raises-exception"]
    del document["cells"][3]["outputs"], document["nbformat_minor"]
    path.write_text(json.dumps(document))
    with pytest.raises(ChapterError, match=r"(?s)cell 5.*UsageError: Line magic function `%nope` not found"):
        project.build()


def test_wrong_input_found_by_a_chapter_keeps_its_own_message(project):
    project.alone("from reportgen.errors import InputError\nraise InputError('Shorten the lags.')")
    with pytest.raises(InputError, match=r"^Shorten the lags\.$"):
        project.build()


def test_a_chapter_has_a_time_limit_and_a_crash_is_named(project):
    project.alone("while True: pass", rest="chapter_timeout = 0.5")
    with pytest.raises(ChapterError, match=r"(?s)time limit of 0\.5 s.*chapter_timeout"):
        project.build()
    project.alone("import os; os._exit(3)")
    with pytest.raises(ChapterError, match=r"lost its kernel in .*cell 4"):
        project.build()


def test_a_skipped_chapter_is_no_failure_and_notes_reach_the_results(project):
    project.alone(
        "chapter.note(Note(rule='a', severity='remark', title='A', evidence='e', remedy='r'))\n"
        "chapter.note(Note(rule='b', severity='serious', title='B', evidence='e', remedy='r'))",
        "chapter.skip('Too short.')",
        "1 / 0",
    )
    built = project.build()
    assert built.results["mine"] == {"skipped": "Too short."}
    assert [(note["rule"], note["chapter"]) for note in built.results["notes"]] == [
        ("b", "mine"),
        ("a", "mine"),
    ]
    assert project.build().notes == built.results["notes"]
    assert b"SystemExit" not in project.published()["notebooks/mine.ipynb"]


def test_chapters_can_be_reordered_or_dropped(project):
    project.chapter("aside", "1", bare=True)
    project.describe(rest='[report]\nchapters = ["aside", "spread"]')
    assert sorted(project.build().ran) == ["aside", "level", "spread"]
    assert (project.out / "report.html").read_text().splitlines()[1:] == ["aside", "spread"]
    project.describe(rest='[report]\nchapters = ["level"]')
    assert "aside.ipynb is left out" in project.build().warnings[0]
    assert not (project.out / "notebooks" / "aside.ipynb").exists()


def test_each_series_has_its_own_run_and_a_comparison_sees_them_all(project):
    project.study.write_text(
        "".join(f'[[series]]\nfile = "prices.csv"\ncolumn = "{c}"\n' for c in ("cocoa", "tea"))
    )
    means = "chapter.record(means=[chapter.needs('level', series=n)['mean'] for n in (1, 2)])"
    project.chapter("both", means, key="both", when="several_series")
    results = project.build(only="both").results
    assert results["both"]["means"] == [results["level"]["mean"], results["level-2"]["mean"]]
    assert results["level"]["mean"] != results["level-2"]["mean"]


def test_inputs_from_elsewhere_are_copied_in_and_build_alone(project, prices, tmp_path):
    prices(tmp_path / "downloads" / "prices.csv", seed=4)
    project.describe(file="../downloads/prices.csv")
    expected = project.build(only="level").results
    shutil.rmtree(tmp_path / "downloads")
    project.study = project.out / "inputs" / "study.toml"
    assert project.build(only="level", out=tmp_path / "again").results == expected


def test_a_full_disk_leaves_the_last_report_and_the_finished_chapters(project, monkeypatch):
    project.build(only="level")
    before = project.published()

    def full(study, data, chapters, folder, *_, **__):
        (folder / "report.html").write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(render, "render_report", full)
        with pytest.raises(ReportgenError, match="No space left"):
            project.build()
    assert project.published() == before
    assert project.build().ran == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only": "sprad"}, "Did you mean 'spread'"),
        ({"only": ""}, "names nothing"),
        ({"formats": "html,doc"}, "Did you mean 'docx'"),
        ({"jobs": 0}, "at least 1"),
        ({"column": "tea"}, "set column under"),
        ({"reading": {"date_format": "%Y"}}, "--date-format is for a bare data file"),
    ],
)
def test_a_wrong_argument_is_refused_and_leaves_no_folder(project, options, message):
    with pytest.raises(InputError, match=message):
        reportgen.build(project.study, project.out, **options)
    assert not project.out.exists()


def test_a_bare_data_file_builds_into_outputs(project, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with project.data.open("a") as file:
        file.write("2001-01-01,1,1\n")
    built = reportgen.build(project.data, column="tea", reading={"duplicates": "first"}, only=["level"])
    assert built.folder == tmp_path / "outputs" / "prices-tea"
    assert built.results["level"]["mean"] == pytest.approx(pd.read_csv(project.data)["tea"][:108].mean())


def test_a_chapter_starts_beside_an_optional_need_and_waits_for_its_results(project, bundled, notebook):
    signal = project.folder.parent / "asked"
    slow = f"import os, time\nwhile not os.path.exists({str(signal)!r}):\n    time.sleep(0.01)"
    notebook(bundled / "01_level.ipynb", slow, "chapter.record(mean=3)", key="level", options=[])
    asking = f"open({str(signal)!r}, 'w').close()\nchapter.record(seen=chapter.needs('level')['mean'])"
    notebook(bundled / "02_spread.ipynb", asking, key="spread", optional_needs=["level"], options=[])
    project.describe(rest="[report]\nchapter_timeout = 120")
    assert project.build(jobs=2).results["spread"]["seen"] == 3

    project.describe(top='title = "Another"')
    assert project.build(jobs=2).cached == ["level", "spread"]

    notebook(bundled / "01_level.ipynb", "1 / 0", key="level", options=[])
    with pytest.raises(ChapterError, match="'level' failed"):
        project.build(jobs=2, force=True)
