"""run.py, with a stand-in for pip, and the files that describe the package."""

import re
import tomllib
from pathlib import Path

import pytest

import reportgen
import run
from reportgen.locations import EXAMPLES

ROOT = Path(__file__).resolve().parents[1]
NO_WHEEL = "ERROR: No matching distribution found for numba==0.1"


@pytest.fixture
def pip(tmp_path, monkeypatch):
    """Records each request to pip, and fails with each of `pip.failures` in turn."""

    def pip(*arguments):
        listed = arguments[-1].read_text().split("\n") if "-r" in arguments else arguments
        pip.requests.append({re.split(r"[=<>;\[]", str(item))[0] for item in listed})
        return (1, pip.failures.pop(0)) if pip.failures else (0, "")

    pip.requests, pip.failures = [], []
    (tmp_path / "python").touch()
    replaced = {"VENV": tmp_path, "PYTHON": tmp_path / "python", "STAMP": tmp_path / "stamp", "pip": pip}
    for name, value in (replaced | {"quietly": lambda *_: (0, "")}).items():
        monkeypatch.setattr(run, name, value)
    return pip


def test_a_group_is_installed_once_when_it_is_first_needed(pip):
    run.install(run.groups_for(["demo"]))
    core = set().union(*pip.requests)
    assert {"numba", "arch", "typst"} <= core and not core & {"ruff", "dask", "jupyterlab", "pyarrow"}
    pip.requests.clear()
    for command in ("lab", "lab", "demo"):
        run.install(run.groups_for([command]))
    (lab,) = pip.requests
    assert "jupyterlab" in lab and not lab & core


def test_the_groups_of_each_command(tmp_path):
    (tmp_path / "study.toml").write_text('[series]\nfile = "a.RData"', encoding="utf-16")
    assert run.groups_for([]) == run.groups_for(["build", "a.csv"]) == {"core"}
    for argument in ("a.parquet", tmp_path, tmp_path / "study.toml"):
        assert run.groups_for(["build", str(argument)]) == {"core", "formats"}
    assert run.groups_for(["build", "a.csv", "--scheduler=x"]) == {"core", "cluster"}
    assert run.groups_for(["test"]) == run.groups_for(["install", "all"]) == set(run.GROUPS)
    with pytest.raises(run.Failure, match="no group 'labs'"):
        run.groups_for(["install", "labs"])


def test_a_pin_without_a_wheel_gives_way_to_the_ranges(pip, capsys):
    pip.failures = [NO_WHEEL]
    run.install({"core"})
    assert {"numba", "typst", "hatchling"} <= pip.requests[1] and run.STAMP.exists()
    assert "numba has no wheel" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("failures", "system", "expected"),
    [
        ([NO_WHEEL] * 2, "win-arm64", r"win-arm64 is not supported: numba has no wheel.*x64"),
        ([NO_WHEEL] * 2, "linux-armv7l", r"linux-armv7l is not supported: numba"),
        ([f"WARNING: Retrying (Retry(total=4))\n{NO_WHEEL}"], "linux-x86_64", "Check the network"),
        (["OSError: [Errno 28] No space left on device"], "linux-x86_64", "disk is full"),
    ],
)
def test_a_failed_installation_names_its_cause(pip, monkeypatch, failures, system, expected):
    monkeypatch.setattr(run.sysconfig, "get_platform", lambda: system)
    pip.failures = list(failures)
    with pytest.raises(run.Failure, match=expected) as caught:
        run.install({"core"})
    assert ("network" in str(caught.value)) == ("network" in expected)
    assert not run.STAMP.exists()


def test_every_requirement_is_pinned_in_its_group():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    assert {"core", *extras} == set(run.GROUPS)
    for group in run.GROUPS:
        pinned = {pin.partition("==")[0] for pin in run.pinned({"core", group})}
        assert {re.match(r"[\w-]+", need)[0] for need in run.ranges({group})} <= pinned


def test_the_citation_has_this_version_and_every_data_file_is_credited():
    assert f"\nversion: {reportgen.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    notice = (ROOT / "NOTICE.md").read_text("utf-8")
    assert [path.name for path in EXAMPLES.glob("*.csv") if f"`{path.name}`" not in notice] == []
