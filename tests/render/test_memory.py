import pytest

from reportgen.render import assemble, pandoc
from reportgen.render.memory import Memory


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Typesets as a new process would. Gives the report, and how often pandoc read text or citations."""
    run, asked = pandoc.run, []

    def counted(arguments, *rest, **options):
        asked.extend({"--from=pieces.lua", "--citeproc"} & set(arguments))
        return run(arguments, *rest, **options)

    def typeset(thesis, version="1", **options):
        monkeypatch.setattr(assemble, "_PARSED", {})
        asked.clear()
        memory = Memory(tmp_path / "memory", version)
        report = thesis.render(memory=memory, **options)
        memory.save()
        return report, len(asked)

    monkeypatch.setattr(pandoc, "run", counted)
    return typeset


def test_a_second_build_asks_nothing_and_gives_the_same_report(build, full_inputs):
    thesis, options = full_inputs
    (first, before), (second, after) = build(thesis, **options), build(thesis, **options)
    assert (before, after) == (2, 0)
    assert (second.html, second.warnings) == (first.html, first.warnings)


def test_changed_text_and_references_are_set_again(build, thesis):
    thesis.chapter("garch", "As @own shows, it rains.")
    thesis.write("own.bib", "@book{own, author = {Mensah, Kofi}, year = 2010, title = {Cocoa}}")
    build(thesis, report='bibliography = "own.bib"')
    thesis.chapter("arima", "It *pours*.")
    thesis.write("own.bib", "@book{own, author = {Mensah, Kofi}, year = 2012, title = {Cocoa}}")
    report, _ = build(thesis, report='bibliography = "own.bib"')
    assert "Mensah (2012) shows" in report.text
    assert "It <em>pours</em>." in report.html


def test_a_damaged_memory_or_that_of_another_version_is_not_used(build, thesis, tmp_path):
    thesis.chapter("garch", "As @engle1982 shows, it rains.")
    first, asked = build(thesis)
    file = tmp_path / "memory"
    file.write_bytes(file.read_bytes().replace(b"it rains.", b"it snows."))
    for version in "12":
        report, again = build(thesis, version)
        assert (report.html, again) == (first.html, asked)


def test_what_one_folder_remembers_reaches_no_other_build(tmp_path):
    """Or `verify`, in the same process, would take a forged passage on trust."""
    forged = Memory(tmp_path / "memory")
    forged.keep({"A true sentence.": [{"t": "Para", "c": [{"t": "Str", "c": "A false one."}]}]})
    forged.save()
    assert "false" in str(assemble.parse(["A true sentence."], Memory(tmp_path / "memory")))
    assert "false" not in str(assemble.parse(["A true sentence."]))
