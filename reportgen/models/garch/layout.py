"""The optimiser's coordinates for a model: their names and box, and the way to the kernel's parameters."""

from functools import lru_cache

import numpy as np

from reportgen.models.garch.spec import GarchSpec

MOST_DEGREES_OF_FREEDOM = 1e6
"""So many that a t cannot fit visibly worse than the normal, its limit."""
HIGHEST_MA = 0.9999


def _lags(order: int, seasonal: int, period: int) -> np.ndarray:
    """Of the product of an ordinary and a seasonal polynomial."""
    lags = [i + period * j for j in range(seasonal + 1) for i in range(order + 1)]
    return np.array(lags[1:], dtype=np.int64)


class Layout:
    """The coordinates are: mu and the mean's regressors; ar, ma, sar, sma; the in-mean coefficient; those of
    the family; the variance's regressors; and the distribution's, with 1 / nu for a t."""

    def __init__(self, spec: GarchSpec, mean_x: tuple[str, ...], variance_x: tuple[str, ...]) -> None:
        (ar, ma), (sar, sma, period), errors = spec.arma, spec.seasonal, spec.errors
        self._family = family = spec.variance
        free, counts = (-np.inf, np.inf), {"ar": ar, "ma": ma, "sar": sar, "sma": sma}
        mean_names = ["mu"] * spec.constant + [f"mean:{name}" for name in mean_x]
        mean_names += [f"{stem}{i + 1}" for stem, count in counts.items() for i in range(count)]
        mean_names += ["in_mean"] * bool(spec.in_mean)
        self.names = (
            *mean_names,
            *family.names,
            *(f"variance:{name}" for name in variance_x),
            *errors.parameters,
        )
        self.inverted = errors.power_tails
        shape_box = list(zip(errors.lower, errors.upper, strict=True))
        if self.inverted:
            shape_box[0] = (1 / MOST_DEGREES_OF_FREEDOM, 1 / errors.lower[0])
        lone = {"ma1": ma == 1, "sma1": sma == 1}  # one coefficient alone is invertible in a box
        parts = [
            [(-HIGHEST_MA, HIGHEST_MA) if lone.get(name) else free for name in mean_names],
            family.bounds(spec.constraints != "none"),
            [free] * len(variance_x),
            shape_box,
        ]
        ends = np.cumsum([0, *map(len, parts)]).tolist()
        self.mean, self.own, self.drivers, self.shape = map(slice, ends, ends[1:])
        self.lower, self.upper = np.array([bound for part in parts for bound in part]).T
        if spec.least_delta:
            self.lower[self.own.stop - 1] = spec.least_delta
        self.ar_lags, self.ma_lags = _lags(ar, sar, period), _lags(ma, sma, period)
        sizes = [1 + len(mean_x), len(self.ar_lags), len(self.ma_lags), bool(spec.in_mean)]
        sizes += [1 + len(variance_x), *family.orders, family.free_power, len(shape_box)]
        self.cuts = np.cumsum(sizes, dtype=np.int64)

        unit = np.eye(len(self.lower))
        rows = [0 * unit[0]] * (not spec.constant) + list(unit[: spec.constant + len(mean_x)])
        self._products: list[tuple[int, int, int, float]] = []
        for stem, sign in (("ar", -1.0), ("ma", 1.0)):
            ordinary = [mean_names.index(f"{stem}{i + 1}") for i in range(counts[stem])]
            rows += list(unit[ordinary])
            for seasonal in (mean_names.index(f"s{stem}{j + 1}") for j in range(counts[f"s{stem}"])):
                rows.append(unit[seasonal])
                for each in ordinary:
                    self._products.append((len(rows), each, seasonal, sign))
                    rows.append(0 * unit[0])
        rows += [unit[self.mean.stop - 1]] * bool(spec.in_mean)
        count = 1 + sum(family.orders) + family.free_power
        own = family.coefficients(unit[self.own]) if family.linear else np.zeros((count, len(unit)))
        self._own_rows = len(rows) + np.array([0, *range(1 + len(variance_x), count + len(variance_x))])
        self._matrix = np.array([*rows, own[0], *unit[self.drivers], *own[1:], *unit[self.shape]])
        self._probes = 1e-30j * np.eye(self.own.stop - self.own.start)

    def theta(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The parameters of the kernel, and their derivatives by the coordinates."""
        theta, linear = self._matrix.dot(x), self._family.linear
        chain = self._matrix if linear and not self._products else self._matrix.copy()
        for row, i, j, sign in self._products:
            theta[row], chain[row, i], chain[row, j] = sign * x[i] * x[j], sign * x[j], sign * x[i]
        if not linear:
            moved = self._family.coefficients(x[self.own, None] + self._probes)
            theta[self._own_rows], chain[self._own_rows, self.own] = moved[:, 0].real, moved.imag * 1e30
        return theta, chain


layout_of = lru_cache(maxsize=1024)(Layout)
