import json
import shutil
import zipfile

import pytest

from reportgen.errors import InputError
from reportgen.pipeline import adapting, verify
from reportgen.pipeline.kernels.pool import BuildContext
from reportgen.pipeline.verification import verify_with

pytestmark = pytest.mark.usefixtures("bundled", "plain_report")


@pytest.fixture
def check(project):
    return lambda path=project.out, **options: verify_with(path, BuildContext(project.kernels), **options)


def edit(path, change):
    document = json.loads(path.read_bytes())
    change(document)
    path.write_text(json.dumps(document))


def test_a_moved_or_zipped_folder_is_enough_and_is_left_untouched(project, check, tmp_path):
    project.build()
    (project.out / "tables" / "mine.csv").write_text("1,2")
    moved = project.out.rename(tmp_path / "reçu")
    shutil.rmtree(project.folder)
    stamps = {path: path.stat().st_mtime_ns for path in [moved, *moved.rglob("*")]}
    found = check(moved)
    assert found.passed and found.compared > 10 and not found.setting and not found.changed_files
    assert stamps == {path: path.stat().st_mtime_ns for path in [moved, *moved.rglob("*")]}
    archive = shutil.make_archive(tmp_path / "sent", "zip", tmp_path, "reçu")
    assert check(tmp_path / archive) == found


def test_changed_numbers_are_listed_with_both_values_whatever_the_cache_says(project, check):
    mean = project.build(only="level").results["level"]["mean"]
    edit(project.out / "results.json", lambda results: results["level"].update(mean=mean * 1.00001))
    edit(
        project.out / ".reportgen/chapters/level/record.json",
        lambda r: r["results"].update(mean=mean * 1.00001),
    )
    table = project.out / "tables" / "level-summary.csv"
    table.write_text(table.read_text().replace("108.0", "118.0"))
    (project.out / "report.html").write_text("forged")
    found = check()
    assert not found.passed
    assert [(d.stored, d.recomputed) for d in found.differences] == [(mean * 1.00001, mean), (118, 108)]
    assert f"results.json: level.mean: stored {mean * 1.00001!r}, recomputed {mean!r}" in str(found)
    assert found.changed_files == ["report.html"] == [passage.file for passage in found.passages]
    (project.out / "report.html").unlink()

    edit(project.out / "manifest.json", lambda manifest: manifest["versions"].update(numpy="1.0"))
    found = check()
    assert "numpy: built with 1.0, now" in str(found) and "to 0.001 relative" in str(found)
    assert [difference.stored for difference in found.differences] == [118]
    assert check(tolerance=0.2).passed


def test_a_note_that_was_taken_out_is_the_only_difference(project, check):
    note = "chapter.note(Note(rule={0!r}, severity='serious', title={0!r}, evidence='e', remedy='r'))"
    project.alone(note.format("first"), note.format("second"))
    project.build()
    edit(project.out / "results.json", lambda results: results["notes"].pop(0))
    assert [found.place for found in check(trust=True).differences] == ["results.json: notes.mine.first"]


def test_changed_inputs_fail_even_if_the_numbers_agree(project, check):
    project.build(only="level")
    with (project.out / "inputs" / "prices.csv").open("a") as file:
        file.write("\n")
    found = check()
    assert not found.passed and not found.differences and "inputs/prices.csv has changed" in str(found)
    (project.out / "inputs" / "prices.csv").unlink()
    assert "inputs/prices.csv is missing" in str(check())


def test_code_that_came_with_the_folder_is_shown_and_runs_only_if_trusted(project, check, tmp_path):
    mark = tmp_path / "ran"
    line = f"open({str(mark)!r}, 'w').close()"
    edit(adapting.adapt(project.study, "level"), lambda notebook: notebook["cells"][-1].update(source=line))
    (project.folder / "style").mkdir()
    (project.folder / "style" / "extra.css").write_text("p { color: red }")
    project.describe(rest='[report]\ntemplates = "style"')
    project.build(only="level")
    mark.unlink()
    edit(project.out / "manifest.json", lambda manifest: manifest.update(chapters={}))  # it is not believed
    with pytest.raises(InputError) as caught:
        check()
    for part in (
        "01_level.ipynb differs from ours",
        f"\n+{line}",
        "\n-chapter.table(",
        "extra.css is not one of ours",
    ):
        assert part in str(caught.value)
    assert not mark.exists()
    assert check(trust=True).passed and mark.exists()


def test_no_path_leads_out_of_the_folder_even_with_trust(project, check, tmp_path):
    project.build(only="level")
    study = project.out / "inputs" / "study.toml"
    text = study.read_text()
    for changed in (
        text.replace('"prices.csv"', json.dumps(str(project.data))),
        text.replace("prices.csv", "../../prices.csv"),
        text + '[report]\nintroduction = "../../notes.md"',
    ):
        study.write_text(changed)
        with pytest.raises(InputError, match="outside the folder"):
            check(trust=True)
    study.write_text(text)
    edit(project.out / "manifest.json", lambda manifest: manifest["inputs"].update({"../../x": "0"}))
    with pytest.raises(InputError, match="outside the folder"):
        check(trust=True)
    with zipfile.ZipFile(tmp_path / "sent.zip", "w") as archive:
        archive.writestr("manifest.json", "{}")
        archive.writestr("../escaped", "")
    with pytest.raises(InputError, match="outside the folder"):
        check(tmp_path / "sent.zip")


def test_a_link_is_not_followed(project, check):
    project.build(only="level")
    link = project.out / "inputs" / "prices.csv"
    link.unlink()
    try:
        link.symlink_to(project.data)
    except OSError:
        pytest.skip("this account may not make links")
    with pytest.raises(InputError, match="is a link"):
        check(trust=True)


@pytest.mark.parametrize(
    ("manifest", "message"),
    [(None, "has no manifest.json"), ("{", "is damaged"), ('{"format": 2}', "has format 2")],
)
def test_what_is_not_an_output_folder_is_explained(tmp_path, manifest, message):
    if manifest:
        (tmp_path / "manifest.json").write_text(manifest)
    with pytest.raises(InputError, match=message):
        verify(tmp_path)
