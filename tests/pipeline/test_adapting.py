import json

import nbformat
import pytest

from reportgen import locations
from reportgen.errors import InputError
from reportgen.pipeline import adapting
from reportgen.pipeline.progress import Progress
from reportgen.study import Workspace

pytestmark = pytest.mark.usefixtures("bundled", "plain_report")


def test_the_next_build_uses_the_adapted_chapter(project):
    project.build()
    path = adapting.adapt(project.study, "spread")
    document = nbformat.read(path, 4)
    assert path == project.folder / "chapters" / "02_spread.ipynb"
    assert document.cells[1].source.startswith('study = "../study.toml"\n')
    document.cells.append(
        nbformat.v4.new_code_cell("chapter.record(extra=chapter.options.bayes is not None)")
    )
    nbformat.write(document, path)
    built = project.build()
    assert (built.ran, built.results["spread"]["extra"]) == (["spread"], True)
    assert project.published()["inputs/chapters/02_spread.ipynb"] == path.read_bytes()
    with pytest.raises(InputError, match="already your copy"):
        adapting.adapt(project.study, "spread")


def test_a_new_chapter_is_valid_and_builds_as_it_stands(project):
    with pytest.raises(InputError, match="Add --new"):
        adapting.adapt(project.study, "tail_risk")
    with pytest.raises(InputError, match="unused key"):
        adapting.adapt(project.study, "level", new=True)
    nbformat.validate(json.loads(adapting.adapt(project.study, "tail_risk", new=True).read_bytes()))
    assert project.build(only="tail_risk").ran == ["tail_risk"]
    assert b"reportgen.table" in project.published()["notebooks/tail_risk.ipynb"]


def test_a_workspace_holds_what_a_build_would_hand_the_chapter(project, monkeypatch, tmp_path):
    expected = project.build(only="level").results["level"]
    monkeypatch.setattr(locations, "user_cache", lambda: tmp_path)
    folder = adapting.open_workspace(project.study, "spread", series=1, progress=Progress())
    assert Workspace(folder).needs()["level"]["results"] == expected
    with pytest.raises(InputError, match="no series number 2"):
        adapting.open_workspace(project.study, "spread", series=2, progress=Progress())


def test_a_text_file_that_is_there_is_kept_and_a_missing_one_is_added(project):
    text = adapting.adapt(project.study, "common")
    assert text == project.folder / "chapters" / "common.md.j2"
    text.write_text('{% set joining = {"and": "&"} %}', encoding="utf-8")
    with pytest.raises(InputError, match="already your copy"):
        adapting.adapt(project.study, "common")
    assert "&" in text.read_text(encoding="utf-8")
    text.rename(text.with_name("comon.md.j2"))
    with pytest.raises(InputError, match=r"comon\.md\.j2.*Did you mean 'common'"):
        project.build()
