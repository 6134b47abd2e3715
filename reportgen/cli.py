"""The command line: argument parsing and printing. Commands import late, so `--help` is quick."""

import gc
import math
import os
import signal
import sys
import time
from pathlib import Path
from typing import Annotated, Any

import typer

from reportgen import __version__
from reportgen.errors import InputError, ReportgenError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _option(flag: str, metavar: str, text: str) -> object:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


Out = Annotated[Path | None, _option("--out", "DIR", "The output folder. Default: outputs/NAME.")]
Formats = Annotated[str | None, _option("--format", "LIST", "Of html,pdf,docx,tex. Default: html,pdf.")]
Only = Annotated[str | None, _option("--only", "KEY,KEY", "Only these chapters, and those that they need.")]
Jobs = Annotated[int | None, _option("--jobs", "N", "How many chapters, or studies, run at once.")]
Force = Annotated[bool, typer.Option("--force", help="Run every chapter again, whatever is cached.")]
Column = Annotated[str | None, _option("--column", "NAME", "The column of a data file.")]
Sheet = Annotated[str | None, _option("--sheet", "NAME", "The sheet of a workbook, or the title of a table.")]
Where = Annotated[list[str] | None, _option("--where", "KEY=VALUE", "Picks one of several stacked series.")]
DateColumn = Annotated[str | None, _option("--date-column", "NAME", "The column of dates.")]
DateFormat = Annotated[str | None, _option("--date-format", "FORMAT", "Such as %d/%m/%Y.")]
DecimalMark = Annotated[str | None, _option("--decimal", "MARK", "The decimal mark: . or ,")]
Duplicates = Annotated[str | None, _option("--duplicates", "RULE", "first, last or mean.")]
Missing = Annotated[list[str] | None, _option("--missing", "MARK", "A further mark for no value.")]
Encoding = Annotated[str | None, _option("--encoding", "NAME", "Such as cp1252.")]
StudyFile = Annotated[Path, typer.Argument(metavar="STUDY.toml", show_default=False)]
Key = Annotated[
    str, typer.Argument(metavar="KEY", help="A chapter's key, such as garch.", show_default=False)
]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"reportgen {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Writes the empirical study of a thesis on volatility from a price or inflation file.

    Exit status: 0 done, 1 a chapter failed or verify found a difference, 2 the input is wrong.
    """


@app.command()
def demo(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Such as oil, ghana or coffee.")] = "oil",
    out: Out = None,
    formats: Formats = None,
    only: Only = None,
    jobs: Jobs = None,
    force: Force = False,
) -> None:
    """Build a bundled example."""
    from reportgen.locations import examples
    from reportgen.spelling import suggestion

    if name not in examples():
        raise InputError(f"There is no example {name!r}. {suggestion(name, examples())}")
    build([examples()[name]], out, formats, only, jobs, force)


@app.command()
def build(
    sources: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE",
            help="A study file or a data file. Several, or a folder, make a batch.",
            show_default=False,
        ),
    ],
    out: Out = None,
    formats: Formats = None,
    only: Only = None,
    jobs: Jobs = None,
    force: Force = False,
    column: Column = None,
    each: Annotated[
        bool,
        typer.Option("--each", help="Run one study over every column, or over the files named after it."),
    ] = False,
    scheduler: Annotated[str | None, _option("--scheduler", "ADDRESS", "Build on this Dask cluster.")] = None,
    sheet: Sheet = None,
    where: Where = None,
    date_column: DateColumn = None,
    date_format: DateFormat = None,
    decimal: DecimalMark = None,
    duplicates: Duplicates = None,
    missing: Missing = None,
    encoding: Encoding = None,
) -> None:
    """Build the report of a study file or a data file."""
    from reportgen import pipeline
    from reportgen.pipeline import terminal

    reading = _reading(sheet, where, date_column, date_format, decimal, duplicates, missing, encoding)
    several = each or len(sources) > 1 or sources[0].is_dir()
    with terminal.Display() as progress:
        if several:
            batch = pipeline.build_many(
                sources, out, each=each, formats=formats, only=only, jobs=jobs, force=force, column=column,
                reading=reading, scheduler=scheduler, progress=progress,
            )  # fmt: skip
        else:
            result = pipeline.build(
                sources[0], out, formats=formats, only=only, jobs=jobs, force=force, column=column,
                reading=reading, scheduler=scheduler, progress=progress,
            )  # fmt: skip
    if several:
        terminal.show_batch(batch)
        raise typer.Exit(batch.exit_status)
    terminal.show_build(result)


def _pairs(where: list[str] | None) -> dict[str, str] | None:
    for pair in where or ():
        if "=" not in pair:
            raise InputError(f"--where takes KEY=VALUE, as in --where Country=Brazil, not {pair!r}.")
    pairs = dict(pair.split("=", 1) for pair in where or ())
    if len(pairs) < len(where or ()):
        raise InputError("--where names the same column twice. Give one value for each.")
    return pairs or None


def _reading(sheet: str | None, where: list[str] | None, *others: object) -> dict[str, Any]:
    """The options of `read_series` that were given."""
    names = ("sheet", "where", "date_column", "date_format", "decimal", "duplicates", "missing", "encoding")
    given = zip(names, (sheet, _pairs(where), *others), strict=True)
    return {name: value for name, value in given if value not in (None, [])}


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(metavar="DATAFILE", show_default=False)],
    column: Column = None,
    sheet: Sheet = None,
    where: Where = None,
    date_column: DateColumn = None,
    date_format: DateFormat = None,
    decimal: DecimalMark = None,
    duplicates: Duplicates = None,
    missing: Missing = None,
    encoding: Encoding = None,
) -> None:
    """Show what is understood of a data file."""
    from reportgen.pipeline.terminal import show
    from reportgen.readers import inspect_file

    reading = _reading(sheet, where, date_column, date_format, decimal, duplicates, missing, encoding)
    show(inspect_file(file, column, **reading))


@app.command()
def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", show_default=False)],
    data: Annotated[Path, _option("--data", "DATAFILE", "The file with the series. It is copied to DIR.")],
    column: Column = None,
    sheet: Sheet = None,
    where: Where = None,
    date_column: DateColumn = None,
    date_format: DateFormat = None,
    decimal: DecimalMark = None,
    duplicates: Duplicates = None,
    missing: Missing = None,
    encoding: Encoding = None,
) -> None:
    """Write a commented study.toml, ready to build."""
    from reportgen.pipeline.terminal import command, show
    from reportgen.study.starter import start_study

    reading = _reading(sheet, where, date_column, date_format, decimal, duplicates, missing, encoding)
    path = start_study(folder, data, column=column, **reading)
    show(f"Wrote {path}. Edit it, then run: {command('build', path)}")


@app.command()
def adapt(
    study: StudyFile,
    key: Key,
    blank: Annotated[bool, typer.Option("--new", help="Start a chapter of your own under this key.")] = False,
    text: Annotated[bool, typer.Option("--text", help="Copy only the text.")] = False,
) -> None:
    """Copy a chapter's notebook and text to chapters/ beside the study, for editing."""
    from reportgen.pipeline import adapting
    from reportgen.pipeline.terminal import command, show

    path = adapting.adapt(study, key, new=blank, text_only=text)
    words = path.with_name(f"{key}.md.j2")
    beside = f" Its sentences are in {words}." if words != path and words.exists() else ""
    show(f"Wrote {path}.{beside} Edit in JupyterLab, then run: {command('build', study)}")


