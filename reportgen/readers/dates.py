"""A column of cells becomes dates. Whatever one cell leaves open is decided from the whole column."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.readers.date_counts import read_counts
from reportgen.readers.date_fields import ABSENT, Fields, calendar_dates
from reportgen.readers.date_patterns import DAY, MONTH, QUARTER, YEAR
from reportgen.readers.frequency import coverage, infer_frequency, period_starts
from reportgen.readers.kinds import DATE, NUMBER, kinds_of
from reportgen.readers.notices import quote

Place = Callable[[int], str]

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_OFFSET = re.compile(r"\s*(Z|[-+]\d\d:?\d\d)$")


@dataclass
class Dates:
    stamps: np.ndarray
    """Local times, NaT where a cell is not a date."""
    precision: np.ndarray
    """Above 0 wherever a cell has the form of a date, even of an impossible one."""
    offsets: np.ndarray | None = None
    notices: list[str] = field(default_factory=list)


def read_dates(texts: list[str], date_format: str | None, place: Place) -> Dates:
    kinds = kinds_of(texts[:: max(1, len(texts) // 200)])
    if date_format is None and (kinds == NUMBER).any() and not (kinds == DATE).any():
        if counted := read_counts(texts):
            stamps, precision, notice = counted
            return Dates(stamps, np.where(np.isnat(stamps), 0, precision), None, [notice])
        texts = _restore_zeros(texts)
    fields, notices = Fields(texts), list[str]()
    if date_format is not None:
        order = _apply_format(fields, texts, date_format, place)
    else:
        _settle_periods(fields, texts, place, notices)
        order = _settle_order(fields, texts, place, notices)
    days = fields.days(order)
    _unswap(fields, days, notices)
    stamps = days + fields.time_of_day()
    if fields.has("y").any() and not np.isnat(stamps).all():
        years = stamps[~np.isnat(stamps)].astype("M8[Y]")
        notices.append(f"Two-digit years were taken to run from {years.min()} to {years.max()}.")
    _refuse_hijri(fields, texts, place)
    return Dates(stamps, fields.precision, fields.offsets(), notices)


def _refuse_hijri(fields: Fields, texts: list[str], place: Place) -> None:
    """The Persian and Islamic calendars are now in their fifteenth century, and their months are not ours."""
    rows = fields.has("Y") & (fields.precision >= MONTH)
    if rows.sum() > 2 and ((fields["Y"][rows] > 1330) & (fields["Y"][rows] < 1470)).all():
        row = int(np.argmax(rows))
        raise InputError(
            f"{place(row)}: {quote(texts[row])} seems to be a date of the Persian or the Islamic calendar, "
            "which cannot be read. Add a column of Gregorian dates, and name it in date_column."
        )


def _restore_zeros(texts: list[str]) -> list[str]:
    """Undo what storing a label as a number does: 1990.0 for 1990, and 1871.1 for October among 1871.01."""
    texts = [text.replace(",", ".").removesuffix(".0") for text in texts]
    if any(re.fullmatch(r"\d{4}\.0\d", text) for text in texts[:50]):
        return [text + "0" if re.fullmatch(r"\d{4}\.1", text) else text for text in texts]
    return texts


def _settle_periods(fields: Fields, texts: list[str], place: Place, notices: list[str]) -> None:
    # Statistical offices number the annual average as a thirteenth month or a fifth quarter.
    for role, extra, precision in (("m", 13, MONTH), ("q", 5, QUARTER)):
        if fields.has(role).any():
            for row in np.flatnonzero((fields[role] == extra) & (fields.precision == precision)).tolist():
                if re.search("(?i)m13|q0?5", texts[row]):
                    fields.precision[row] = YEAR
    if (rows := fields.has("n")).any():
        parts, years, example = fields["n"][rows], fields["Y"][rows], texts[np.argmax(rows)]
        if len(set(years.tolist())) > 1 and (parts == (years + 1) % 100).all():
            fields.precision[rows] = YEAR
            notices.append(f"Labels such as {quote(example)} were dated by the first of their two years.")
        elif parts.max() <= 4 and (":" in example or (years.min() < years.max() and {2, 3} <= set(parts))):
            fields["q"][rows], fields.precision[rows] = parts, QUARTER
            notices.append(f"Labels such as {quote(example)} were read as quarters, since none passes 4.")
        else:
            fields["m"][rows] = parts
    rows = fields.has("y") & (fields.precision == MONTH)
    if rows.sum() > 2:
        months, numbers = fields["m"][rows], fields["y"][rows]
        same_month = np.diff(months) == 0
        if same_month.mean() > 0.5 and not same_month.all() and numbers.max() <= 31:
            row = int(np.argmax(rows))
            raise InputError(
                f"{place(row)}: {quote(texts[row])} and the dates after it seem to be days with no year. "
                "Save the file with its dates in full."
            )


def _in_order(days: np.ndarray) -> bool:
    steps = np.diff(days[~np.isnat(days)]).astype(np.int64)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _same_series(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether two readings differ in nothing that is kept, as with 01/07 of each year."""
    first, second = first[~np.isnat(first)], second[~np.isnat(second)]
    if np.array_equal(first, second):
        return True
    annual = all(coverage(days) and infer_frequency(days, DAY) == "annual" for days in (first, second))
    return annual and np.array_equal(period_starts(first, "annual"), period_starts(second, "annual"))


