"""Summaries and convergence checks of Markov chains.

Draws are a DataFrame with a column for each quantity and the index levels (chain, draw). The tests
compare R-hat and the effective sizes with those of arviz-stats, which takes a second to import.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import fdtri, ndtri

QUANTILES = (0.025, 0.25, 0.5, 0.75, 0.975)
# The advice of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
R_HAT_LIMIT, EFFECTIVE_DRAWS_WANTED = 1.01, 400


def _stacked(draws: pd.DataFrame, *, chains: int = 1) -> np.ndarray:
    """An array of quantity by chain by draw."""
    if draws.index.nlevels != 2:
        raise ValueError("Draws need an index with two levels, chain and draw.")
    groups = [group.to_numpy(dtype=float) for _, group in draws.groupby(level=0)]
    if len(groups) < chains:
        raise ValueError(f"This check needs at least {chains} chains, but has {len(groups)}.")
    if len({len(group) for group in groups}) > 1 or len(groups[0]) < 4:
        raise ValueError("Chains must be equally long, with at least 4 draws each.")
    stacked = np.stack(groups).transpose(2, 0, 1)
    if not np.isfinite(stacked).all():
        raise ValueError("Draws must be finite.")
    # These statistics do not depend on the unit, but tests for a constant chain do.
    return stacked / np.maximum(np.abs(stacked).max(axis=(1, 2), keepdims=True), 1e-300)


def _halves(chains: np.ndarray) -> np.ndarray:
    """Each chain cut in two, so that a drift within it shows as a difference between chains."""
    half = chains.shape[1] // 2
    return np.vstack([chains[:, :half], chains[:, -half:]])


def _normal_scores(chains: np.ndarray) -> np.ndarray:
    """The normal quantile of each draw's rank among all. Tied draws share their mean rank."""
    _, group, counts = np.unique(chains, return_inverse=True, return_counts=True)
    ranks = np.cumsum(counts) - (counts - 1) / 2
    return ndtri((ranks - 3 / 8) / (chains.size + 1 / 4))[group].reshape(chains.shape)


