import json
import shutil
import threading
from pathlib import Path

import pytest

from reportgen.errors import InputError
from reportgen.pipeline.digests import digest_bytes, files_under
from reportgen.pipeline.folder import OutputFolder, is_confined
from reportgen.pipeline.progress import Progress

OLD = {"report.html": "old", "tables/a.csv": "1", "latex/main.tex": "tex", "manifest.json": "{}"}
NEW = {"report.html": "new", "tables/a.csv": "1", "figures/b.svg": "svg", "manifest.json": "[]"}


def publish(path, files):
    folder = OutputFolder(path)
    with folder.claimed(Progress()):
        for name, text in files.items():
            (folder.staging / name).parent.mkdir(exist_ok=True)
            (folder.staging / name).write_text(text)
        return folder.publish()[1]


def content(path):
    return {name: file.read_text() for name, file in files_under(path).items()}


def test_a_new_report_replaces_ours_and_leaves_the_users_files(tmp_path):
    publish(tmp_path, OLD)
    (tmp_path / "tables" / "mine.csv").write_text("mine")
    assert publish(tmp_path, NEW) == []
    assert content(tmp_path) == NEW | {"tables/mine.csv": "mine"}
    assert not (tmp_path / "latex").exists()


def test_a_file_that_we_did_not_write_stops_the_whole_move(tmp_path):
    publish(tmp_path, OLD)
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures" / "b.svg").write_text("mine")
    with pytest.raises(InputError, match=r"b\.svg is in the way"):
        publish(tmp_path, NEW)
    assert content(tmp_path) == OLD | {"figures/b.svg": "mine"}


def test_the_users_changes_to_our_files_are_never_lost(tmp_path):
    publish(tmp_path, OLD)
    (tmp_path / "latex" / "main.tex").write_text("my tex")
    for text in ("comments", "more comments"):
        (tmp_path / "report.html").write_text(text)
        assert "report.html had been changed" in publish(tmp_path, NEW)[0]
    kept = {
        "report.edited.html": "comments",
        "report.edited-2.html": "more comments",
        "latex/main.tex": "my tex",
    }
    assert content(tmp_path) == NEW | kept


def test_a_manifest_vouches_for_a_copy_but_for_nothing_outside_it(tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    files = {"report.html": digest_bytes(b"old"), "../thesis.txt": digest_bytes(b"mine")}
    out = tmp_path / "out"
    publish(
        out, {"report.html": "old", "manifest.json": json.dumps({"generator": "reportgen", "files": files})}
    )
    shutil.rmtree(out / ".reportgen")
    assert publish(out, NEW) == []
    assert (content(out), (tmp_path / "thesis.txt").read_text()) == (NEW, "mine")


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize("step", range(5))
def test_a_move_that_stops_at_any_step_is_undone(tmp_path, monkeypatch, step, killed):
    publish(tmp_path, OLD)
    replace, calls = Path.replace, iter(range(100))

    def failing(source, target):
        if next(calls) == step:
            raise OSError(5, "Input/output error")
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", failing)
        if killed:  # a killed process does not clear up, so that falls to the next build
            patch.setattr(OutputFolder, "_undo", lambda self: None)
        with pytest.raises(OSError):
            publish(tmp_path, NEW)
    if killed:
        with OutputFolder(tmp_path).claimed(Progress()):
            pass
    assert content(tmp_path) == OLD
    assert (publish(tmp_path, NEW), content(tmp_path)) == ([], NEW)


def test_a_second_build_waits_for_the_first(tmp_path):
    waiting, order = threading.Event(), []

    class Told(Progress):
        def say(self, message):
            waiting.set()

    def second():
        with OutputFolder(tmp_path).claimed(Told()):
            order.append("second")

    with OutputFolder(tmp_path).claimed(Progress()):
        thread = threading.Thread(target=second)
        thread.start()
        assert waiting.wait(30)
        order.append("first")
    thread.join()
    assert order == ["first", "second"]


def test_a_file_cannot_be_the_output_folder(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(InputError, match="Cannot write to the folder"):
        publish(tmp_path / "out", NEW)


def test_names_are_confined_on_every_system():
    assert is_confined("tables/a..b.csv")
    assert not any(map(is_confined, ["", "../a", "a/../../b", "/a", "C:a", "C:\\a", "..\\a", "\\\\host\\a"]))
