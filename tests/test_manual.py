"""Runs the examples of the introductory pages, and checks that the manual is complete."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from docs import generate
from reportgen.locations import EXAMPLES
from reportgen.study import Study, load_data, load_study
from reportgen.study.file import sections

ROOT = Path(__file__).resolve().parents[1]


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", (ROOT / "docs" / page).read_text(encoding="utf-8"))


@pytest.fixture
def desk(tmp_path, monkeypatch):
    for path in EXAMPLES.glob("*.csv"):
        shutil.copy(path, tmp_path)
    shutil.copytree(EXAMPLES, tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    return tmp_path


def test_your_own_data(desk):
    for language, text in blocks("your-data.md"):
        if language == "toml":
            (desk / "thesis/study.toml").write_text(text, encoding="utf-8")
        else:
            done = subprocess.run([sys.executable, "-m", *shlex.split(text)], capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
    for file in ("sugar/report.pdf", "sugar/report.html", "outputs/thesis/report.docx"):
        assert (desk / file).stat().st_size > 100_000


def test_the_python_api(desk):
    names = {}
    for _, text in blocks("python-api.md"):
        exec(text, names)
    assert all(names[fit].converged for fit in ("arima", "garch", "best", "midas"))


def test_the_example_study_file_loads(desk):
    (desk / "study.toml").write_text(blocks("study-file.md")[0][1], encoding="utf-8")
    assert load_data(load_study(desk / "study.toml")).series[0].frequency == "weekly"


def test_every_key_is_described_as_the_schema_describes_it():
    page = (ROOT / "docs/study-file.md").read_text(encoding="utf-8").replace("\\|", "|")
    for name, section in sections(Study):
        for key, field in section.model_fields.items():
            if field.description:
                row = rf"\| `{key}` \| [^|]* \| {re.escape(' '.join(field.description.split()))}"
                assert re.search(row, page), f"{name}.{key}"
            else:
                assert f"[{name}.{key}]".replace("[.", "[") in page


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))], ids=lambda path: path.name
)
def test_links_lead_somewhere(page):
    text = re.sub(r"(?ms)^```.*?^```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", text):
        path = page.parent / (target or page.name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings], target


@pytest.mark.parametrize("page", generate.PAGES)
def test_pages_from_the_source_are_current(page):
    written = (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert written == generate.PAGES[page](), "run python docs/generate.py"


def test_public_functions_list_their_arguments_and_results():
    missing = {name: generate.undocumented(function) for _, name, function in generate.public()}
    assert {name: parts for name, parts in missing.items() if parts} == {}
