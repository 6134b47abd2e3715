"""The frequency of a series, from the spacing of its dates, and the holes in it."""

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.date_patterns import HALF, MONTH, QUARTER, YEAR
from reportgen.readers.notices import count, listing

DAY = np.timedelta64(1, "D")
MONTHS_IN = {"monthly": 1, "quarterly": 3, "annual": 12}
PERIOD_NOUNS = {"monthly": "month", "quarterly": "quarter", "annual": "year"}

# The shortest and longest usual step in days, and the average one. A weekend with a holiday is four days.
_STEPS = {
    "daily": (1, 4, 7 / 5),
    "weekly": (5, 10, 7.0),
    "monthly": (26, 35, 365.25 / 12),
    "quarterly": (85, 97, 365.25 / 4),
    "annual": (355, 376, 365.25),
}
# A gap longer than this many days is more than holidays explain.
_LONG_BREAK = {"intraday": 10, "daily": 10, "weekly": 11}


def distinct(stamps: np.ndarray) -> np.ndarray:
    """Sorted, without repeats. Quicker than np.unique on dates that are nearly in order."""
    ordered = np.sort(stamps, kind="stable")
    return ordered[np.r_[True, ordered[1:] != ordered[:-1]]] if len(ordered) else ordered


def _usual_step(stamps: np.ndarray) -> float:
    """The lower median, in days: gaps only ever lengthen a step."""
    return float(np.quantile(np.diff(stamps) / DAY, 0.5, method="lower"))


def _by_step(days: np.ndarray) -> str | None:
    step = _usual_step(days)
    return next((name for name, (low, high, _) in _STEPS.items() if low <= step <= high), None)


def coverage(stamps: np.ndarray) -> float:
    """The share of the periods in their span that these dates fill; 0 if they have no frequency."""
    days = distinct(stamps[~np.isnat(stamps)].astype("M8[D]"))
    frequency = _by_step(days) if len(days) > 1 else None
    if frequency is None:
        return 0.0
    return min(1.0, (len(days) - 1) * _STEPS[frequency][2] / float((days[-1] - days[0]) / DAY))


def infer_frequency(stamps: np.ndarray, precision: int) -> str:
    moments = distinct(stamps)
    days = distinct(moments.astype("M8[D]"))
    if len(moments) >= 1.25 * len(days):
        return "intraday"
    labelled = {YEAR: "annual", QUARTER: "quarterly", MONTH: "monthly"}.get(precision)
    if len(days) == 1:
        return labelled or "daily"
    frequency = _by_step(days)
    if frequency is None and precision != HALF and len(days) < 6:
        # So few dates may be mostly gaps.
        frequency = labelled
    if frequency is None:
        raise InputError(
            f"the dates are usually {_usual_step(days):.0f} days apart, which is not daily, weekly, monthly, "
            "quarterly or annual. Set date_format if they were misread. Otherwise put the oldest row "
            'first, and set date_column = "none" to number the observations in the order of the file.'
        )
    return frequency


def period_starts(stamps: np.ndarray, frequency: str) -> np.ndarray:
    if frequency == "intraday":
        return stamps
    if frequency not in MONTHS_IN:
        return stamps.astype("M8[D]").astype("M8[us]")
    months = stamps.astype("M8[M]").astype(np.int64)
    return (months - months % MONTHS_IN[frequency]).astype("M8[M]").astype("M8[us]")


def label(stamp: np.datetime64, frequency: str) -> str:
    text = str(stamp.astype("M8[s]")).replace("T", " ")
    if frequency == "quarterly":
        return f"{text[:4]} Q{(int(text[5:7]) + 2) // 3}"
    return text[: {"intraday": 19, "monthly": 7, "annual": 4}.get(frequency, 10)]


def find_gaps(stamps: np.ndarray, frequency: str) -> np.ndarray:
    """The first days of the periods missing inside a monthly or slower series."""
    if frequency not in MONTHS_IN:
        return stamps[:0]
    months = stamps.astype("M8[M]")
    return np.setdiff1d(np.arange(months[0], months[-1], MONTHS_IN[frequency]), months).astype("M8[D]")


def describe_holes(stamps: np.ndarray, frequency: str) -> list[str]:
    if frequency in MONTHS_IN:
        gaps = [label(gap, frequency) for gap in find_gaps(stamps, frequency)]
        if not gaps:
            return []
        return [f"The series has no value for {count(len(gaps), PERIOD_NOUNS[frequency])}: {listing(gaps)}."]
    steps = np.diff(stamps) / DAY
    breaks = int((steps > _LONG_BREAK[frequency]).sum())
    if not breaks:
        return []
    longest = int(np.argmax(steps))
    start, end = (label(stamp, "daily") for stamp in stamps[longest : longest + 2])
    return [
        f"The series has {count(breaks, 'gap')} of more than {_LONG_BREAK[frequency]} days"
        f"{',' if breaks == 1 else '; the longest is'} from {start} to {end}."
    ]


def rows_step_by_months(stamps: np.ndarray) -> bool:
    """Whether, in the order of the file, most rows are a month apart."""
    steps = np.abs(np.diff(stamps) / DAY)
    return len(steps) > 12 and bool(np.mean((steps >= 28) & (steps <= 31)) > 0.7)


def describe_repetition(stamps: np.ndarray, values: np.ndarray, frequency: str) -> list[str]:
    """Notice a slower series that was copied onto each day."""
    changes = np.flatnonzero(np.diff(values))
    if frequency != "daily" or len(changes) < 12:
        return []
    for unit, noun in (("M", "month"), ("W", "week")):
        # NumPy's weeks begin on Thursdays; the shift makes them begin on Sundays.
        periods = (stamps + 4 * DAY * (unit == "W")).astype(f"M8[{unit}]")
        if (periods[changes] != periods[changes + 1]).all():
            return [
                f"The values change only from one {noun} to the next, so this may be a {noun}ly series "
                f"repeated on daily rows. If the file has a column of {noun}s, name it as date_column."
            ]
    return []
