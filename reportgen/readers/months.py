"""Month names in any language of the Unicode CLDR, rewritten in English.

The language is decided from a whole column or row, because one word can name two months: "listopad" is
November in Czech and October in Croatian.
"""

import bisect
import contextlib
import json
import os
import pickle
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from reportgen.locations import user_cache
from reportgen.readers import vocabulary
from reportgen.readers.date_patterns import DAY, date_pattern, part_of_year
from reportgen.readers.grid import Grid
from reportgen.readers.kinds import DATE, NUMBER, WORDS, kinds_of
from reportgen.readers.options import Options
from reportgen.readers.vocabulary import MONTH_NAMES, fold, month_number

# Beside the months 1 to 12, a name may be that of a weekday, or the word before a month's number.
_WEEKDAY, _NUMBERED = 0, 13
_ENGLISH = ("", *(name[:3].title() for name in MONTH_NAMES), "M")
_WORD = re.compile(r"""[^\s\d!-@\[-`{-~–−‐‑’،]+""")
_TEXT = re.compile(r"\D+")
_ZEROS = str.maketrans("123456789", "0" * 9)
_LONGEST_CELL = 50
_NEVER = (
    vocabulary.SUMMARY_WORDS | vocabulary.DATE_FILLERS | vocabulary.QUARTER_MARKS | vocabulary.ROMAN.keys()
)


def _key(text: str) -> str:
    return fold("".join(_WORD.findall(text)))


def _from_babel() -> dict[str, dict[str, int]]:
    from babel import localedata

    found: dict[tuple[str, str], set[int]] = defaultdict(set)
    for locale in localedata.locale_identifiers():
        # Babel's own loader would keep every locale in memory, some 170 MB.
        data = pickle.loads(Path(localedata.resolve_locale_filename(locale)).read_bytes())
        language = locale.partition("_")[0]
        for field in ("months", "days") if locale != "root" else ():
            for widths in data.get(field, {}).values():
                for number, name in (*widths.get("wide", {}).items(), *widths.get("abbreviated", {}).items()):
                    if field == "days":
                        found[_key(name), language].add(_WEEKDAY)
                    elif not re.search(r"\d", name):
                        # Where ä cannot be typed, it is written ae.
                        for spelling in (name, name.replace("ä", "ae")):
                            found[_key(spelling), language].add(number)
                    elif re.fullmatch(r"\D{3,}\d+", name):
                        found[_key(name), language].add(_NUMBERED)
    names: dict[str, dict[str, int]] = defaultdict(dict)
    for (name, language), numbers in sorted(found.items()):
        if len(name) > 1 and len(numbers - {_WEEKDAY}) <= 1:
            names[name][language] = max(numbers)
    return dict(names)


@cache
def _names() -> dict[str, dict[str, int]]:
    """What each name means in each language, in alphabetical order. Kept on disk: Babel takes a second."""
    import babel

    path = user_cache() / f"month-names-{babel.__version__}.json"
    with contextlib.suppress(OSError, ValueError):
        return json.loads(path.read_bytes())
    names = _from_babel()
    with contextlib.suppress(OSError):
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps(names), encoding="utf-8")
        draft.replace(path)
    return names


@cache
def _alphabetical() -> list[str]:
    return list(_names())


def is_month_name(word: str) -> bool:
    """Whether this is a month's name, or its usual abbreviation, in some language."""
    return any(_names().get(_key(word), {}).values())


@lru_cache(maxsize=4096)
def _meanings(key: str) -> dict[str, int]:
    """What a name, or the first three letters or more of one, means in each language that has it."""
    if key in _NEVER:
        return {}
    found: dict[str, set[int]] = defaultdict(set)
    if len(key) >= 3 and not month_number(key):
        names = _alphabetical()
        for name in names[bisect.bisect_left(names, key) : bisect.bisect_left(names, key + "\U0010ffff")]:
            for language, number in _names()[name].items():
                found[language].add(number)
    shortened = {language: max(each) for language, each in found.items() if len(each - {_WEEKDAY}) <= 1}
    return shortened | _names().get(key, {})


def _variant(key: str, language: str) -> int | None:
    """The month of a name without its vowels ("Mrz"), or with one letter changed ("Nopember")."""

    def fits(name: str) -> bool:
        if len(key) == len(name) >= 7:
            return sum(a != b for a, b in zip(key, name, strict=True)) == 1
        return bool(re.fullmatch("[a-z][^aeiouy]{2}", key) and re.match(".*".join(key), name))

    numbers = {each[language] for name, each in _names().items() if each.get(language) and fits(name)}
    return numbers.pop() if len(numbers) == 1 and key not in _NEVER else None


def _phrases(text: str) -> Iterator[tuple[str, slice]]:
    """Each word with its place. Words that are one name together, as "ม.ค." is, count as one."""
    words = list(_WORD.finditer(text))
    while words:
        size = next((n for n in (3, 2) if _key("".join(word[0] for word in words[:n])) in _names()), 1)
        taken, words = words[:size], words[size:]
        place = slice(taken[0].start(), taken[-1].end())
        yield _key(text[place]), place


