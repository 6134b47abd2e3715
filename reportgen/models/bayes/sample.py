"""`sample_garch`: from a series to draws from its posterior."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reportgen.models.bayes.chain import run_chain
from reportgen.models.bayes.filtering import Filter, log_densities
from reportgen.models.bayes.general import GeneralTarget, coordinate_priors, standard_values
from reportgen.models.bayes.mixture import Mixture, evaluate
from reportgen.models.bayes.mode import height_and_slopes, locate
from reportgen.models.bayes.posterior import Posterior, Standardised
from reportgen.models.bayes.priors import Priors
from reportgen.models.bayes.target import Target, log_posterior, parameters
from reportgen.models.bayes.tuning import tune
from reportgen.models.distributions import DISTRIBUTIONS, Distribution, StudentT, distribution_named
from reportgen.models.families import FAMILIES, Garch
from reportgen.models.inputs import as_regressors, as_series, check_choice, whole_number
from reportgen.models.optimiser import maximise

MIN_OBSERVATIONS, MIN_DRAWS = 20, 20


def can_sample(family: type[Garch] | Garch) -> bool:
    """False for a family whose persistence is fixed at 1, which leaves its posterior nothing to say of it."""
    return not family.integrated


def sample_garch(
    y: ArrayLike,
    *,
    family: str = "garch",
    dist: str = "t",
    draws: int = 5000,
    chains: int = 2,
    seed: int = 1,
    priors: Priors | None = None,
    stationary: bool = False,
    presample: str = "zero",
    burn_in: int = 250,
    workers: int = 1,
    p: int = 1,
    o: int | None = None,
    q: int | None = None,
    variance_x: Any = None,
    start: Any = None,
) -> Posterior:
    """Sample the posterior of y[t] = sqrt(h[t]) z[t] by Metropolis-Hastings. By default z is Student's t and

        h[t] = omega + alpha1 y[t-1]^2 + beta1 h[t-1].

    The proposal is that of Hoogerheide, Opschoor and van Dijk (2012).

    Args:
        y: Returns or residuals, with a mean of zero.
        family: That of `fit_garch`, other than "igarch" and "figarch".
        dist: "normal", "t", "ged" or "skewt".
        draws: The draws kept from each chain.
        chains: The number of chains.
        seed: Fixes the draws.
        priors: A `Priors`. Default: diffuse ones.
        stationary: Cuts the prior to persistence below 1.
        presample: "zero" starts the recursion at omega; "backcast" and "sample" are as in `fit_garch`.
        burn_in: The draws discarded at the start of each chain.
        workers: Threads. The draws do not depend on their number.
        p, o, q: The lags of shocks, asymmetry terms and variances, as in `fit_garch`.
        variance_x: Regressors of the variance, already lagged.
        start: Parameters near the peak of the likelihood that is meant, if it has several.

    Returns:
        A `Posterior`, with the draws, their persistence and a band for the volatility.
    """
    check_choice(family, [name for name, each in FAMILIES.items() if can_sample(each)], "family")
    check_choice(dist, DISTRIBUTIONS, "dist")
    check_choice(presample, ("zero", "backcast", "sample"), "presample")
    check_choice(stationary, (True, False), "stationary")
    variance, errors = FAMILIES[family].of(p, o, q), distribution_named(dist)
    draws, burn_in = whole_number(draws, "draws", MIN_DRAWS), whole_number(burn_in, "burn_in")
    chains, workers = whole_number(chains, "chains", 1), whole_number(workers, "workers", 1)
    tuning_rng, *chain_rngs = np.random.default_rng(whole_number(seed, "seed")).spawn(1 + chains)
    priors = Priors() if priors is None else priors
    if not isinstance(priors, Priors):
        raise ValueError(f"priors must be a Priors object, not {priors!r}")
    if not errors.power_tails and priors.nu != Priors().nu:
        raise ValueError('nu_rate and nu_min are used only with dist="t" or "skewt"')
    if not variance.linear and (priors.alpha, priors.beta) != (Priors.alpha, Priors.beta):
        raise ValueError(f"{variance.label} has uniform priors: leave out those of alpha and beta")
    series = as_series(y, at_least=MIN_OBSERVATIONS)
    x = as_regressors(variance_x, series, name="variance_x").add_prefix("variance:")
    start_up = _presample_variance(series.to_numpy(), presample)

    values, stationary = series.to_numpy(), bool(stationary)
    basic = variance.one_lag_of_squares and (errors.gaussian or errors is StudentT) and x.empty
    problem: _Basic | _General
    if basic:
        problem = _Basic(values, variance, errors, priors, start_up, stationary)
    else:
        peak = _peak(values, x, variance, errors, stationary, start)
        problem = _General(values, x, variance, errors, priors, start_up, stationary, peak)
    tuning = tune(problem.target, problem.modes, tuning_rng)
    with ThreadPoolExecutor(workers) as pool:
        runs = list(pool.map(partial(run_chain, problem.target, tuning, draws, burn_in), chain_rngs))

    numbers = pd.RangeIndex(1, chains + 1, name="chain")
    index = pd.MultiIndex.from_product([numbers, pd.RangeIndex(1, draws + 1, name="draw")])
    points, rates = (
        np.vstack([run.points for run in runs]),
        [(run.independence, run.random_walk) for run in runs],
    )
    return Posterior(
        draws=problem.named(points).set_axis(index),
        y=series,
        family=variance.name,
        dist=dist,
        priors=problem.priors,
        stationary=bool(stationary) or variance.stationary_by_bounds,
        presample=presample,
        presample_variance=start_up,
        burn_in=burn_in,
        starts=problem.named(np.array([run.start for run in runs])).set_axis(numbers),
        acceptance=pd.DataFrame(rates, index=numbers, columns=["independence", "random_walk"]),
        passes=problem.passes + tuning.passes + sum(run.passes for run in runs),
        standardised=problem.standardised(points),
    )


class _Basic:
    """GARCH(1,1) or GJR(1,1) with normal or t errors, in the coordinates of `target.py`.

    They follow the ridge at nu = 2, which short samples reach, and their likelihood is the quickest.
    """

    def __init__(
        self, y: np.ndarray, family: Garch, errors: type[Distribution], priors: Priors, start_up: float,
        stationary: bool,
    ) -> None:  # fmt: skip
        self.unit, self.priors = _typical_variance(y), priors.for_data(float(np.mean(y**2)))
        target = _target(y, self.unit, start_up, bool(family.o), errors.power_tails, stationary, self.priors)
        self.target, self.modes, self.passes = locate(target)
        self.names = [*family.names, *errors.parameters]

    def named(self, points: np.ndarray) -> pd.DataFrame:
        omega, rise, fall, beta, nu = parameters(self.target, points)[0]
        every = {"omega": self.unit * omega, "alpha1": rise, "gamma1": fall - rise, "beta1": beta, "nu": nu}
        return pd.DataFrame(every)[self.names]

    def standardised(self, points: np.ndarray) -> None:
        return None


class _General:
    """Any other model, in the coordinates of `general.py`. A prior given for omega is in the units of y."""

    def __init__(
        self, y: np.ndarray, x: pd.DataFrame, family: Garch, errors: type[Distribution], priors: Priors,
        start_up: float, stationary: bool, peak: pd.Series,
    ) -> None:  # fmt: skip
        self.unit, self.priors = 1.0 if priors.omega else float(np.mean(y**2)), priors.for_data(1.0)
        self.x, scaled = x, (x - x.mean()) / x.std(ddof=0)
        rows = np.array(scaled.to_numpy(dtype=float).T, order="C")
        model = Filter(family, errors, y / np.sqrt(self.unit), rows, start_up / self.unit)
        self.coordinates = coordinate_priors(model, self.priors)
        values = standard_values(model, peak, self.unit, x)
        own = tuple(prior for _, prior in self.coordinates)
        self.target = GeneralTarget.around(model, own, values, stationary and not family.stationary_by_bounds)
        self.modes, self.passes = self.target.locate(values)

    def named(self, points: np.ndarray) -> pd.DataFrame:
        target, model = self.target, self.target.model
        names = [*model.family.names, *self.x, *model.errors.parameters]
        return pd.DataFrame(target.reported(target.values(points)[0], self.unit, self.x).T, columns=names)

    def standardised(self, points: np.ndarray) -> Standardised:
        values = self.target.values(points)[0]
        pairs = zip(self.coordinates, values, strict=True)
        marginals = {name: (prior, draws) for (name, prior), draws in pairs if name}
        return Standardised(self.target.model, self.unit, self.target.recursion(values)[0], marginals)


def _peak(
    y: np.ndarray, x: pd.DataFrame, family: Garch, errors: type[Distribution], stationary: bool, start: Any
) -> pd.Series:
    """`start`, or else the parameters at the peak of the likelihood."""
    _typical_variance(y)
    names = [*family.names, *x, *errors.parameters]
    if start is not None:
        if lacking := [name for name in names if name not in dict(start)]:
            raise ValueError(f"start lacks {', '.join(lacking)}")
        return pd.Series(dict(start), dtype=float)[names]
    from reportgen.models.garch import fit_garch  # compiled only for those who need it

    regressors = x.set_axis(range(len(x))).rename(columns=lambda name: name.partition(":")[2])
    return fit_garch(
        y, family=family.name, p=family.p, o=family.o, q=family.q, dist=errors.name,
        variance_x=None if x.empty else regressors, constraints="stationary" if stationary else "positive",
    ).params[names]  # fmt: skip


def _typical_variance(y: np.ndarray) -> float:
    """From the median size, since in an explosive series the mean square is that of a few values."""
    sizes = np.abs(y[y != 0])
    typical = 1.6 * float(np.median(sizes))
    if not 1e-60 < typical < 1e60:
        raise ValueError(f"y is of size {typical:.0e}, which overflows the prior of omega: rescale it")
    if sizes.max() > 1e14 * typical:
        raise ValueError("y has a value over 1e14 times its typical size: correct it, or take logarithms")
    return typical**2


def _presample_variance(y: np.ndarray, rule: str) -> float:
    if rule == "zero":
        return 0.0
    if rule == "sample":
        return float(np.mean(y**2))
    first = y[:200]  # later weights are below rounding error
    return float(0.7 ** len(first) * np.mean(y**2) + 0.3 * np.sum(0.7 ** np.arange(len(first)) * first**2))


def _target(
    y: np.ndarray,
    unit: float,
    start_up: float,
    asymmetric: bool,
    student: bool,
    stationary: bool,
    priors: Priors,
) -> Target:
    """The problem restated for data whose typical variance, `unit`, is 1."""
    omega, alpha, beta = priors.omega, priors.alpha, priors.beta
    assert omega is not None
    means = np.array([omega.mean / unit, alpha.mean, alpha.mean, beta.mean], dtype=float)
    precisions = np.array(
        [unit**2 / omega.variance, 1 / alpha.variance, asymmetric / alpha.variance, 1 / beta.variance]
    )
    flags = asymmetric, student, stationary
    return Target(
        y / np.sqrt(unit),
        start_up / unit,
        *flags,
        means,
        precisions,
        float(priors.nu_rate),
        float(priors.nu_min),
    )


def warm_up() -> None:
    """Compile, or load, every kernel of this package."""
    y = np.array([0.5, -1.0, 1.5])
    target = _target(y, 1.0, 1.0, False, False, False, Priors().for_data(1.0))
    maximise(lambda point, _: height_and_slopes(target, point), np.zeros(3), max_passes=8)
    proposal = Mixture.of(np.ones(1), np.zeros((1, 3)), np.eye(3)[None])
    evaluate(proposal, np.zeros((1, 3)))
    log_posterior(target, np.zeros((1, 3)))
    model = Filter(Garch.of(), StudentT, y, np.empty((0, 0)), 1.0)
    model.log_likelihoods(np.ones((4, 1)), np.full((1, 1), 5.0))
    next(model.blocks(np.ones((4, 1))))
    log_densities(StudentT, np.full((1, 1), 5.0), np.zeros((1, 1)))
