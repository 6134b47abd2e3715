import re
import shutil
import tomllib

import pytest

from reportgen.errors import InputError
from reportgen.locations import EXAMPLES
from reportgen.study import load_data, load_study
from reportgen.study.file import validate
from reportgen.study.options.garch import GarchOptions
from reportgen.study.starter import start_study


@pytest.mark.parametrize("file", ["ghana_inflation.csv", "wti_daily.csv", "dem_gbp.csv"])
def test_the_study_is_ready_and_its_examples_can_be_switched_on(tmp_path, file):
    path = start_study(tmp_path / "my thesis", EXAMPLES / file)
    assert (path.parent / file).read_bytes() == (EXAMPLES / file).read_bytes()
    (plain,) = load_data(load_study(path)).series
    text = re.sub(r"(?m)^# (?=\w+ = |\[\[)", "", path.read_text(encoding="utf-8"))
    document = tomllib.loads(text)
    assert document["garch"]["families"] == list(GarchOptions().families)
    # A chapter's options may exclude each other, so only the tables about the data are all set at once.
    study = validate({key: document[key] for key in ("seed", "author", "series", "sample", "drivers")}, path)
    assert study.drivers[0].lags == [12, 24, 36]
    (switched,) = load_data(study.model_copy(update={"drivers": []})).series
    assert switched.level.equals(plain.level) and switched.holdout.equals(plain.holdout)


def test_a_column_of_any_name_is_kept_and_a_gap_is_provided_for(tmp_path):
    header, *rows = (EXAMPLES / "ghana_inflation.csv").read_text().splitlines()
    data = tmp_path / "raw" / "données.csv"
    data.parent.mkdir()
    data.write_text(
        "\n".join([header.split(",")[0] + ",a\\b # é", *rows[:99], *rows[100:]]), encoding="utf-8"
    )
    study = load_study(start_study(tmp_path, data, column="a\\b # é"))
    assert (study.series[0].file, study.series[0].column, study.series[0].gaps) == (
        data,
        "a\\b # é",
        "interpolate",
    )


def test_nothing_is_overwritten_and_a_mistake_leaves_nothing(tmp_path):
    data = EXAMPLES / "ghana_inflation.csv"
    with pytest.raises(InputError, match="nope"):
        start_study(tmp_path / "new", data, column="nope")
    assert not (tmp_path / "new").exists()
    shutil.copy(EXAMPLES / "dem_gbp.csv", tmp_path / data.name)
    with pytest.raises(InputError, match="is not the same as"):
        start_study(tmp_path, data)
    (tmp_path / "study.toml").write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        start_study(tmp_path, data)


def test_the_students_own_parts_start_as_prompts_and_replace_nothing(tmp_path):
    (tmp_path / "literature.md").write_text("Mine.")
    report = load_study(start_study(tmp_path, EXAMPLES / "ghana_inflation.csv")).report
    assert report.notes == "separate" and report.literature.read_text() == "Mine."
    for path in (report.background, report.discussion):
        assert re.fullmatch(r"(?s)<!--[^>]*\?[^>]*-->\s*", path.read_text())
