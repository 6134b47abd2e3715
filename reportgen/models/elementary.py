"""log, exp, the inverse root and digamma for kernels.

A call to the C library keeps a loop from vectorising. These are plain arithmetic, good to about 1e-15.
"""

import math
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from reportgen.models.jit import kernel

VECTOR = {"fastmath": {"contract", "reassoc", "nsz"}}
"""Options for a kernel whose sums may be reordered. NaN and infinity keep their meaning."""
FUSED = {"fastmath": {"contract"}}
"""Options for a kernel that may fuse a product with a sum, but keeps the order of its operations."""
INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
"""Options for a kernel that only other kernels call: it compiles sooner without an entry from Python."""

_LOG_2_HIGH, _LOG_2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD


@intrinsic
def _bits(context: Any, value: Any) -> Any:
    return types.int64(types.float64), lambda _, builder, __, args: builder.bitcast(args[0], ir.IntType(64))


@intrinsic
def _from_bits(context: Any, value: Any) -> Any:
    return types.float64(types.int64), lambda _, builder, __, args: builder.bitcast(args[0], ir.DoubleType())


@kernel(forceinline=True)
def split(x: float) -> tuple[float, int]:
    """m and k in x = 2^k m, with m within a factor of sqrt(2) of 1. For positive, finite x."""
    k = (_bits(x) - _ROOT_HALF_BITS) >> 52  # type: ignore[call-arg]
    return _from_bits(_bits(x) - (k << 52)), k


@kernel(fastmath={"contract"}, forceinline=True)
def log(x: float) -> float:
    """For positive, finite x: with x = 2^k m and s = (m - 1) / (m + 1), log m = 2 atanh(s)."""
    m, k = split(x)
    s = (m - 1) / (m + 1)
    u = s * s
    v = u * u
    even = 2 + v * (2 / 5 + v * (2 / 9 + v * (2 / 13 + v * (2 / 17))))
    odd = 2 / 3 + v * (2 / 7 + v * (2 / 11 + v * (2 / 15 + v * (2 / 19))))
    return k * (_LOG_2_HIGH + _LOG_2_LOW) + s * (even + u * odd)


@kernel(fastmath={"contract"}, forceinline=True)
def log1p(x: float) -> float:
    """log(1 + x) for finite x above -1. The second term restores what rounding 1 + x loses."""
    u = 1 + x
    return log(u) + (x - (u - 1)) * (1 / u)


@kernel(fastmath={"contract"}, forceinline=True)
def bounded_exp(x: float) -> float:
    """For x within 700 of zero: 2^k times the series of the remainder."""
    # Adding 1.5 * 2^52 leaves the nearest integer in the low bits.
    shifted = x * 1.4426950408889634 + 6755399441055744.0
    k = shifted - 6755399441055744.0
    r = x - k * _LOG_2_HIGH - k * _LOG_2_LOW
    r2 = r * r
    r4 = r2 * r2
    low = (1 + r) + r2 * (1 / 2 + r * (1 / 6))
    middle = (1 / 24 + r * (1 / 120)) + r2 * (1 / 720 + r * (1 / 5040))
    high = (1 / 40320 + r * (1 / 362880)) + r2 * (1 / 3628800 + r * (1 / 39916800)) + r4 * (1 / 479001600)
    return (low + r4 * middle + r4 * r4 * high) * _from_bits((_bits(shifted) + 1023) << 52)  # type: ignore[call-arg]


@kernel(fastmath={"contract"}, forceinline=True)
def exp(x: float) -> float:
    """With x cut to within 700 of zero."""
    return bounded_exp(700.0 if x > 700 else -700.0 if x < -700 else x)


@kernel(fastmath={"contract"}, forceinline=True)
def inverse_root(x: float) -> float:
    """1 / sqrt(x) for positive, finite x. Halving the exponent is within 4%, and Newton steps do the rest."""
    y: float = _from_bits(0x5FE6EB50C7B537A9 - (_bits(x) >> 1))  # type: ignore[call-arg]
    half = 0.5 * x
    y *= 1.5 - half * y * y
    y *= 1.5 - half * y * y
    y *= 1.5 - half * y * y
    return y + y * (0.5 - half * y * y)


@kernel()
def digamma(x: float) -> float:
    """For positive x: the recurrence up to 12, then the asymptotic series."""
    total = 0.0
    while x < 12:
        total -= 1 / x
        x += 1
    u = 1 / (x * x)
    return (
        total + math.log(x) - 0.5 / x - u * (1 / 12 - u * (1 / 120 - u * (1 / 252 - u * (1 / 240 - u / 132))))
    )
