"""`inputs/`: a copy of all that a study reads, which builds by itself wherever it is taken."""

import os
import shutil
from pathlib import Path

from reportgen import render
from reportgen.errors import InputError
from reportgen.pipeline.digests import digest_file, files_under
from reportgen.study import Study, load_study

STUDY_FILE = "study.toml"
CHAPTERS = "chapters"


def own_chapters(study: Study) -> Path | None:
    """Where the student's notebooks would be. A bare data file has none."""
    return study.folder / CHAPTERS if study.path else None


def named_files(study: Study) -> list[Path]:
    """Every file and folder that the study names, with the images in the student's Markdown."""
    return list(dict.fromkeys(map(_plain, [*study.files(), *render.report_files(study)])))


def _plain(path: Path) -> Path:
    """The path without `..`, which after a link does not lead where it seems to."""
    plain = Path(os.path.normpath(path))
    return plain if plain.resolve() == path.resolve() else path.resolve()


def _places(study: Study) -> dict[Path, Path]:
    """Files keep their place beside the study. Others go under `external/`, a folder for each origin."""
    roots = {_plain(study.folder): Path()}
    places = {}
    for path in sorted(named_files(study), key=lambda path: (len(path.parts), path)):
        root = next((root for root in roots if path.is_relative_to(root)), path.parent)
        roots.setdefault(root, Path("external", str(len(roots))))
        place = roots[root] / path.relative_to(root)
        # A hidden file would be lost from a copy or an archive of the folder.
        places[path] = Path(*(f"_{part}" if part.startswith(".") else part for part in place.parts))
    return places


def copy_inputs(study: Study, target: Path, *, verbatim: bool) -> dict[str, str]:
    """Fill `target`, and return the hash of each file in it.

    With `verbatim`, the study file keeps its comments and layout unless a path in it has to change.
    """
    places = _places(study)
    copies = dict(places)
    if (chapters := own_chapters(study)) and any(
        [*chapters.glob("[!.]*.ipynb"), *chapters.glob("[!.]*.md.j2")]
    ):
        copies[chapters] = Path(CHAPTERS)
    for source, place in copies.items():
        for name, file in (files_under(source) if source.is_dir() else {"": source}).items():
            if not (file.is_file() and os.access(file, os.R_OK)):
                raise InputError(f"{file} cannot be read. Check that it exists and that you may open it.")
            (target / place / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target / place / name)
    copy = target / STUDY_FILE
    if verbatim and study.path:
        shutil.copyfile(study.path, copy)
        expected = [target.absolute() / places[_plain(path)] for path in study.files()]
        verbatim = load_study(copy).files() == expected
    if not (verbatim and study.path):
        copy.write_bytes(study.relocated(lambda path: places[_plain(path)]).to_toml().encode())
    return {name: str(digest_file(path)) for name, path in files_under(target).items()}