@app.command()
def verify(
    folder: Annotated[Path, typer.Argument(metavar="OUTDIR", help="Or its zip archive.", show_default=False)],
    trust: Annotated[
        bool, typer.Option("--trust", help="Run the chapters and templates that it holds.")
    ] = False,
    tolerance: Annotated[
        float | None, _option("--tolerance", "X", "A relative tolerance of your own.")
    ] = None,
    jobs: Jobs = None,
    full: Annotated[bool, typer.Option("--all", help="List every difference, not a summary.")] = False,
) -> None:
    """Rerun a finished study, and compare its numbers and its reports."""
    from reportgen import pipeline
    from reportgen.pipeline.terminal import Display, show

    with Display() as progress:
        found = pipeline.verify(folder, trust=trust, tolerance=tolerance, jobs=jobs, progress=progress)
    show(found.text(full=full))
    raise typer.Exit(0 if found.passed else 1)


@app.command()
def doctor() -> None:
    """Try pandoc, Typst, a kernel and the cache, and name the cure for any failure."""
    from reportgen.pipeline.doctor import describe_computer, examine

    print(describe_computer(), end="\n\n", flush=True)
    passed = True
    for check in examine():
        print(check, flush=True)
        passed &= check.passed
    raise typer.Exit(0 if passed else 1)


@app.command(hidden=True)
def workspace(study: StudyFile, key: Key, series: int = 1) -> None:
    """Print the path of a workspace for running one chapter by hand."""
    from reportgen.pipeline import Progress, adapting

    print(adapting.open_workspace(study, key, series=series, progress=Progress()))


def _end_on_signals() -> None:
    """Ctrl-C and SIGTERM unwind the build. A quick repeat is let pass: it would cut the clearing-up short."""
    last = -math.inf

    def end(number: int, _: object) -> None:
        nonlocal last
        if time.monotonic() - last > 2:
            last = time.monotonic()
            sys.exit(128 + number)

    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, end)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # this process does no linear algebra
    gc.set_threshold(100_000)  # imports make many objects and next to no garbage
    _end_on_signals()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="reportgen")
    except (ReportgenError, OSError) as error:
        from reportgen.pipeline.terminal import show

        show(f"Error: {error}", file=sys.stderr)
        sys.exit(getattr(error, "exit_status", 1))
    finally:
        gc.freeze()  # spares the interpreter a last pass over everything imported
