import pytest

from reportgen import __version__, releases
from reportgen.pipeline.graph import find_notebooks
from reportgen.study import Study
from reportgen.study.file import sections

DECLARED = releases.since("0")


@pytest.mark.parametrize("default", DECLARED.defaults, ids=lambda default: default.option)
def test_a_changed_default_is_an_option_that_takes_its_old_value(default):
    section, _, key = default.option.rpartition(".")
    assert key in dict(sections(Study))[section].model_fields
    document = {"series": [{"file": "y.csv"}], "drivers": [{"file": "x.csv"}]}
    Study.model_validate(DECLARED.with_old_defaults(document))


def test_chapters_and_corrections_name_real_chapters():
    keys = set(find_notebooks())
    assert {chapter.key for chapter in DECLARED.chapters} <= keys
    places = [
        place
        for correction in DECLARED.corrections
        for place in correction.changes + correction.decides + correction.raises
    ]
    assert {place.partition(".")[0] for place in places} <= keys | {"notes", "tables", "*"}
    assert releases.since(__version__) == releases.Changes()


def test_an_old_default_yields_to_the_study_and_to_an_older_one():
    def default(option, was):
        return releases.ChangedDefault(release="1", option=option, was=was, why="")

    changes = releases.Changes(
        [default("a.x", 1), default("a.x", 2), default("series.k", 3), default("drivers.k", 4)]
    )
    restored = changes.with_old_defaults({"series": [{"k": 0}, {}]})
    assert restored == {"a": {"x": 1}, "series": [{"k": 0}, {"k": 3}]}


def test_a_place_covers_what_lies_below_it_and_nothing_beside_it():
    assert releases.covers(["garch.chosen"], ["garch.chosen.params.mu"])
    assert releases.covers(["a.tables.t.GARCH(1,1)*.p-value"], ["a.tables.t.GARCH(1,1)-t.p-value"])
    assert not releases.covers(["garch.chosen"], ["garch.chosen_model"])
    assert not releases.covers([], ["garch"])
