"""Conditions of Windows, macOS and Colab, each reproduced here."""

import errno
import os
import shutil
import sys
import threading
from pathlib import Path

import pytest
from typer.testing import CliRunner

from reportgen import cli
from reportgen.errors import ChapterError, ReportgenError
from reportgen.pipeline import doctor, held, locking
from reportgen.pipeline.digests import files_under
from reportgen.pipeline.kernels.pool import KernelPool
from reportgen.render import pandoc

pytestmark = pytest.mark.usefixtures("bundled", "plain_report")


@pytest.fixture
def foreign_pandoc(tmp_path, monkeypatch):
    """The bundled pandoc is for another processor. Gives the path of one that works."""
    working = pandoc.program()
    (tmp_path / "pypandoc/files").mkdir(parents=True)
    (tmp_path / "pypandoc/__init__.py").touch()
    (tmp_path / "pypandoc/files/pandoc").write_bytes(b"\xcf\xfa\xed\xfe\x07\0\0\1")
    (tmp_path / "pypandoc/files/pandoc").chmod(0o755)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "pypandoc", raising=False)
    monkeypatch.delenv("PYPANDOC_PANDOC", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    pandoc._working.cache_clear()
    yield working
    pandoc._working.cache_clear()


def test_a_pandoc_that_cannot_run_is_reported_before_any_chapter(project, foreign_pandoc, monkeypatch):
    monkeypatch.setattr(pandoc.platform, "system", lambda: "Darwin")
    monkeypatch.setattr(pandoc.platform, "machine", lambda: "arm64")
    with pytest.raises(
        ReportgenError, match=r"(?s)No pandoc runs.*install-rosetta.*PYPANDOC_PANDOC"
    ) as caught:
        project.build()
    assert "space" not in str(caught.value).replace(str(project.folder.parent), "")
    assert not project.out.exists()


@pytest.mark.parametrize("variable", ["PYPANDOC_PANDOC", "PATH"])
def test_another_pandoc_stands_in(foreign_pandoc, monkeypatch, variable):
    monkeypatch.setenv(variable, str(Path(foreign_pandoc).parent) if variable == "PATH" else foreign_pandoc)
    assert pandoc.read(["word"]) == [[{"t": "Para", "c": [{"t": "Str", "c": "word"}]}]]


def test_pandoc_is_given_no_path_to_its_reader(tmp_path, monkeypatch):
    (folder := tmp_path / "Zoë 王").mkdir()
    monkeypatch.setattr(pandoc, "_READER", Path(shutil.copy(pandoc._READER, folder)))
    pandoc.program()
    commands, run = [], pandoc.subprocess.run
    monkeypatch.setattr(pandoc.subprocess, "run", lambda c, **o: commands.append(c) or run(c, **o))
    assert pandoc.read(["word"])[0]
    assert " ".join(commands[0][1:]).isascii()


def customised(tmp_path, monkeypatch, code):
    """Have every Python that is started run this code first."""
    (tmp_path / "sitecustomize.py").write_text(code, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))


def test_no_configuration_reaches_a_kernel(project, tmp_path, monkeypatch):
    system = tmp_path / "etc"
    (system / "startup").mkdir(parents=True)
    (system / "ipython_config.py").write_text("c.IPKernelApp.kernel_class = 'google.colab._kernel.Kernel'")
    (system / "startup/a.py").write_text("intruder = 1")
    (system / "matplotlibrc").write_text("axes.grid: True\ntimezone: Asia/Tokyo")
    code = f"import IPython.core.application as a\na.SYSTEM_CONFIG_DIRS[:] = [{str(system)!r}]"
    customised(tmp_path, monkeypatch, code)
    monkeypatch.setenv("PYTHONSTARTUP", str(system / "startup/a.py"))
    monkeypatch.setenv("MPLCONFIGDIR", str(system))
    project.alone(
        "from matplotlib import rcParams\n"
        "chapter.record(seen=[rcParams['axes.grid'], rcParams['timezone'], 'intruder' in globals()])"
    )
    with KernelPool() as project.kernels:
        assert project.build().results["mine"]["seen"] == [False, "UTC", False]


