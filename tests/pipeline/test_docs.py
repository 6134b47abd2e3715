"""Follows the pages on adapting, rerunning and batches, block by block, with the real chapters."""

import contextlib
import json
import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from typer.testing import CliRunner

from reportgen import cli, locations
from reportgen.errors import ReportgenError
from reportgen.pipeline import builder, verification

DOCS = Path(__file__).resolve().parents[2] / "docs"


@pytest.fixture
def follow(tmp_path, monkeypatch, kernels):
    for name in ("ghana_inflation.csv", "commodities_monthly.csv"):
        shutil.copy(locations.EXAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    for module in (builder, verification):
        monkeypatch.setattr(module, "KernelPool", lambda: contextlib.nullcontext(kernels))

    def shell(text):
        for line in text.splitlines():
            result = CliRunner().invoke(
                cli.app, shlex.split(line.removeprefix("reportgen ")), catch_exceptions=False
            )
            assert result.exit_code == 0, result.output

    def run(page, **others):
        handlers = {"sh": shell, "python": lambda text: exec(text, {}), "console": len} | others
        for language, text in re.findall(
            r"(?ms)^```(\w+)\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8")
        ):
            handlers[language](text)

    return run


def test_adapting(follow):
    def add_cell(text):
        notebook = nbformat.read("thesis/chapters/extremes.ipynb", 4)
        notebook.cells.append(nbformat.v4.new_code_cell(text))
        nbformat.write(notebook, "thesis/chapters/extremes.ipynb")

    def set_options(text):
        study = Path("thesis/study.toml")
        study.write_text(study.read_text(encoding="utf-8").replace("[report]\n", text), encoding="utf-8")

    follow("adapting.md", python=add_cell, toml=set_options)
    results = json.loads(Path("outputs/thesis/results.json").read_bytes())
    assert list(results) == ["format", "extremes", "descriptives", "unit_roots", "notes"]
    assert results["extremes"]["largest"] > 0
    assert "The largest movements" in Path("outputs/thesis/report.html").read_text(encoding="utf-8")


def test_rerunning(follow):
    follow("rerunning.md")
    assert Path("report/inputs/study.toml").read_bytes() == locations.examples()["ghana"].read_bytes()


def test_batch(follow):
    follow("batch.md")
    assert len(list(Path("commodities").glob("*/report.html"))) == 3


def test_recipes(follow):
    def edit(listing):
        for change in listing.split("--- ")[1:]:
            name, *lines = change.splitlines()
            old, new = ("\n".join(line[1:] for line in lines if line[0] == mark) for mark in "-+")
            if name.endswith(".ipynb"):
                notebook = nbformat.read(name, 4)
                (cell,) = (cell for cell in notebook.cells if old in cell.source)
                cell.source = cell.source.replace(old, new)
                nbformat.write(notebook, name)
            else:
                text = Path(name).read_text(encoding="utf-8")
                assert text.count(f"\n{old}\n") == 1
                Path(name).write_text(text.replace(f"\n{old}\n", f"\n{new}\n"), encoding="utf-8")

    follow("recipes.md", diff=edit)
    results = json.loads(Path("outputs/thesis/results.json").read_bytes())
    tests, report = results["unit_roots"]["tables"]["unit_roots-tests"], Path("outputs/thesis/report.html")
    assert tests["header"][3:] == ["Lag length", "Statistic", "p-value", "Critical value: 5%"]
    assert "DF-GLS" in [row[1] for row in tests["rows"]]
    assert len(results["tails"]["tables"]["tails-worst"]["rows"]) == 2
    for words in ("All three tests find the", "5% of months"):
        assert words in " ".join(report.read_text(encoding="utf-8").split())
    assert b"#8b0000" in Path("outputs/thesis/notebooks/02_unit_roots.ipynb").read_bytes()

    def rebuilt():
        return builder.build("thesis/study.toml", out="outputs/thesis", only=["tails"], formats=["html"]).ran

    words = Path("thesis/chapters/unit_roots.md.j2")
    words.write_text(words.read_text(encoding="utf-8").replace("Lag length", "Delays"), encoding="utf-8")
    assert rebuilt() == ["unit_roots", "unit_roots-2"]
    edit("--- thesis/study.toml\n-share = 0.05\n+shares = 0.05")
    with pytest.raises(ReportgenError, match=r"\[chapters.tails\] has no key 'shares'. Did you mean 'share'"):
        rebuilt()
