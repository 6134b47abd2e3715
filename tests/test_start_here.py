"""Runs start-here.ipynb as Jupyter would, and with a stand-in for Colab's uploads and downloads."""

import io
import json
import shutil
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from reportgen.locations import EXAMPLES

ROOT = Path(__file__).resolve().parents[1]
QUICK = ["--format", "html", "--only", "descriptives"]
# The real run.py would install every package again.
LAUNCHER = "import runpy\nrunpy.run_module('reportgen', run_name='__main__')\n"


@pytest.fixture
def follow(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))

    def follow(**choices):
        names, shown = {}, []
        monkeypatch.setattr("IPython.display.display", shown.append)
        for cell in json.loads((ROOT / "start-here.ipynb").read_bytes())["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)
                names |= choices if cell["metadata"].get("tags") else {}
        return shown

    return follow


def test_in_colab(follow, monkeypatch, capsys):
    with zipfile.ZipFile(source := io.BytesIO(), "w") as archive:
        archive.writestr("reportgen-main/run.py", LAUNCHER)
        archive.writestr("reportgen-main/start-here.ipynb", "")
    shutil.copy(EXAMPLES / "commodities_monthly.csv", "my prices.csv")
    uploads, downloads = iter([{"reportgen-main.zip": source.getvalue()}, {"my prices.csv": b""}]), []
    files = SimpleNamespace(upload=lambda: next(uploads), download=downloads.append)
    monkeypatch.setitem(sys.modules, "google", SimpleNamespace())
    monkeypatch.setitem(sys.modules, "google.colab", SimpleNamespace(files=files))
    (page,) = follow(column="sugar", building=QUICK)
    assert "monthly" in capsys.readouterr().out
    assert "srcdoc" in page.data and "sugar" in page.data
    assert {"report.html", "results.json"} <= set(zipfile.ZipFile(*downloads).namelist())


def test_in_jupyter_a_fault_stops_the_notebook_with_its_message(follow, capsys):
    with pytest.raises(RuntimeError, match="printed above"):
        follow(program=[sys.executable, "-m", "reportgen"], data_file="absent.csv")
    assert "there is no such file" in capsys.readouterr().out
