"""Jitted log densities of unit-variance errors, with their derivatives.

Each takes the standardised errors z, fills `slope` with d log f / dz and the rows of `by_shape` with the
derivatives by its shape parameters, observation by observation, and returns the sum of log f(z).
"""

import math

import numpy as np

from reportgen.models.elementary import VECTOR, digamma, exp, log, log1p, split
from reportgen.models.jit import kernel

NORMAL, T, GED, SKEWT = range(4)


@kernel(**VECTOR)
def _normal(z: np.ndarray, slope: np.ndarray) -> float:
    total = 0.0
    for t in range(len(z)):
        total += z[t] * z[t]
        slope[t] = -z[t]
    return -0.5 * (total + len(z) * math.log(2 * math.pi))


@kernel()
def t_constant(nu: float) -> tuple[float, float]:
    """The log of the t density at zero, and its derivative."""
    if nu > 100:
        # Stirling's series, because the difference of two log-gammas loses its digits as nu grows.
        r = 1 / nu
        w = r * r
        value = -0.5 * (math.log(2 * math.pi) + math.log1p(-2 * r)) - r * (1 / 4 - w * (1 / 24 - w / 20))
        return value, w * (1 / 4 - w * (1 / 8 - w / 4)) - r / (nu - 2)
    value = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - 0.5 * math.log(math.pi * (nu - 2))
    return value, 0.5 * (digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / (nu - 2))


@kernel(**VECTOR)
def _student(z: np.ndarray, nu: float, slope: np.ndarray, by_nu: np.ndarray) -> float:
    constant, constant_by_nu = t_constant(nu)
    spread, total = 1 / (nu - 2), 0.0
    for t in range(len(z)):
        excess = z[t] * z[t] * spread
        pull, logged = (nu + 1) * spread * z[t] * (1 / (1 + excess)), log1p(excess)
        total += logged
        slope[t] = -pull
        by_nu[t] = constant_by_nu + 0.5 * (pull * z[t] * spread - logged)
    return len(z) * constant - 0.5 * (nu + 1) * total


@kernel(**VECTOR)
def _generalised(z: np.ndarray, nu: float, slope: np.ndarray, by_nu: np.ndarray) -> float:
    """f = nu exp(-|z / s|^nu) / (2 s Gamma(1 / nu)), with s^2 = Gamma(1 / nu) / Gamma(3 / nu)."""
    log_scale = 0.5 * (math.lgamma(1 / nu) - math.lgamma(3 / nu))
    scale_by_nu = (3 * digamma(3 / nu) - digamma(1 / nu)) / (2 * nu * nu)
    constant_by_nu = 1 / nu + digamma(1 / nu) / (nu * nu) - scale_by_nu
    total = 0.0
    for t in range(len(z)):
        square = z[t] * z[t] + 1e-200
        logged = 0.5 * log(square) - log_scale
        power = exp(nu * logged)
        total += power
        slope[t] = -nu * power * z[t] / square
        by_nu[t] = constant_by_nu - power * (logged - nu * scale_by_nu)
    return len(z) * (math.log(nu / 2) - math.lgamma(1 / nu) - log_scale) - total


@kernel(**VECTOR)
def _skewed(
    z: np.ndarray, nu: float, skew: float, slope: np.ndarray, by_nu: np.ndarray, by_skew: np.ndarray
) -> float:
    """Hansen (1994), equations 10 to 13."""
    constant, constant_by_nu = t_constant(nu)
    a_by_skew = 4 * math.exp(constant) * (nu - 2) / (nu - 1)
    a = skew * a_by_skew
    a_by_nu = a * (constant_by_nu + 1 / (nu - 2) - 1 / (nu - 1))
    b = math.sqrt(1 + 3 * skew * skew - a * a)
    b_by_nu, b_by_skew = -a * a_by_nu / b, (3 * skew - a * a_by_skew) / b
    spread, total = 1 / (nu - 2), 0.0
    for t in range(len(z)):
        side = 1.0 if b * z[t] + a >= 0 else -1.0
        narrowing = 1 / (1 + side * skew)
        x = (b * z[t] + a) * narrowing
        excess = x * x * spread
        pull, logged = (nu + 1) * spread * x * (1 / (1 + excess)), log1p(excess)
        total += logged
        slope[t] = -pull * b * narrowing
        tail = 0.5 * (pull * x * spread - logged)
        by_nu[t] = constant_by_nu + b_by_nu / b + tail - pull * narrowing * (b_by_nu * z[t] + a_by_nu)
        by_skew[t] = b_by_skew / b - pull * narrowing * (b_by_skew * z[t] + a_by_skew - side * x)
    return len(z) * (constant + math.log(b)) - 0.5 * (nu + 1) * total


@kernel()
def log_density(
    kind: int, shape: np.ndarray, z: np.ndarray, slope: np.ndarray, by_shape: np.ndarray
) -> float:
    """The sum of log f(z) for the distribution numbered `kind`. `by_shape` has a row for each of `shape`.

    With e = sqrt(h) z, an observation's log-likelihood is log f(z) - log(h) / 2. Its derivative by e is
    slope / sqrt(h), and by log h it is -(1 + z slope) / 2.
    """
    if kind == T:
        return _student(z, shape[0], slope, by_shape[0])
    if kind == GED:
        return _generalised(z, shape[0], slope, by_shape[0])
    if kind == SKEWT:
        return _skewed(z, shape[0], shape[1], slope, by_shape[0], by_shape[1])
    return _normal(z, slope)


@kernel(**VECTOR)
def sum_of_logs(values: np.ndarray) -> float:
    """The sum of the logarithms, or NaN if a value is not positive and finite."""
    total, bad = 0.0, 0
    for first in range(0, len(values), 1000):  # so many factors between 1/2 and 2 cannot overflow
        part, product, twos = values[first : first + 1000], 1.0, 0
        for t in range(len(part)):
            factor, exponent = split(part[t])
            product *= factor
            twos += exponent
            bad += not (part[t] > 1e-280) & (part[t] < 1e280)
        total += math.log(product) + twos * math.log(2)
    return np.nan if bad else total
