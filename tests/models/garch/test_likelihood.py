"""The kernel against the textbook equations in plain Python, and its derivatives against differences."""

import numpy as np
import pandas as pd
import pytest

from reportgen.models import evaluate_garch
from reportgen.models.distributions import distribution_named

VARIANCES = {
    "arch": {"omega": 0.1, "alpha1": 0.3, "alpha2": 0.2, "alpha3": 0.1},
    "garch": {"omega": 0.03, "alpha1": 0.1, "alpha2": 0.05, "beta1": 0.3, "beta2": 0.2, "beta3": 0.2},
    "gjr": {"omega": 0.03, "alpha1": 0.1, "alpha2": 0.05, "gamma1": 0.08, "gamma2": -0.03, "beta1": 0.7},
    "egarch": {"omega": -0.4, "alpha1": 0.3, "alpha2": -0.1, "alpha3": 0.05, "gamma1": -0.08, "gamma2": 0.03}
    | {"gamma3": 0.02, "beta1": 0.6, "beta2": 0.2, "beta3": 0.1},
    "aparch": {"omega": 0.04, "alpha1": 0.1, "alpha2": 0.05, "gamma1": 0.3, "beta1": 0.75, "delta": 1.4},
    "tgarch": {"omega": 0.05, "alpha1": 0.15, "gamma1": -0.2, "beta1": 0.5, "beta2": 0.25},
    "igarch": {"omega": 0.02, "alpha1": 0.1, "alpha2": 0.1, "beta1": 0.5, "beta2": 0.3},
    "component": {"omega": 0.25, "alpha1": 0.1, "beta1": 0.6, "rho": 0.95, "phi": 0.05},
    "figarch": {"omega": 0.03, "phi": 0.2, "d": 0.45, "beta1": 0.5},
    "long arch": {"omega": 0.1} | {f"alpha{lag}": 0.25 / lag for lag in range(1, 13)},
}
SHAPES = {"normal": {}, "t": {"nu": 6.0}, "ged": {"nu": 1.4}, "skewt": {"nu": 7.0, "skew": -0.2}}
MEAN = {
    "mu": 0.02,
    "mean:x": 0.05,
    "ar1": 0.3,
    "ar2": -0.1,
    "ma1": -0.25,
    "ma2": 0.1,
    "sar1": 0.15,
    "sma1": 0.2,
}
SETTINGS = [
    (100, "t", "backcast", None),
    (1500, "skewt", "backcast", None),
    (200, "normal", "sample", None),
    (200, "ged", "backcast", "sd"),
    (100, "t", "sample", "variance"),
    (150, "t", "mean_news", None),
]
every_case = pytest.mark.parametrize(("family", "setting"), [(f, s) for f in VARIANCES for s in SETTINGS])


def lags(params, stem):
    return [params[f"{stem}{i}"] for i in range(1, 13) if f"{stem}{i}" in params]


def case(data, family, setting):
    n, dist, presample, in_mean = setting
    params = (
        MEAN
        | VARIANCES[family]
        | SHAPES[dist]
        | {"variance:w": 0.002}
        | ({"in_mean": 0.1} if in_mean else {})
    )
    p, o, q = (len(lags(params, stem)) for stem in ("alpha", "gamma", "beta"))
    y, (x, w) = data.iloc[:n], np.random.default_rng(1).uniform(-0.5, 1, (2, n))
    options = {
        "family": family.split()[-1],
        "p": p or 1,
        "o": o,
        "q": q,
        "arma": (2, 2),
        "seasonal": (1, 1, 4),
        "dist": dist,
    }
    options |= {"presample": presample, "in_mean": in_mean}
    return (
        y,
        params,
        options | {"mean_x": pd.Series(x, y.index, name="x"), "variance_x": pd.Series(w, y.index, name="w")},
    )


def shocks_before_the_sample(w, ma, backcast):
    """Box and Jenkins: the reversed series' forecasts, filtered forwards."""
    order, backward = len(ma) - 1, np.zeros(len(w) + len(ma))
    for t in reversed(range(len(w) * backcast)):
        backward[t] = w[t] - ma[1:] @ backward[t + 1 : t + 1 + order]
    e = [0.0] * order
    for ago in range(order, 0, -1):
        e.append(ma[ago:] @ backward[: order + 1 - ago] - ma[1:] @ e[: -order - 1 : -1])
    return e


def figarch_weights(phi, d, beta):
    delta, weights = d, [phi - beta + d]
    for i in range(2, 1001):
        delta, before = delta * (i - 1 - d) / i, delta
        weights.append(beta * weights[-1] + delta - phi * before)
    return np.array(weights)