def _settle_order(fields: Fields, texts: list[str], place: Place, notices: list[str]) -> str:
    rows = fields.has("a")
    if not rows.any():
        return "dmy"
    row = int(np.argmax(rows & (fields["a"] != fields["b"])) or np.argmax(rows))
    example = texts[row]
    short = bool(fields.has("y")[rows].all())
    readings = {order: fields.days(order) for order in ("dmy", "mdy", "ymd")[: 2 + short]}
    failures = {order: int(np.isnat(days[rows]).sum()) for order, days in readings.items()}
    covered = {order: coverage(days) for order, days in readings.items()}
    # A mistyped date must not hand the column to an order that makes nonsense of all the others.
    best = max(covered[order] for order in readings if failures[order] == min(failures.values()))
    for order in readings:
        if 0 < failures[order] <= rows.sum() / 10 and covered[order] >= max(0.75, 2 * best):
            return order
    orders = [order for order in readings if failures[order] == min(failures.values())]
    if len(orders) == 1 or min(failures.values()) > 0:
        return max(orders, key=covered.__getitem__)
    if rows.sum() > 12:
        orders = [order for order in orders if _in_order(readings[order])] or orders
    best = max(covered[order] for order in orders)
    if best >= 0.75:
        orders = [order for order in orders if covered[order] > best / 2]
    if len(orders) > 1 and "-" not in example:
        orders = [order for order in orders if order != "ymd"]
    if "dmy" in orders and re.match(r"\d+\.", example) and (fields["a"][rows] == 1).all():
        orders = ["dmy"]  # Dates with points are hardly ever written month first.
    if all(_same_series(readings[orders[0]], readings[order]) for order in orders[1:]):
        if len(orders) == 1:
            notices.append(
                f"Dates such as {quote(example)} were read {_ORDER_NAMES[orders[0]]}, as their spacing shows."
            )
        return orders[0]
    mark = next((letter for letter in example if letter in "/.- "), "/")
    year = "%y" if short else "%Y"
    remedies = (
        f'date_format = "{mark.join(year if part == "y" else "%" + part for part in order)}" '
        f"for {_ORDER_NAMES[order]}"
        for order in orders
    )
    raise InputError(
        f"{place(row)}: the date {quote(example)} is ambiguous, and neither the other dates nor their "
        f"spacing show the order of day and month. Set {' or '.join(remedies)}."
    )


def _unswap(fields: Fields, days: np.ndarray, notices: list[str]) -> None:
    """Mend a column in which a spreadsheet of the other convention converted only the dates that it could."""
    converted = fields.has("d") & ~np.isnat(days)
    if (
        not (fields.has("a").any() and converted.any())
        or fields["d"][converted].max() > 12
        or _in_order(days)
    ):
        return
    swapped = np.where(converted, calendar_dates(fields["Y"], fields["d"], fields["m"]), days)
    if _in_order(swapped):
        days[:] = swapped
        notices.append(
            "A spreadsheet had exchanged day and month in the dates up to the 12th of each month; "
            "they were changed back, which puts every row in order."
        )


def matches_format(texts: list[str], date_format: str) -> pd.DatetimeIndex:
    """The local times of the cells that have this strptime format, and NaT for the others."""
    if "%z" in date_format:
        texts, date_format = [_OFFSET.sub("", text) for text in texts], date_format.replace("%z", "").strip()
    if re.fullmatch("(%[dmyY]){3}", date_format):
        # Stored as numbers, such dates lose their leading zero.
        texts = [text.zfill(8 if "%Y" in date_format else 6) if text.isdigit() else text for text in texts]
    try:
        return pd.to_datetime(texts, format=date_format, errors="coerce").tz_localize(None)
    except (ValueError, re.error) as error:
        raise InputError(f"date_format {quote(date_format)} cannot be used: {error}") from None


def _apply_format(fields: Fields, texts: list[str], date_format: str, place: Place) -> str:
    """Overwrite the fields from the user's format, and return its order of day, month and year."""
    order = "".join(re.findall("%([dmy])", date_format.replace("%Y", "%y").replace("%M", "")))
    spare = fields.has("a") & (order in _ORDER_NAMES)
    # Cells that differ from the format only in their time or their punctuation need just its order.
    todo = np.flatnonzero(~spare) if order in ("dmy", "mdy") else np.arange(len(texts))
    parsed = matches_format([texts[row] for row in todo], date_format)
    rows, parsed = todo[parsed.notna()], parsed[parsed.notna()]
    if not len(rows) and not spare.any():
        raise InputError(
            f"{place(0)}: {quote(texts[0])} does not match date_format {quote(date_format)}, nor does any "
            "other date. Correct the format, or remove it to have the dates recognised."
        )
    kept = spare | (fields.has("d") & fields.has("Y") & (order in ("dmy", "mdy")))
    kept[rows] = False
    for role, values in fields.parts.items():
        if role not in ("O", "P", "sign"):
            values[~kept] = ABSENT
    short = "%y" in date_format
    fields["y" if short else "Y"][rows] = parsed.year % 100 if short else parsed.year
    parts = (parsed.month, parsed.day, parsed.hour, parsed.minute, parsed.second, parsed.microsecond)
    for role, values in zip("mdHMSf", parts, strict=True):
        fields[role][rows] = values
    daily, monthly = re.search("%[djUWV]", date_format), re.search("%[mbB]", date_format)
    fields.precision[rows] = DAY if daily else MONTH if monthly else YEAR
    return order if order in _ORDER_NAMES else "dmy"
