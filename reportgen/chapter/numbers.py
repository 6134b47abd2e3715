"""Numbers as a journal prints them, in tables and in sentences."""

import math
from collections.abc import Iterable

from reportgen.passages import COMMON, passages

ABSENT = "–"

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_common = passages(COMMON)


def fixed(value: float | None, decimals: int = 2) -> str:
    """A set number of decimals, with thousands separators and a true minus sign."""
    if value is None or math.isnan(value):
        return ABSENT
    return f"{value:z,.{decimals}f}".replace("-", "−").replace("inf", "∞")


def number(value: float | None, digits: int = 3) -> str:
    """At least `digits` significant digits, as a power of ten where the value is very large or small."""
    if value is None or not math.isfinite(value) or value == 0:
        return fixed(value, 0)
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -5 < int(exponent) < 9:
        return fixed(value, max(digits - 1 - int(exponent), 0))
    return f"{mantissa.replace('-', '−')}\u00a0×\u00a010{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def common_decimals(values: Iterable[float], digits: int = 4) -> int | None:
    """Decimals that suit a whole column, or None if its values are too unlike or extreme to share any."""
    sizes = sorted(abs(value) for value in values if math.isfinite(value) and value)
    if not sizes:
        return 0
    middle, largest = sizes[len(sizes) // 2], sizes[-1]
    if not 1e-4 <= middle < 1e9 or largest > 1e3 * middle:
        return None
    return max(digits - 1 - math.floor(math.log10(math.sqrt(middle * largest))), 0)


def integer(value: float | None) -> str:
    return fixed(value, 0)


def percent(share: float | None, decimals: int = 1) -> str:
    """A share of 1 as a percentage: 0.106 is "10.6%"."""
    return ABSENT if share is None or math.isnan(share) else f"{fixed(100 * share, decimals)}%"


def p_value(p: float | None) -> str:
    """Three decimals, or "<0.001"; more where rounding would carry it over a level of significance."""
    if p is None or math.isnan(p):
        return ABSENT
    if p < 0.001:
        return "<0.001"
    decimals = next((d for d in range(3, 8) if stars(round(p, d)) == stars(p)), 8)
    return fixed(p, decimals)


def p_text(p: float) -> str:
    """A p-value for a sentence, in Markdown: "*p* = 0.034" or "*p* < 0.001"."""
    return "*p*\u00a0<\u00a00.001" if p < 0.001 else f"*p*\u00a0=\u00a0{p_value(p)}"


def stars(p: float | None) -> str:
    return "" if p is None else "*" * sum(bool(p < level) for level in (0.10, 0.05, 0.01))


def tex_number(value: float, digits: int = 4) -> str:
    """A number for use inside maths."""
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -5 < int(exponent) < 6:
        return f"{value:z.{max(digits - 1 - int(exponent), 0)}f}"
    return rf"{mantissa} \times 10^{{{int(exponent)}}}"


def count(n: int, noun: str = "", plural: str | None = None) -> str:
    """A count for a sentence: "no lags", "one lag", "three lags", "1,204 lags"."""
    word = _common.small_counts[n] if 0 <= n < len(_common.small_counts) else integer(n)
    return f"{word} {noun if n == 1 else plural or noun + _common.joining['plural']}" if noun else word
