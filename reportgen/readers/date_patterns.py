"""What the shape of a cell says about the date in it: a role for each of its digits.

Y year        y two-digit year    m month    d day     a, b  day and month in an order yet unknown
q quarter     n month or quarter  h half     w week    Z     the later year of "1990-1991"
H hour        M minute            S second   f fraction of a second
O, P  hours and minutes of a time-zone offset          X, F  day and fraction of a spreadsheet serial
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from reportgen.readers.vocabulary import DATE_FILLERS, QUARTER_MARKS, ROMAN, WEEKDAYS, fold, month_number

# Precisions, from coarse to fine.
YEAR, HALF, QUARTER, MONTH, DAY = range(1, 6)

_ZONE = (
    r"(?:\s*(?:z|utc?|gmt|[a-z]{1,3}[sde]t|[ecmp]t|msk|uhr)\b)?"
    r"(?:\s*(?P<sign>[-+−])(?P<O>00?)(?::?(?P<P>00))?(?!0))?"
    r"(?:\s*\([a-z ]+\)|\s+[a-z]+/[a-z_]+|\s+[a-z]{3,4}$)?"
)
_MERIDIEM = r"[ -]?(?P<meridiem>[ap])\.? ?m\b\.?"
_CLOCKS = [
    re.compile(pattern + _ZONE)
    for pattern in (
        rf"(?:(?<=0)t|(?<=0000):|(?<![0:+]))(?P<H>00?)[:h](?P<M>00)(?::(?P<S>00)(?:[.,:](?P<f>0+))?)?(?!0)(?:{_MERIDIEM})?",
        r"(?<=0{8})[t _]?(?P<H>00)(?P<M>00)(?P<S>00)?(?!0)",
        r"(?:(?<=[-./]00[-./]00)|(?<=00[-./]0000))[t ](?P<H>00?)\.(?P<M>00)(?:\.(?P<S>00))?(?!0)",
        rf"(?<= )(?P<H>00?){_MERIDIEM}",
    )
]
_ASIDE = re.compile(r"\[[a-z0 ]*\]|\([a-z. ]*\)|\(0\)")
_RAISED = re.compile("[¹²³ºª]")
# A letter after a lone digit, as in "2021-03-1e", is more likely a slip than a footnote.
_SLIP = re.compile(r"[-./]0[a-z]\s*$")
_TOKEN = re.compile(r"0+|[^\W\d_]+")
_PUNCTUATION = re.compile(r"""[\w\s\-–−‐‑./:,'’"=*°]*""")

# A shape's signature has the length of each run of digits, M for a month's name, R for a Roman numeral,
# and q, m, d, w or h for a mark of the period. Beside it: the role of each run, and the precision.
_FORMS = [
    (re.compile(signature), roles.split(), precision)
    for signature, roles, precision in (
        ("4[12][12]|4m[12]d[12]", "Y m d", DAY),
        ("[12][12]4", "a b Y", DAY),
        ("[12][12]2", "a b y", DAY),
        ("[12][MR]4|M[12]4", "d Y", DAY),
        ("[12]m[12]4", "d m Y", DAY),
        ("4M[12]", "Y d", DAY),
        ("[12]M2|M[12]2", "d y", DAY),
        ("8", "YYYYmmdd", DAY),
        ("4w[12]", "Y w", DAY),
        ("w[12]4", "w Y", DAY),
        ("M4|4M", "Y", MONTH),
        ("M2|[12]M", "y", MONTH),
        ("4m[12]", "Y m", MONTH),
        ("m[12]4", "m Y", MONTH),
        ("6", "YYYYmm", MONTH),
        ("4[12]", "Y n", MONTH),
        ("[12]4", "n Y", MONTH),
        ("4R|R4", "Y", MONTH),
        ("4q[12]|41q", "Y q", QUARTER),
        ("q[12]4|1q4", "q Y", QUARTER),
        ("q12|1q2", "q y", QUARTER),
        ("2q1", "y q", QUARTER),
        ("4qR|4Rq|qR4|Rq4", "Y", QUARTER),
        ("4h[12]", "Y h", HALF),
        ("h14|1h4", "h Y", HALF),
        ("44", "Y Z", YEAR),
        ("4", "Y", YEAR),
    )
]
_MONTH_SUFFIXES = ("月", "月份", fold("월"))
_MARKS = {"m": "m", "d": "d", "w": "w", "h": "h", "s": "h"} | dict.fromkeys(QUARTER_MARKS, "q")


@dataclass(frozen=True)
class DatePattern:
    roles: str
    precision: int
    """0 for a time of day with no date."""
    named: tuple[str, int] | None = None
    """A role whose value is given by a word."""
    meridiem: str = ""
    offset_sign: int = 1


def _is_weekday(word: str) -> bool:
    return len(word) >= 2 and any(day.startswith(word) for day in WEEKDAYS)


def _take_clock(text: str, roles: list[str]) -> tuple[str, str, int]:
    """Give the digits of a time of day their roles. Returns the rest, a or p, and the offset's sign."""
    for clock in _CLOCKS:
        if match := clock.search(text):
            for role in "HMSfOP":
                if match.groupdict().get(role):
                    roles[slice(*match.span(role))] = role * len(match[role])
            rest = text[: match.start()] + " " * len(match[0]) + text[match.end() :]
            return rest, match.groupdict().get("meridiem") or "", -1 if match["sign"] in ("-", "−") else 1
    return text, "", 1


def _signature(tokens: list[str]) -> tuple[str, int] | None:
    """The signature, and the number that a month's name or a Roman numeral stands for."""
    months = [i for i, token in enumerate(tokens) if token[0] != "0" and month_number(token)]
    signature, value = "", 0
    for i, token in enumerate(tokens):
        if token[0] == "0":
            signature += str(min(len(token), 9))
        elif months and i == months[-1]:  # Of "mar. 3 mars", the first is a Tuesday.
            signature, value = signature + "M", month_number(token)
        elif token in _MARKS:
            signature += _MARKS[token]
        elif token in ROMAN and (token != "x" or i > 0):
            signature, value = signature + "R", ROMAN[token]
        elif token not in DATE_FILLERS and not _is_weekday(token):
            return None
    return signature, value


@lru_cache(maxsize=4096)
def date_pattern(shape: str) -> DatePattern | None:
    if "0" not in shape or len(shape) > 80:
        return None
    if serial := re.fullmatch(r"00000(?:[.,](0+))?", shape):
        return DatePattern("XXXXX" + "F" * len(serial[1] or ""), DAY)
    text = fold(_RAISED.sub("", shape))
    if text.count("0") != shape.count("0"):
        return None
    roles = ["-" if letter == "0" else "" for letter in text]
    rest, meridiem, sign = _take_clock(text, roles)
    timed = rest != text
    rest = _ASIDE.sub(lambda match: " " * len(match[0]), rest)
    if timed and not rest.strip():
        return DatePattern("".join(roles), 0, None, meridiem, sign)
    tokens = list(_TOKEN.finditer(rest))
    described = _signature([token[0] for token in tokens])
    if not described or not _PUNCTUATION.fullmatch(rest) or "0,0" in rest or _SLIP.search(rest):
        return None
    signature, value = described
    for form, runs, precision in _FORMS:
        if form.fullmatch(signature) and (precision == DAY or not timed):
            for token, role in zip((token for token in tokens if token[0][0] == "0"), runs, strict=True):
                roles[slice(*token.span())] = role * len(token[0]) if len(role) == 1 else role
            role = "q" if precision == QUARTER else "n" if "R" in signature and precision == MONTH else "m"
            return DatePattern("".join(roles), precision, (role, value) if value else None, meridiem, sign)
    return None


@lru_cache(maxsize=4096)
def part_of_year(text: str) -> tuple[str, int] | None:
    """("M", 3) for "March" or "M03", and ("Q", 2) for "Q2", "2nd quarter" or "Qtr II"."""
    tokens = (
        re.findall(r"[0-9]+|[^\W\d_]+", _ASIDE.sub("", fold(_RAISED.sub("", text))))
        if len(text) <= 30
        else []
    )
    if len(tokens) == 1 and month_number(tokens[0]):
        return "M", month_number(tokens[0])
    if len(tokens) == 2 and tokens[1] in _MONTH_SUFFIXES:
        tokens = ["m", tokens[0]]
    tokens = [token for token in tokens if token not in DATE_FILLERS]
    if len(tokens) != 2:
        return None
    for mark, digits in (tokens, tokens[::-1]):
        number = int(digits) if digits.isascii() and digits.isdigit() else ROMAN.get(digits, 0)
        if mark in QUARTER_MARKS and 1 <= number <= 4:
            return "Q", number
        if mark == "m" == tokens[0] and 1 <= number <= 12:
            return "M", number
    return None
