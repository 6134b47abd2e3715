"""FIGARCH, long ARCH, a zero mean and Laurent's start-up against their references; and absurd fits."""

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from hypothesis import assume, given
from hypothesis import strategies as st

from reportgen import read_series
from reportgen.models.families import FAMILIES, Figarch
from reportgen.models.garch import (
    GarchFit,
    GarchSpec,
    evaluate_garch,
    filtering,
    fit_garch,
    garch_grid,
    likelihood,
    simulate_garch,
)

# From arch 9.0.0: the estimates, its fixed start-up value, the log-likelihood, and 1, 5 and 22 steps ahead.
NAMES = ("mu", "omega", "phi", "d", "beta1")
PEER = {
    "oil": (
        (0.02611578, 0.16633510, 0.15422005, 0.59446786, 0.62714109), 18.2319410711, -18207.60387,
        (8.29205935, 7.99987293, 8.25655990),
    ),
    "dem_gbp": (
        (-0.00396064, 0.01285525, 0.30502669, 0.38994662, 0.47255308), 0.0797626170, -1095.33402,
        (0.14538127, 0.14003033, 0.15853270),
    ),
}  # fmt: skip


@pytest.mark.parametrize("data", PEER)
def test_figarch_matches_arch(request, monkeypatch, data):
    y, (values, start, loglik, ahead) = request.getfixturevalue(data), PEER[data]
    params = dict(zip(NAMES, values, strict=True))
    at_theirs, ours = evaluate_garch(y, params, family="figarch"), fit_garch(y, family="figarch")
    assert at_theirs.forecasts(y, 22).variance[0, [0, 4, 21]] == pytest.approx(ahead, rel=1e-6)
    assert ours.converged and ours.names == NAMES and ours.loglik > at_theirs.loglik
    assert abs(ours.params["d"] - params["d"]) < ours.std_errors["d"]
    assert (ours.long_memory, ours.persistence, ours.half_life) == (True, 1, None)
    assert GarchFit.from_dict(ours.to_dict(), y).loglik == pytest.approx(ours.loglik)
    monkeypatch.setattr(likelihood, "presample_mean", lambda *_: start / y.var(ddof=0))
    assert evaluate_garch(y, params, family="figarch").loglik == pytest.approx(loglik, abs=1e-4)


def test_figarch_recovers_its_parameters_in_any_unit():
    params = {"mu": 0.0, "omega": 0.05, "phi": 0.2, "d": 0.4, "beta1": 0.5, "nu": 7.0}
    y = simulate_garch(params, 6000, burn=2000, family="figarch", dist="t").y
    fit, other = (fit_garch(unit * y, family="figarch", dist="t") for unit in (1, 1e-3 * (1 + 1e-12)))
    assert ((fit.params - pd.Series(params)).abs() < 3 * fit.std_errors).all()
    assert other.params[["phi", "d", "beta1"]].to_numpy() == pytest.approx(fit.values[2:5], abs=1e-5)


@given(st.floats(0, 0.67), st.floats(0, 1), st.floats(0, 1))
def test_figarchs_margins_keep_every_weight_positive(phi, d, share):
    family, x = Figarch(1, 0, 1), np.array([1.0, phi, d, share * min(phi + d, 0.9999)])
    assume(min(family.margins(x)) >= 0)
    assert family.lag_weights(x[1:])[0].min() > -1e-15


def test_arch_of_order_12_without_a_mean_is_no_lower_than_archs(dem_gbp):
    fit = fit_garch(dem_gbp, family="arch", p=12, constant=False, presample="sample")
    model = arch_model(dem_gbp, mean="Zero", vol="ARCH", p=12, rescale=False)
    peer = model.fit(disp="off", backcast=np.mean(dem_gbp**2))
    assert fit.loglik == pytest.approx(peer.loglikelihood, abs=1e-3)
    assert fit.params.to_numpy() == pytest.approx(peer.params.to_numpy(), abs=1e-3)


def test_a_grid_takes_arch_alone_beyond_three_lags(dem_gbp):
    table = garch_grid(
        dem_gbp[:600], families=["arch", "garch", "figarch"], max_p=5, max_q=1, dists="t"
    ).table()
    assert table.groupby("family").p.max().to_dict() == {"arch": 5, "garch": 3, "figarch": 1}
    assert (table.loglik[table.family == "arch"].diff().dropna() > -1e-5).all()
    with pytest.raises(ValueError, match="max_p"):
        garch_grid(dem_gbp, families="garch", max_p=5)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_fits_without_a_constant(dem_gbp, family):
    y = dem_gbp[:700]
    fit, free = (fit_garch(y, family=family, dist="ged", constant=constant) for constant in (False, True))
    assert fit.converged and "mu" not in fit.names and fit.std_errors.notna().any()
    assert free.loglik - 3 < fit.loglik < free.loglik + 1e-3
    assert fit.residuals.to_numpy() == pytest.approx(y.to_numpy(), abs=1e-7)
    assert fit.refit(dem_gbp[:750]).forecast(2)["mean"].to_numpy() == pytest.approx(0, abs=1e-12)


def test_laurents_aparch_benchmark(shared_data):
    y = pd.read_csv(shared_data / "outside" / "nikkei.csv").value
    fit = fit_garch(y, family="aparch", presample="mean_news")
    assert fit.values == pytest.approx((0.04016, 0.04028, 0.15189, 0.46892, 0.84713, 1.33403), abs=1e-4)
    assert fit.loglik == pytest.approx(-6549.45752, abs=1e-5)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"family": "figarch", "p": 2}, "only with p=1"),
        ({"family": "figarch", "constraints": "stationary"}, "never"),
        ({"family": "arch", "p": 13}, "12"),
        ({"family": "gjr", "p": 4}, "3"),
        ({"presample": "mean_news", "in_mean": "sd"}, "in_mean"),
        ({"constant": "no"}, "constant"),
    ],
)
def test_a_model_that_does_not_exist_is_refused(spec, message):
    with pytest.raises(ValueError, match=message):
        GarchSpec.of(**spec)


def test_a_variance_that_explodes_cannot_be_chosen(shared_data):
    rate = read_series(shared_data / "downloads" / "cbk_kenya_usd.csv", column="Mean", duplicates="last")
    y = 100 * np.log(rate).diff().dropna()
    grid = garch_grid(y, families=["garch", "egarch"], max_q=1, dists="t", arma=(1, 0))
    assert {fit.status for fit in grid.fits if fit.spec.variance.logarithmic} == {filtering.EXPLODES}
    assert grid.best().label == "GARCH(1,1)-t"


def test_absurd_variances_are_named(dem_gbp):
    def absurdity(y, omega, alpha):
        return evaluate_garch(y, {"mu": 0.0, "omega": omega, "alpha1": alpha}, q=0)._filter.absurdity()

    float_after_peg = np.r_[np.full(100, 1e-4), 1 + dem_gbp[:100] / 100]
    one_still_day = np.where(np.arange(200) == 150, 0.0, float_after_peg)
    assert absurdity(dem_gbp, 0.1, 10.0) == filtering.EXPLODES
    assert absurdity(one_still_day, 1e-8, 1.0) == filtering.COLLAPSES
    assert absurdity(float_after_peg, 1e-8, 1.0) is absurdity(dem_gbp, 0.1, 2.4) is None
