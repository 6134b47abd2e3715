"""The jitted correlation recursion, its likelihood and its scores.

With n = min(z, 0), and from Q[0] = S and z[0] = 0,

    Q[t] = S + a (z[t-1] z[t-1]' - S) + g (n[t-1] n[t-1]' - N) + b (Q[t-1] - S).

So Q[t] - S = a U[t] + g V[t], where U and V sum the two kinds of news with weights that decay at the rate b.
"""

import math

import numpy as np

from reportgen.models.densities import sum_of_logs
from reportgen.models.elementary import FUSED, INNER
from reportgen.models.jit import kernel


@kernel(**FUSED, **INNER)
def _invert(matrix: np.ndarray) -> float:
    """Inverts in place by Gauss-Jordan steps. Returns the determinant, or 0 if not positive definite."""
    k, determinant = len(matrix), 1.0
    for p in range(k):
        pivot = matrix[p, p]
        if not pivot > 1e-12:
            return 0.0
        determinant *= pivot
        matrix[p, p], inverse = 1.0, 1 / pivot
        for j in range(k):
            matrix[p, j] *= inverse
        for i in range(k):
            if i != p:
                factor, matrix[i, p] = matrix[i, p], 0.0
                for j in range(k):
                    matrix[i, j] -= factor * matrix[p, j]
    return determinant


@kernel(**FUSED)
def likelihood(
    z: np.ndarray, targets: np.ndarray, a: float, b: float, g: float, tail: float, scores: np.ndarray,
    distances: np.ndarray, kept: np.ndarray, by_z: np.ndarray,
) -> float:  # fmt: skip
    """The sum of -log|R[t]| / 2, where R[t] is Q[t] scaled to a correlation matrix.

    `z` has a row a date, `targets` holds S and N, and `tail` is 1 / nu, or 0 for normal errors. `distances`
    receives z' R^-1 z, from which the rest of the density follows. The first three rows of `scores` receive
    each date's derivatives of the whole log density by a, b and g. Unless they are empty, kept[0] receives
    R[t], kept[1] the derivatives by Q[t], and `by_z` those by z[t] at a given Q[t].
    """
    n, k = z.shape
    store, vectors, determinants = np.zeros((4, k, k)), np.zeros((4, k)), np.empty(n)
    by_a, by_b, by_g, q = store[0], store[1], store[2], store[3]
    last, root, u, v = vectors[0], vectors[1], vectors[2], vectors[3]
    for t in range(n):
        scale = 1.0
        for i in range(k):
            for j in range(i + 1):
                by_b[i, j] = a * by_a[i, j] + g * by_g[i, j] + b * by_b[i, j]
                by_a[i, j] = last[i] * last[j] - targets[0, i, j] + b * by_a[i, j]
                by_g[i, j] = min(last[i], 0.0) * min(last[j], 0.0) - targets[1, i, j] + b * by_g[i, j]
                q[i, j] = q[j, i] = targets[0, i, j] + a * by_a[i, j] + g * by_g[i, j]
            root[i] = math.sqrt(q[i, i])
            u[i] = root[i] * z[t, i]
            scale *= q[i, i]
        for i in range(k if len(by_z) else 0):
            for j in range(k):
                kept[0, t, i, j] = q[i, j] / (root[i] * root[j])
        determinants[t], distance = _invert(q) / scale, 0.0
        for i in range(k):
            total = 0.0
            for j in range(k):
                total += q[i, j] * u[j]
            v[i], last[i] = total, z[t, i]
            distance += total * u[i]
        distances[t], weight = distance, (1 + k * tail) / (1 + tail * (distance - 2))
        score_a = score_b = score_g = 0.0
        for i in range(k):
            for j in range(i + 1):
                # By an element below the diagonal and its mirror image together.
                slope = weight * v[i] * v[j] - q[i, j]
                if i == j:
                    slope = 0.5 * (slope + (1 - weight * v[i] * u[i]) / (root[i] * root[i]))
                score_a += slope * by_a[i, j]
                score_b += slope * by_b[i, j]
                score_g += slope * by_g[i, j]
                if len(by_z):
                    kept[1, t, i, j] = kept[1, t, j, i] = slope if i == j else slope / 2
            if len(by_z):
                by_z[t, i] = -weight * v[i] * root[i]
        scores[0, t], scores[1, t], scores[2, t] = score_a, score_b, score_g
    return -0.5 * sum_of_logs(determinants)
