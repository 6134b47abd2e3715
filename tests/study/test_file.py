from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.errors import InputError
from reportgen.locations import examples
from reportgen.study import Study, load_study, study_for_file

SERIES = '[series]\nfile = "a.csv"\n'


def test_only_the_file_is_required(study_of, tmp_path):
    study = study_of(SERIES)
    assert study.files() == [tmp_path / "a.csv"]
    assert (study.seed, study.series[0].transform) == (1, "auto")
    assert study.garch.families == ["arch", "garch", "gjr", "egarch"]


def test_a_bare_data_file_is_a_study(tmp_path):
    study = study_for_file(tmp_path / "a.csv", "Close")
    assert (study.series[0].file, study.series[0].column, study.path) == (tmp_path / "a.csv", "Close", None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SERIES + 'colum = "x"', r'unknown key "colum" in \[series\]. Did you mean "column"\?'),
        ('[series]\nfle = "a.csv"', 'Did you mean "file"'),
        ('titel = "x"\n' + SERIES, 'Did you mean "title"'),
        (SERIES + 'author = "x"', "It belongs at the top of the file"),
        (SERIES + "holdout = 12", r"It belongs in \[sample\]"),
        (SERIES + "[garch]\nzzz = 1", "The keys there are: families"),
        (
            SERIES + '[[drivers]]\nfile = "b"\n[[drivers]]\nfile = "c"\nlag = 3',
            r'drivers \(number 2\).*"lags"',
        ),
        (SERIES + '[drivers]\nfile = "b"', r"Write \[\[drivers\]\]"),
        ('series = "a.csv"', r"written \[series\]"),
        ('title = "x"', r"series is required. Add a \[series\] table"),
        ('[series]\ncolumn = "x"', "series.file is required"),
        (SERIES + 'transform = "logs"', 'series.transform = "logs" is not allowed.*"log_return"'),
        (SERIES + 'missing = "interpolate"', 'set gaps = "interpolate"'),
        (SERIES + "[sample]\nstart = 1.5", "sample.start must be a date"),
        (SERIES + "[garch]\nmax_p = 40", "garch.max_p = 40 is not allowed.*12"),
        (SERIES + '[garch]\nfamilies = "igarch"\nconstraints = "stationary"', "IGARCH is never stationary"),
        (SERIES + "[garch]\nleast_delta = 0.5", 'used only with the family "aparch"'),
        (SERIES + "[garch]\nshortlist = 4", 'used only with criterion = "forecast"'),
        (SERIES + '[garch]\nmodel = { family = "arch", q = 1 }', "ARCH has no lagged variances"),
        (SERIES + "[bayes]\ndraws = 1000000000", "bayes.draws = 1000000000 is not allowed"),
        ("[series]\nfile = a.csv", "not valid TOML.*line 2"),
    ],
)
def test_a_mistake_gets_one_message_with_the_file_and_the_place(study_of, text, message):
    with pytest.raises(InputError, match=message) as caught:
        study_of(text)
    assert "study.toml" in str(caught.value)
    assert "\n" not in str(caught.value)


def test_a_missing_study_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.toml: cannot read"):
        load_study(tmp_path / "absent.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_study_files_open_as_notepad_saves_them(tmp_path, encoding):
    (tmp_path / "s.toml").write_text('title = "Café"\r\n' + SERIES, encoding=encoding, newline="")
    assert load_study(tmp_path / "s.toml").title == "Café"


@pytest.mark.parametrize("name", examples())
def test_a_study_survives_being_written_out(name, study_of):
    study = load_study(examples()[name])
    assert study_of(study.to_toml()).model_dump() == study.model_dump()


@given(st.text(min_size=1))
def test_any_title_survives_being_written_out(title):
    import tomllib

    study = Study.model_validate({"title": title, "series": {"file": "a.csv", "where": {title: title}}})
    assert Study.model_validate(tomllib.loads(study.to_toml())) == study


def test_relocating_moves_every_path():
    moved = load_study(examples()["oil"]).relocated(lambda path: Path("data", path.name))
    assert moved.files() == [Path("data/wti_daily.csv"), Path("data/us_monthly.csv")]


TITLED = 'title = "Café d’Ivoire"\n[series]\nfile = "a b.csv"  # it\'s “here”\nwhere = { c = "x" }\n'


@pytest.mark.parametrize(
    "raw",
    [
        *(TITLED.encode(encoding) for encoding in ("utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        TITLED.replace(" = ", "\xa0=\u202f").encode(),
        TITLED.replace('= "', "= “").replace('"', "”").encode(),
        TITLED.replace('= "', "= ‘").replace('"', "’").encode(),
        TITLED.replace('= "', "= “").encode(),
        TITLED.replace("\n", "\r").encode(),
        f"Here is the file:\n\n```toml\n{TITLED}```\nSave it.\n".encode(),
    ],
)
def test_study_files_open_as_people_save_and_paste_them(tmp_path, raw):
    (tmp_path / "s.toml").write_bytes(raw)
    study = load_study(tmp_path / "s.toml")
    series = study.series[0]
    assert (study.title, series.file.name, series.where) == ("Café d’Ivoire", "a b.csv", {"c": "x"})


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        (f'{SERIES}name = "Цена"'.encode("cp1251"), "line 3 .* UTF-8"),
        (f'{SERIES}name = "Złoty"'.encode("cp1250"), "line 3 .* UTF-8"),
        (b"{\\rtf1 [series]}", "rich text"),
        (f"```\n{SERIES}```\n[sample]\nholdout = 0\n".encode(), "code fence"),
        (b'[series]\nfile = "C:\\Users\\a.csv"', "forward slashes"),
        (f"{SERIES}end = 2020-01-01".encode(), r"It belongs in \[sample\]\."),
    ],
)
def test_a_study_file_that_cannot_be_read_has_its_cause_named(tmp_path, raw, message):
    (tmp_path / "s.toml").write_bytes(raw)
    with pytest.raises(InputError, match=message):
        load_study(tmp_path / "s.toml")