def textbook(y, params, options):
    family, backcast, in_mean = options["family"], options["presample"] == "backcast", options["in_mean"]
    ar = np.convolve([1, -params["ar1"], -params["ar2"]], [1, 0, 0, 0, -params["sar1"]])
    ma = np.convolve([1, params["ma1"], params["ma2"]], [1, 0, 0, 0, params["sma1"]])
    w = np.convolve(y - params["mu"] - params["mean:x"] * options["mean_x"], ar, "valid")

    def premium(h):
        return params.get("in_mean", 0) * (h if in_mean == "variance" else h**0.5)

    e = shocks_before_the_sample(w - premium(y.var(ddof=0)), ma, backcast)
    plain = list(e)
    for value in w - premium(y.var(ddof=0)):
        plain.append(value - ma[1:] @ plain[:-7:-1])
    s = np.mean(np.square(plain[len(e) :]))
    for shock in plain[: len(e) - 1 : -1] * backcast:
        s = 0.7 * s + 0.3 * shock**2

    delta = params.get("delta", 1 if family == "tgarch" else 2)
    alphas, gammas, betas = (np.r_[lags(params, stem), [0] * 12][:12] for stem in ("alpha", "gamma", "beta"))
    omega = params["omega"]
    if family == "figarch":
        omega, alphas = (
            omega / (1 - params["beta1"]),
            figarch_weights(params["phi"], params["d"], params["beta1"]),
        )

    def news(i, shock, h):
        if shock is None and family == "egarch":
            return alphas[i] * np.sqrt(2 / np.pi)
        if shock is None and options["presample"] == "mean_news":
            return np.mean(news(i, np.array(plain[len(plain) - len(w) :]), h))
        if shock is None:
            return (news(i, s**0.5, h) + news(i, -(s**0.5), h)) / 2
        if family == "egarch":
            return (alphas[i] * abs(shock) + gammas[i] * shock) / h**0.5
        if family in ("aparch", "tgarch"):
            return alphas[i] * (abs(shock) - gammas[i] * shock) ** delta
        return (alphas[i] + gammas[i] * (shock < 0)) * shock**2

    past, state = [(None, s)] * len(alphas), np.log if family == "egarch" else lambda h: h ** (delta / 2)
    for value, driver in zip(w, options["variance_x"].iloc[6:], strict=True):
        v = omega + params["variance:w"] * driver
        if family == "figarch":
            v += alphas @ [s if shock is None else shock**2 for shock, _ in past[:-1001:-1]]
        else:
            v += sum(news(i, *past[-1 - i]) + betas[i] * state(past[-1 - i][1]) for i in range(12))
        h = np.exp(v) if family == "egarch" else v ** (2 / delta)
        e.append(value - premium(h) - ma[1:] @ e[:-7:-1])
        past.append((e[-1], h))
    return np.array(past[len(alphas) :]).T


@every_case
def test_the_filter_follows_the_equations(dem_gbp, family, setting):
    y, params, options = case(dem_gbp, family, setting)
    fit = evaluate_garch(y, params, **options)
    if family == "component":
        e, h = fit.residuals.to_numpy(), fit.variance.to_numpy()
    else:
        e, h = textbook(y, params, options)
        assert fit.residuals.to_numpy() == pytest.approx(e, abs=1e-11)
        assert fit.variance.to_numpy() == pytest.approx(h, rel=1e-11)
    errors = distribution_named(options["dist"])(tuple(SHAPES[options["dist"]].values()))
    assert fit.loglik == pytest.approx(np.log(errors.pdf(e / np.sqrt(h)) / np.sqrt(h)).sum(), abs=1e-8)


def test_component_garch_follows_its_two_equations(dem_gbp):
    params = VARIANCES["component"]
    omega, alpha, beta, rho, phi = params.values()
    h = level = omega
    for e in dem_gbp.iloc[:-1]:
        new = omega + rho * (level - omega) + phi * (e * e - h)
        h, level = new + alpha * (e * e - level) + beta * (h - level), new
    fit = evaluate_garch(dem_gbp, params | {"mu": 0.0}, family="component")
    assert fit.variance.iloc[-1] == pytest.approx(h, rel=1e-10)


@every_case
def test_both_kinds_of_score_match_differences(dem_gbp, family, setting):
    y, params, options = case(dem_gbp, family, setting)
    fit = evaluate_garch(y, params, **options)
    objective, x = fit.model.objective, fit.coordinates
    steps = 1e-6 * np.eye(len(x))
    expected = [(objective(x + step, False)[0] - objective(x - step, False)[0]) / 2e-6 for step in steps]
    assert objective(x, False)[1] == pytest.approx(expected, rel=1e-5, abs=1e-5)
    assert objective(x, True)[1] == pytest.approx(objective(x, False)[1], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("family", sorted(set(VARIANCES) - {"igarch"}))
@pytest.mark.parametrize("setting", [SETTINGS[0], SETTINGS[-2]])
def test_each_observations_derivatives_are_in_the_users_units(dem_gbp, family, setting):
    y, params, options = case(dem_gbp, family, setting)
    fit = evaluate_garch(y, params, **options)

    def logs(name, step):
        moved = evaluate_garch(y, params | {name: params[name] + step}, **options)
        log_h = np.log(moved.variance.to_numpy())
        return np.array([np.log(moved.distribution.pdf(moved.standardised.to_numpy())) - log_h / 2, log_h])

    for name in params:
        scores, gradient = (logs(name, 1e-6) - logs(name, -1e-6)) / 2e-6
        assert fit.scores[name].to_numpy() == pytest.approx(scores, rel=1e-5, abs=1e-6)
        assert fit.variance_gradient[name].to_numpy() == pytest.approx(gradient, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("family", ["gjr", "aparch", "figarch"])
def test_no_constant_is_a_mu_of_zero(dem_gbp, family):
    y, params, options = case(dem_gbp + 0.3, family, SETTINGS[0])
    held = evaluate_garch(y, params | {"mu": 0.0}, **options)
    fit = evaluate_garch(y, {k: v for k, v in params.items() if k != "mu"}, constant=False, **options)
    assert (fit.loglik, fit.nparams) == (pytest.approx(held.loglik, abs=1e-9), held.nparams - 1)
    assert fit.scores.to_numpy() == pytest.approx(held.scores.drop(columns="mu").to_numpy(), abs=1e-8)
    assert fit.forecasts(y, 3).mean == pytest.approx(held.forecasts(y, 3).mean)
