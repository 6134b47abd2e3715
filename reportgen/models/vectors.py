"""Loops over vectors, for kernels. Each compiles once, and runs as vector instructions."""

import numpy as np

from reportgen.models.elementary import FUSED, INNER, VECTOR
from reportgen.models.jit import kernel


@kernel(**VECTOR, **INNER)
def dot(x: np.ndarray, y: np.ndarray) -> float:
    """The inner product over the length of `x`; `y` may be longer."""
    result = 0.0
    for t in range(len(x)):
        result += x[t] * y[t]
    return result


@kernel(**VECTOR, **INNER)
def total(x: np.ndarray) -> float:
    result = 0.0
    for t in range(len(x)):
        result += x[t]
    return result


@kernel(**FUSED, **INNER)
def add_multiple(target: np.ndarray, factor: float, x: np.ndarray) -> None:
    """target += factor * x, over the length of `target`."""
    for t in range(len(target)):
        target[t] += factor * x[t]


@kernel(**FUSED, **INNER)
def set_multiple(target: np.ndarray, factor: float, x: np.ndarray) -> None:
    """target = factor * x, over the length of `target`."""
    for t in range(len(target)):
        target[t] = factor * x[t]


@kernel(**INNER)
def fill(target: np.ndarray, value: float) -> None:
    for t in range(len(target)):
        target[t] = value


@kernel()
def all_finite(x: np.ndarray) -> bool:
    """Called from Python, where it takes a tenth of the time that numpy does on a short vector."""
    return dot(x, x) < np.inf


@kernel()
def cross_products(rows: np.ndarray) -> np.ndarray:
    """rows rows', a stretch at a time that fits the processor's cache. On a few rows BLAS is much slower."""
    product = np.empty((len(rows), len(rows)))
    fill(product.reshape(product.size), 0.0)
    for first in range(0, rows.shape[1], 384):
        for i in range(len(rows)):
            for j in range(i + 1):
                product[i, j] += dot(rows[i, first : first + 384], rows[j, first:])
                product[j, i] = product[i, j]
    return product
