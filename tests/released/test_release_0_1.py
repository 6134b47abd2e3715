"""What reportgen 0.1.0 wrote, or was written for it, still works."""

import json
import runpy
import shutil
import tarfile
from pathlib import Path

import pytest

from reportgen import build, locations
from reportgen.pipeline import verification, verify
from reportgen.pipeline.digests import digest_file
from reportgen.study import load_data, load_study

KEPT = Path(__file__).parent / "0.1.0"


@pytest.fixture
def desk(tmp_path, monkeypatch):
    for path in locations.EXAMPLES.glob("*.csv"):
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def folder(tmp_path):
    with tarfile.open(KEPT / "ghana.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (tmp_path / member.name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / member.name).write_bytes(archive.extractfile(member).read())
    return tmp_path / "ghana"


def forge(folder, name, old, new):
    """Changes a file, and its hash with it."""
    path, manifest = folder / name, folder / "manifest.json"
    content, digest = path.read_bytes(), digest_file(path)
    assert old.encode() in content
    path.write_bytes(content.replace(old.encode(), new.encode()))
    manifest.write_bytes(manifest.read_bytes().replace(digest.encode(), digest_file(path).encode()))


def test_its_output_folder_verifies_and_a_forged_copy_does_not(folder, tmp_path, monkeypatch):
    rerun, runs = verification._rerun, []

    def once(stored, target, *others):
        if not runs:
            runs.extend(rerun(stored, tmp_path / "rerun", *others))
        shutil.copytree(tmp_path / "rerun", target)
        return runs

    monkeypatch.setattr(verification, "_rerun", once)
    found = verify(folder, jobs=1)
    assert found.passed, found.text(full=True)
    assert found.release == "0.1.0" and found.compared > 4000 and found.reports == ["report.html"]
    assert sum(map(len, found.corrected.values())) < found.compared / 10
    assert "Not compared:" in str(found)

    results = json.loads((folder / "results.json").read_bytes())
    mean, label = results["descriptives"]["level"]["mean"], results["garch"]["benchmark"]["label"]
    forge(folder, "results.json", f'"mean": {mean!r}', f'"mean": {mean + 1!r}')
    forge(folder, "results.json", f'"label": "{label}"', '"label": "ARCH(9)-t"')
    forge(folder, "tables/descriptives-moments.csv", repr(mean), repr(mean + 2))
    kurtosis = results["descriptives"]["modelled"]["kurtosis"]
    forge(folder, "report.html", f"kurtosis of {kurtosis:.2f}", f"kurtosis of {kurtosis + 31.07:.2f}")
    found = verify(folder, jobs=1)
    assert {difference.stored for difference in found.differences} == {mean + 1, mean + 2, "ARCH(9)-t"}
    assert found.passages and all(f"[[{kurtosis + 31.07:.2f}]]" in p.stored for p in found.passages)


@pytest.mark.parametrize("path", sorted(KEPT.glob("studies/*.toml")), ids=lambda path: path.stem)
def test_its_study_files_load(desk, path):
    assert len(load_data(load_study(shutil.copy(path, desk))).series[0].sample) > 100


def test_its_notebooks_and_templates_build_a_report(desk):
    for name in ("chapters", "templates"):
        shutil.copytree(KEPT / name, desk / name)
    (desk / "study.toml").write_text(
        """
        series = [
            { file = "wti_daily.csv", column = "price", name = "oil price", frequency = "weekly" },
            { file = "commodities_monthly.csv", column = "coffee_arabica", name = "coffee price" },
        ]
        drivers = [{ file = "us_monthly.csv", column = "core_cpi", name = "CPI", lags = [12] }]
        sample = { start = 1995-01-01, end = 2012-12-31, holdout = 30 }
        arima = { order = [1, 0] }
        garch = { families = ["garch", "gjr"], dists = ["t"], max_p = 1, max_q = 1 }
        bayes = { draws = 400 }
        replication = { figures = [{ label = "Mean", statistic = "mean", value = 50, tolerance = 30 }] }
        report = { templates = "templates", formats = ["html", "pdf", "tex"] }
        """
    )
    done = build("study.toml", "out", jobs=1)
    chapters = json.loads((desk / "out/manifest.json").read_bytes())["chapters"]
    own = [key for key, chapter in chapters.items() if chapter["own"] and "-" not in key]
    assert len(own) == 9 and all(done.results[key]["tables"] for key in own)
    assert done.warnings == []
    assert "Answers to the questions" in (desk / "out/report.html").read_text(encoding="utf-8")


def test_the_examples_of_its_api_page_run(desk):
    names = runpy.run_path(str(KEPT / "api_examples.py"))
    assert all(names[fit].converged for fit in ("arima", "garch", "best", "midas"))