def _effective(chains: np.ndarray) -> float:
    """Vehtari and others (2021), equations 10 to 13, with the initial monotone sequence of Geyer (1992)."""
    n, means = chains.shape[1], chains.mean(axis=1)
    if np.ptp(chains) < 1e-15:
        return float(chains.size)
    spectrum = np.fft.rfft(chains - means[:, None], 2 * n)
    covariances = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=0))[:n] / n
    rho = 1 - (covariances[0] * n / (n - 1) - covariances) / (covariances[0] + means.var(ddof=1))
    rho[0] = 1.0
    pairs = rho[: 2 * max((n - 1) // 2, 1)].reshape(-1, 2).sum(axis=1)
    last = int(np.argmax(pairs <= 0)) if (pairs <= 0).any() else len(pairs) - 1
    even = rho[2 * last] if pairs[last] >= 0 else max(rho[2 * last], 0.0)
    time = 2 * np.minimum.accumulate(pairs[:last]).sum() + even - 1
    return float(chains.size / max(time, 1 / math.log10(chains.size)))


def effective_size(draws: pd.DataFrame, method: str = "bulk") -> pd.Series:
    """How many independent draws the chains are worth for the "bulk", the "tail" or the "mean"."""
    if method not in ("bulk", "tail", "mean"):
        raise ValueError(f'The method is "bulk", "tail" or "mean", not {method!r}.')

    def size(chains: np.ndarray) -> float:
        if method == "tail":
            return min(
                _effective(_halves(1.0 * (chains <= cut))) for cut in np.quantile(chains, (0.05, 0.95))
            )
        return _effective(_normal_scores(_halves(chains)) if method == "bulk" else _halves(chains))

    return pd.Series([size(chains) for chains in _stacked(draws)], index=draws.columns)


def rank_r_hat(draws: pd.DataFrame) -> pd.Series:
    """The rank-normalised split R-hat of Vehtari and others (2021): the worse of location and scale."""

    def r_hat(halves: np.ndarray) -> float:
        scores, n = _normal_scores(halves), halves.shape[1]
        within = scores.var(axis=1, ddof=1).mean()
        return math.sqrt((n - 1) / n + scores.mean(axis=1).var(ddof=1) / within) if within > 0 else math.inf

    split = map(_halves, _stacked(draws, chains=2))
    return pd.Series(
        [max(r_hat(each), r_hat(np.abs(each - np.median(each)))) for each in split], draws.columns
    )


def autocorrelations(draws: pd.DataFrame, lags: tuple[int, ...] = (1, 5, 10, 50)) -> pd.DataFrame:
    """A column for each lag, averaged over the chains. A chain that never moves has autocorrelation 1."""
    stacked = _stacked(draws)
    if not all(0 < lag < stacked.shape[2] for lag in lags):
        raise ValueError(f"Lags must be between 1 and {stacked.shape[2] - 1}, not {lags}.")
    centred = stacked - stacked.mean(axis=2, keepdims=True)
    moves = np.ptp(stacked, axis=2) > 0
    total = np.where(moves, (centred**2).sum(axis=2), 1.0)
    products = {lag: (centred[..., lag:] * centred[..., :-lag]).sum(axis=2) for lag in lags}
    found = {lag: np.where(moves, product / total, 1.0).mean(axis=1) for lag, product in products.items()}
    return pd.DataFrame(found, index=draws.columns)


def summarise(draws: pd.DataFrame) -> pd.DataFrame:
    """Mean, sd, the mean's naive and time-series standard errors, and quantiles named "2.5%" and so on.

    Args:
        draws: The `draws` of a `Posterior`.

    Returns:
        A DataFrame with a row for each parameter.
    """
    sd = draws.std()
    columns = {
        "mean": draws.mean(),
        "sd": sd,
        "naive_se": sd / math.sqrt(len(draws)),
        "time_series_se": sd / np.sqrt(effective_size(draws, "mean")),
    }
    quantiles = draws.quantile(QUANTILES).T.rename(columns=lambda q: f"{100 * q:g}%")
    return pd.DataFrame(columns).join(quantiles)


def gelman_rubin(draws: pd.DataFrame) -> pd.DataFrame:
    """The potential scale reduction `factor` and the `upper` end of its 95% interval.

    Gelman and Rubin (1992), with the correction (d + 3) / (d + 1) of Brooks and Gelman (1998). All draws
    are used, so burn-in must already be gone.
    """
    stacked = _stacked(draws, chains=2)
    _, m, n = stacked.shape
    rows = []
    for chains in stacked:
        if not np.ptp(chains, axis=1).any():
            rows.append((math.inf, math.inf))
            continue
        means, variances = chains.mean(axis=1), chains.var(axis=1, ddof=1)
        within, between = variances.mean(), (1 + 1 / m) * means.var(ddof=1)
        kept = (n - 1) / n
        within_variance = max(variances.var(ddof=1) / m, 1e-12 * within**2)
        covariance = np.cov(variances, (means - means.mean()) ** 2)[0, 1] / m
        pooled_variance = (
            kept**2 * within_variance + 2 * between**2 / (m - 1) + 2 * kept * (1 + 1 / m) * covariance
        )
        d = 2 * (kept * within + between) ** 2 / max(pooled_variance, 1e-12 * within**2)
        quantile = fdtri(m - 1, min(2 * within**2 / within_variance, 1e8), 0.975)
        factor, upper = (math.sqrt((d + 3) / (d + 1) * (kept + f * between / within)) for f in (1, quantile))
        rows.append((factor, upper))
    return pd.DataFrame(rows, index=draws.columns, columns=["factor", "upper"])


def multivariate_gelman_rubin(draws: pd.DataFrame) -> float:
    """The largest scale reduction of any linear combination (Brooks and Gelman, 1998, lemma 2).

    It is a square root, like the single factors. No column may be a linear function of the others.
    """
    stacked = _stacked(draws, chains=2)
    _, m, n = stacked.shape
    within = np.mean([np.atleast_2d(np.cov(stacked[:, chain])) for chain in range(m)], axis=0)
    between = np.atleast_2d(np.cov(stacked.mean(axis=2)))
    try:
        whitener = np.linalg.inv(np.linalg.cholesky(within))
    except np.linalg.LinAlgError:  # some combination never moves
        return math.inf
    return math.sqrt((n - 1) / n + (1 + 1 / m) * np.linalg.eigvalsh(whitener @ between @ whitener.T)[-1])


@dataclass(frozen=True, eq=False)
class Convergence:
    """`table` has a row for each quantity: factor, upper, r_hat, bulk and tail (the effective sizes)."""

    table: pd.DataFrame
    multivariate: float

    @property
    def effective(self) -> pd.Series:
        return self.table[["bulk", "tail"]].min(axis=1)

    @property
    def unmixed(self) -> list[str]:
        """The quantities whose chains disagree, or are worth too few independent draws."""
        good = (self.table.r_hat < R_HAT_LIMIT) & (self.effective >= EFFECTIVE_DRAWS_WANTED)
        return list(self.table.index[~good])


def convergence(draws: pd.DataFrame) -> Convergence:
    """Gelman-Rubin factors, rank R-hat, and the bulk and tail effective sample sizes.

    Args:
        draws: The `draws` of a `Posterior`, from two or more chains.

    Returns:
        A `Convergence`, whose `table` has a row for each parameter.
    """
    table = gelman_rubin(draws).assign(
        r_hat=rank_r_hat(draws), bulk=effective_size(draws), tail=effective_size(draws, "tail")
    )
    return Convergence(table, multivariate_gelman_rubin(draws))
