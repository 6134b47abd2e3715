"""Lines of data that are separated differently from the rest, as when some were added by hand."""

import re
from collections import Counter
from itertools import accumulate, pairwise

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.grid import Grid
from reportgen.readers.kinds import DATE, EMPTY, MISSING, NUMBER, WORDS, kinds_of
from reportgen.readers.notices import Notices, count, quote

_OTHER_SEPARATORS = (r"\t| {2,}", r"\s+", ";", r"\|", ",", r"[\s;|]+")
_MOST_WORDS_IN_A_DATE = 5


def _kinds(cells: list[str]) -> list[int]:
    return [NUMBER if kind == MISSING else kind for kind in kinds_of(cells).tolist()]


def _split_like(line: str, model: list[str]) -> list[str] | None:
    """The fields of a line, if some separator makes them as many as the model's and of the same kinds."""
    splits = [[field.strip(' "') for field in re.split(mark, line)] for mark in _OTHER_SEPARATORS]
    words, sizes = line.split(), [len(cell.split()) for cell in model]
    if len(words) == sum(sizes):
        splits.append([" ".join(words[a:b]) for a, b in pairwise([0, *accumulate(sizes)])])
    wanted = _kinds(model)
    for fields in splits:
        fields = list(filter(None, fields))
        if len(fields) == len(model) and _kinds(fields) == wanted:
            return fields
    return None


def split_stray_rows(grid: Grid, notices: Notices) -> None:
    """Split, in place, each line that has too few fields where another separator gives it the usual ones."""
    if grid.widths is None or grid.width < 2:
        return
    short = np.flatnonzero(grid.widths < np.median(grid.widths))
    short = short[(kinds_of(grid.cells[short]) == WORDS).any(axis=1)]
    if not len(short):
        return
    sample = grid.sample()
    forms = [tuple(row) for row in kinds_of(sample.cells).tolist()]
    usual = Counter(form for form in forms if NUMBER in form).most_common(1)
    if not usual:
        return
    row = forms.index(usual[0][0])
    places = np.flatnonzero(np.array(forms[row]) != EMPTY)
    model, mended = sample.cells[row, places].tolist(), []
    for row in short.tolist():
        line = "\t".join(grid.cells[row].tolist()).strip()
        if line[:1] != "#" and re.search("[0-9]", line) and (fields := _split_like(line, model)):
            grid.cells[row] = ""
            grid.cells[row, places], grid.widths[row] = fields, max(np.median(grid.widths), places[-1] + 1)
            mended.append(row)
    if mended:
        notices.add(
            f"{count(len(mended), 'row')} with other separators than the rest, the first on "
            f"{grid.place(mended[0])}, {'was' if len(mended) == 1 else 'were'} read like the others."
        )


def _holds_observation(cells: list[str], labels: int) -> bool:
    """Whether the text is a date and a number, among no more than `labels` other words."""
    words = re.findall(r"[^\s;|,\"]+", " ".join(cells))[:40]
    kinds = _kinds(words)
    for start in range(min(len(words), labels + 1)):
        for stop in range(min(len(words), start + _MOST_WORDS_IN_A_DATE), start, -1):
            date = " ".join(words[start:stop])
            if _kinds([date]) == [DATE] or re.fullmatch(r"(19|20)\d\d([01]\d([0-3]\d)?)?", date):
                rest = kinds[stop:]
                if any(re.search("[0-9]", w) for w, k in zip(words[stop:], rest, strict=True) if k == NUMBER):
                    return (start == 0 and rest[0] == NUMBER) or start + rest.count(WORDS) <= labels
                return False
    return False


def refuse_observations(notes: Grid, body: Grid) -> None:
    """Rows that are about to be left out as notes must not be observations that were split wrongly."""
    if not len(notes):
        return
    sample = body.sample().cells
    kinds = kinds_of(sample)
    worded = (kinds == WORDS).mean(axis=0) > 0.5
    labels = len(" ".join(sample[len(sample) // 2, worded].tolist()).split())
    # Cells that are like the rest of their columns belong to another series, set beside this one.
    own = kinds_of(notes.cells)
    like = sum((own == kind) & ((kinds == kind).mean(axis=0) > 0.2) for kind in (DATE, NUMBER, WORDS))
    notes = notes.take(np.flatnonzero(((own > MISSING) & (like == 0)).any(axis=1)))
    for row, cells in enumerate(notes.cells[:2000].tolist()):
        if not cells[0].startswith("#") and _holds_observation(cells, labels):
            raise InputError(
                f"{notes.place(row)}: {quote(' '.join(filter(None, cells)))} holds a date and a number, but "
                "not in the columns of the other rows. Separate its fields as theirs are or, if it is a "
                "note, delete it."
            )
