"""What kind of quantity a series is, judged by its name, its unit and its estimation sample.

A word in the name counts only if the values bear it out: a "total return" that is never negative is no
series of returns.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from reportgen.stats.jumps import stray_zeros

Kind = Literal["price", "exchange_rate", "index", "rate", "inflation", "return", "dummy"]
Reason = Literal[
    "stated", "transform", "name", "file", "unit", "two_values", "both_signs", "not_positive",
    "absolute_changes", "proportional_changes", "positive",
]  # fmt: skip

PROPORTIONAL: tuple[Kind, ...] = ("price", "exchange_rate", "index")
"""The kinds whose changes matter in proportion to their level, so that they are studied in logarithms."""
NEVER_DIFFERENCED: tuple[Kind, ...] = ("return", "dummy")

_CODES = (
    "usd|eur|gbp|jpy|chf|cad|aud|nzd|cny|inr|brl|mxn|zar|try|rub|krw|sek|nok|dkk|pln|huf|czk|idr|myr|php|thb|"
    "sgd|hkd|ngn|ghs|kes|egp|pkr|bdt|lkr|vnd|ars|clp|etb|tzs|ugx|isk|bgn|ron|dem"
)
_CURRENCIES = r"(?:us )?(?:dollar|euro|pound sterling|yen)s?|us\$"
_PERCENT = r"%|\bper ?cent(?:age)?\b|\bbasis points?\b|\bbps\b"
# In order of precedence: "consumer price inflation" is inflation, and "consumer price index" an index.
_WORDS: tuple[tuple[Kind, str], ...] = (
    ("inflation", r"infla(?:tion|ção|cao|ci[oó]n|zione|si|cja|tie)(?! adjusted)|enflasyon"),
    ("return", r"(?:log ?)?(?:returns?|ret)|retornos?|rendements?|getiri"),
    (
        "exchange_rate",
        rf"exchange rates?|forex|fx|c[aâ]mbio|taux de change|wechselkurs|dex[a-z]{{4}}|"
        rf"(?:{_CODES}) ?(?:/|to)? ?(?:{_CODES})|per (?:{_CURRENCIES})",
    ),
    (
        "rate",
        r"(?<!open )interest|(?<!crop )yields?|spreads?|t ?bills?|fed(?:eral)? ?funds|"
        r"(?:unemployment|bill|policy|repo|bank|discount|deposit|lending|mortgage|overnight|growth) rates?|"
        r"unrate|[a-z]{1,4}ibor|sofr|sonia|selic|d?gs\d\d?|tb\dms|(?:[a-z]{2})?\d\d? ?(?:y|yr)|"
        r"juros|zins\w*|faiz",
    ),
    (
        "price",
        r"(?:stock|share|equity)(?: market| price)? index|s ?&? ?p ?500|nasdaq|dow jones|nikkei|ftse|dax|"
        r"i?bovespa|nifty|sensex|hang seng|stoxx|msci|total return",
    ),
    (
        "index",
        r"index|indice|índice|cpi\w*|ppi|hicp|ipca|deflator|(?:consumer|producer) prices?|vix|gdp\w*|m[0-3]",
    ),
    ("price", r"prices?|pre[cç]o|precio|prix|preis|fiyat|harga"),
    ("index", r"production|output|supply|consumption|income|sales|exports?|imports?|volume|(?:un)?employ\w+"),
    ("price", r"shares?|stock|futures|spot|oil|brent|wti|gold|silver|copper|coffee|cocoa|sugar|bitcoin"),
    ("exchange_rate", rf"{_CODES}|eurofx\w*|shilling|rupee|rupiah|cedi|naira|peso|lira|rand|ringgit|birr"),
    ("inflation", r"cpi\w*|hicp|ipca|consumer prices?"),
)
_PATTERNS = tuple((kind, re.compile(rf"(?<!\w)(?:{words})(?!\w)", re.I)) for kind, words in _WORDS)
_QUOTE = re.compile(r"(adj\w* )?close(/last)?|last|price|open|high|low|settle\w*|último|şimdi", re.I)
_MONEY_UNIT = re.compile(rf"(?:[$€£¥]|cents?|dollars?|euros?|\b(?:{_CODES})\b)(?!.*(illion|\bbn|\bmn))", re.I)
_FAST = ("intraday", "daily", "weekly", "undated")


@dataclass(frozen=True)
class Inferred:
    kind: Kind
    reason: Reason
    clue: str = ""
    """The user's own words that told, where the reason is the name, the file or the unit."""