def _glossary(cells: list[str]) -> dict[str, int]:
    """The meaning of the words, in the language that explains most of them."""
    texts = {text for cell in cells for text in _TEXT.findall(cell)}
    keys = {key for text in texts for key, _ in _phrases(text)}
    known: dict[str, dict[str, int]] = defaultdict(dict)
    for key in keys:
        for language, number in _meanings(key).items():
            known[language][key] = number
    english = {key for key in keys if month_number(key)}

    def merit(language: str) -> tuple[int, int]:
        return len(known[language]), sum(language in _names().get(key, ()) for key in known[language])

    most = max(map(merit, known), default=None)
    best = [language for language in known if merit(language) == most]
    if not best or len(english - known[best[0]].keys()) > len(known[best[0]]):
        return {}
    glossary = {}
    for key in keys:
        numbers = {known[each].get(key) for each in best} - {None}
        if not numbers and key not in english:
            numbers = {_variant(key, each) for each in best} - {None}
        if len(numbers) == 1 and (agreed := numbers.pop()) is not None:
            glossary[key] = agreed
    return glossary


def _translate(cells: list[str], glossary: dict[str, int]) -> list[str]:
    """A cell is changed only if that makes it a date or a month."""

    @cache
    def english(text: str) -> str:
        for key, place in reversed(list(_phrases(text))):
            if key in glossary:
                text = text[: place.start] + _ENGLISH[glossary[key]] + text[place.stop :]
        return text

    new = [_TEXT.sub(lambda match: english(match[0]), cell) for cell in cells]
    return [
        changed if kind == DATE or part_of_year(changed) else cell
        for cell, changed, kind in zip(cells, new, kinds_of(new), strict=True)
    ]


def is_foreign_date(cell: str) -> bool:
    """Whether the cell would be a date if a month's name in it were in English."""
    return len(cell) <= _LONGEST_CELL and _is_foreign_shape(cell.translate(_ZEROS))


@lru_cache(maxsize=4096)
def _is_foreign_shape(shape: str) -> bool:
    for match in _TEXT.finditer(shape):
        before, after = _WORD.sub("", shape[: match.start()]), _WORD.sub("", shape[match.end() :])
        if (
            _WORD.search(match[0])
            and not re.search("[\t;|]", match[0])
            and (date_pattern(f"{before} jan {after}") or date_pattern(f"{before} m{after}"))
            and any(any(_meanings(key).values()) for key, _ in _phrases(match[0]))
        ):
            return True
    return False


def _glossary_of_months(cells: list[str], *, headed: bool) -> dict[str, int]:
    """The glossary for these cells if they are months or dates, and none if they are other labels."""
    cells = [cell for cell in cells if len(cell) <= _LONGEST_CELL]
    kinds = kinds_of(cells).tolist()
    worded = {c for c, kind in zip(cells, kinds, strict=True) if kind == WORDS and not part_of_year(c)}
    if not worded or not (headed or len(set(cells)) >= 3 or any(map(is_foreign_date, worded))):
        return {}
    labels = sorted({cell for cell, kind in zip(cells, kinds, strict=True) if kind in (WORDS, DATE)})
    glossary = _glossary(labels)
    english = _translate(labels, glossary)
    patterns = [date_pattern(cell.translate(_ZEROS)) for cell in english]
    parts = [part_of_year(cell) for cell in english]
    if sum(bool(pattern or part) for pattern, part in zip(patterns, parts, strict=True)) < 0.6 * len(labels):
        return {}
    months = {each.named for each in patterns if each} | set(parts)
    full = any(each and (each.precision == DAY or "Y" in each.roles) for each in patterns)
    return glossary if headed or full or len(months - {None}) >= 3 else {}


def months_in_english(grid: Grid, options: Options) -> Grid:
    """The grid with foreign month names in English, down its columns or across its first rows."""
    sample = grid.sample()
    kinds = kinds_of(sample.cells)
    data = (kinds == NUMBER).any(axis=1)
    places: list[tuple[tuple[int | slice, int | slice], list[str], bool]] = []
    for position in np.flatnonzero((kinds[data] == WORDS).any(axis=0)).tolist():
        top = sample.cells[:20, position].tolist()
        headed = not vocabulary.MONTH_HEADINGS.isdisjoint(map(vocabulary.squeeze, top))
        places.append(((slice(None), position), sample.cells[data, position].tolist(), headed))
    if not ((kinds[data] == DATE).sum(axis=0) > data.sum() / 2).any():
        for row in np.flatnonzero((kinds[:30] == WORDS).sum(axis=1) >= 2).tolist():
            cells = grid.cells[row, 1:400].tolist()
            if (kinds[row] == WORDS).sum() >= 3 or any(map(is_foreign_date, cells)):
                places.append(((row, slice(None)), cells, False))
    asked = {fold(name) for name in options.names}
    for place, cells, headed in places:
        # A month that an option names is a label, and must stay as the user wrote it.
        if (glossary := _glossary_of_months(cells, headed=headed)) and asked.isdisjoint(
            fold(cell) for cell in cells if _key(cell) in glossary
        ):
            grid = replace(grid, cells=grid.cells.copy())
            grid.cells[place] = _translate(grid.cells[place].tolist(), glossary)
    return grid