def test_a_kernel_that_cannot_start_shows_its_own_error(project, tmp_path, monkeypatch):
    customised(tmp_path, monkeypatch, "import sys\nsys.modules['ipykernel.kernelapp'] = None")
    project.alone("1")
    with KernelPool() as project.kernels, pytest.raises(ChapterError, match="did not start") as caught:
        project.build()
    assert "ipykernel.kernelapp" in str(caught.value) and "memory" not in str(caught.value)


@pytest.mark.skipif(sys.platform == "win32", reason="ctypes turns the fault into an exception there")
def test_a_crash_is_not_blamed_on_memory(project):
    project.alone("import ctypes\nctypes.string_at(0)")
    with pytest.raises(ChapterError, match="Segmentation fault") as caught:
        project.build()
    assert "memory" not in str(caught.value).replace(project.folder.parent.name, "")


def failing_replace(monkeypatch, code, times):
    replace, left = Path.replace, [times]

    def flaky(source, target):
        if Path(target).name == "report.html" and left[0]:
            left[0] -= 1
            raise OSError(code, os.strerror(code), str(target))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", flaky)
    monkeypatch.setattr(held, "PAUSES", (0, 0, 0))


def test_a_file_that_a_scanner_holds_is_waited_for(project, monkeypatch):
    failing_replace(monkeypatch, errno.EACCES, 2)
    project.build(only="level")
    assert "report.html" in project.published()


@pytest.mark.parametrize(
    ("code", "cure"),
    [(errno.ENOSPC, "Free some space"), (errno.EACCES, "Close the file"), (errno.EIO, "doctor")],
)
def test_each_failure_to_write_has_its_own_cure(project, monkeypatch, code, cure):
    failing_replace(monkeypatch, code, 9)
    with pytest.raises(ReportgenError, match=cure) as caught:
        project.build(only="level")
    assert ("Free some space" in str(caught.value)) == (code == errno.ENOSPC)


def test_builds_take_turns_on_a_share_without_locks(tmp_path, monkeypatch):
    path, acquire = tmp_path / "lock", locking._acquire

    def on_share(descriptor):
        if os.path.samestat(os.fstat(descriptor), path.stat()):
            raise OSError(errno.ENOLCK, "No locks available")
        return acquire(descriptor)

    monkeypatch.setattr(locking, "_acquire", on_share)
    monkeypatch.setattr(locking, "user_cache", lambda: tmp_path)
    waiting, events = threading.Event(), []

    def second():
        with locking.locked(path, waiting.set):
            events.append("second")

    with locking.locked(path, lambda: None):
        (thread := threading.Thread(target=second)).start()
        assert waiting.wait(60)
        events.append("first")
    thread.join()
    assert events == ["first", "second"]


def test_what_a_system_leaves_in_a_folder_is_ignored(tmp_path):
    (folder := tmp_path / "data").mkdir()
    for name in ("a.csv", "desktop.ini", "Thumbs.db", "~$a.xlsx", ".DS_Store"):
        (folder / name).touch()
    assert list(files_under(folder)) == ["a.csv"]


def test_the_doctor_passes_this_computer():
    result = CliRunner().invoke(cli.app, ["doctor"])
    assert (result.exit_code, result.output.count("\nok ")) == (0, 4), result.output


def test_the_doctor_names_a_cure_for_each_failure(foreign_pandoc, tmp_path, monkeypatch):
    monkeypatch.setenv("REPORTGEN_CACHE", str(tmp_path / "pypandoc/__init__.py/cache"))
    monkeypatch.setitem(sys.modules, "typst", None)
    monkeypatch.setattr(doctor, "_kernel", lambda: "not tried")
    result = CliRunner().invoke(cli.app, ["doctor"])
    assert (result.exit_code, result.output.count("FAILED")) == (1, 3)
    for cure in ("REPORTGEN_CACHE", "PYPANDOC_PANDOC", "Install reportgen again"):
        assert cure in result.output