def infer_kind(
    values: NDArray[np.float64],
    labels: Sequence[str],
    *,
    file: str = "",
    unit: str | None = None,
    frequency: str = "daily",
    logged: bool = False,
) -> Inferred:
    """The kind of a series, and the reason for thinking so.

    `values` are the estimation sample. `labels` are what the series is called, the most telling first,
    and `file` is the stem of its file. `logged` says that the study asks for percentage changes of it.
    """
    if set(np.unique(values)) <= {-1.0, 0.0, 1.0}:
        return Inferred("dummy", "two_values")
    values = values[~stray_zeros(values)]
    *labels, file = (re.sub(r"[_-]+", " ", label).strip() for label in (*labels, file))
    quoted = next(filter(_QUOTE.fullmatch, labels), "")
    labels = [label for label in labels if not _QUOTE.fullmatch(label)]
    positive, swings = bool(values.min() > 0), _swings_about_zero(values)
    percent = re.search(_PERCENT, unit or " ".join(labels[:1]), re.I)
    possible: set[Kind] = set()
    if percent or not unit or not positive:
        possible |= {"rate"}
        possible |= set() if _climbs(values) else {"inflation"}
        possible |= {"return"} if values.min() < 0 and _autocorrelation(values) < 0.6 else set()
    if not percent and np.mean(values > 0) > 0.9:
        possible |= set(PROPORTIONAL) if positive else {"price"}  # oil and power have had negative prices
    for label in (*labels, file):
        for kind, pattern in _PATTERNS:
            if kind in possible and (found := pattern.search(label)):
                return Inferred(kind, "name" if label in labels else "file", found[0])
    if swings:
        return Inferred("return", "both_signs")
    if percent:
        return Inferred("rate", "unit" if unit else "name", unit or percent[0])
    if unit and re.search(rf"per (?:{_CURRENCIES})", unit, re.I):
        return Inferred("exchange_rate", "unit", unit)
    if unit and _MONEY_UNIT.match(re.sub(r"^US ?", "", unit)):
        return Inferred("price", "unit", unit)
    if not positive:
        return Inferred("rate", "not_positive")
    low, high = level_elasticity(values)
    # A share grows more turbulent as it falls, so a column headed like a quote needs the clearer evidence.
    if not (unit or logged) and np.median(values) < 30 and low > -1 and high < (0.5 if quoted else 0.85):
        return Inferred("rate", "absolute_changes")
    if quoted:
        return Inferred("price", "name", quoted)
    kind = "price" if frequency in _FAST else "index"
    return Inferred(kind, "proportional_changes" if low > 0.5 else "transform" if logged else "positive")


def price_or_rate(values: NDArray[np.float64], name: str, unit: str | None, logged: bool) -> Inferred:
    """The rule of release 0.1: a price, unless the series is not positive or is plainly called a rate."""
    if logged:
        return Inferred("price", "transform")
    if values.min() <= 0:
        return Inferred("rate", "not_positive")
    if unit and re.search(r"%|per ?cent|basis points?", unit, re.I):
        return Inferred("rate", "unit", unit)
    words = r"%|\b(inflation|interest|yields?|spread|t-?bill|fed ?funds|(unemployment|bill|policy) rate)\b"
    if not unit and (found := re.search(words, name.replace("_", " "), re.I)):
        return Inferred("rate", "name", found[0])
    return Inferred("price", "positive")


def level_elasticity(values: NDArray[np.float64]) -> tuple[float, float]:
    """A rough 95% interval for g in |change| = c level^g (Chan, Karolyi, Longstaff and Sanders, 1992).

    It is 1 where changes are in proportion to the level and 0 where they do not depend on it. The regression
    is over long blocks, so that clustered volatility does not pass for precision. A level that moves by less
    than a factor of three says nothing.
    """
    blocks = np.array_split(np.arange(len(values) - 1), min(max(len(values) // 20, 6), 24))
    sizes = np.abs(np.diff(values))
    points = np.log([(values[b].mean(), sizes[b].mean()) for b in blocks if sizes[b].any()]).reshape(-1, 2)
    if len(points) < 6 or np.ptp(points[:, 0]) < np.log(3):
        return -np.inf, np.inf
    x, y = (points - points.mean(axis=0)).T
    slope = x @ y / (x @ x)
    margin = 2 * np.sqrt(np.sum((y - slope * x) ** 2) / (len(x) - 2) / (x @ x))
    return float(slope - margin), float(slope + margin)


def _autocorrelation(values: NDArray[np.float64]) -> float:
    """The first autocorrelation of the ranks, which an outlier cannot hide."""
    ranks = np.searchsorted(np.sort(values), values).astype(float)
    ranks -= ranks.mean()
    return float(ranks[1:] @ ranks[:-1] / max(ranks @ ranks, 1))


def _swings_about_zero(values: NDArray[np.float64]) -> bool:
    """Whether the values change sign about as freely as returns do."""
    return bool(0.3 < np.mean(values[values != 0] < 0) < 0.7) and abs(_autocorrelation(values)) < 0.3


def _climbs(values: NDArray[np.float64]) -> bool:
    """Whether the values rise as steadily as a price index does, and a rate of inflation does not."""
    changes = np.diff(values)
    return bool(values.min() > 0 and changes.sum() > 0.6 * np.abs(changes).sum())
