"""The sampler for every family and distribution, against the likelihood of `evaluate_garch`."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.bayes_calibration import DESIGNS, ranks, uniformity
from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models import evaluate_garch, fit_garch, sample_garch
from reportgen.models.bayes.filtering import news_moments
from reportgen.models.bayes.general import GeneralTarget, standard_values
from reportgen.models.distributions import Ged, SkewedT, StudentT
from reportgen.stats import mcmc

MODELS = [
    {"family": "egarch", "dist": "t"},
    {"family": "egarch", "dist": "normal", "p": 2, "q": 2},
    {"family": "gjr", "dist": "skewt", "p": 2},
    {"family": "arch", "dist": "ged", "p": 3},
    {"family": "tgarch", "dist": "ged"},
    {"family": "aparch", "dist": "skewt"},
    {"family": "component", "dist": "normal"},
]


@pytest.fixture(scope="module")
def y():
    return 7 * read_series(EXAMPLES / "dem_gbp.csv").iloc[:1000]


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_a_draw_has_the_likelihood_and_persistence_of_the_same_model(y, model):
    x = pd.DataFrame({"x": 3 + np.sin(np.arange(len(y)))}, y.index) if MODELS.index(model) % 2 == 0 else None
    posterior = sample_garch(y, **model, variance_x=x, presample="backcast", draws=20, chains=1)
    fit = evaluate_garch(y, {"mu": 0.0, **posterior.draws.iloc[-1]}, **model, variance_x=x)
    sampled = posterior.sampled
    value = sampled.model.log_likelihoods(sampled.coefficients, posterior.shape)[-1]
    assert posterior.label == fit.label
    assert value - len(y) * np.log(sampled.unit) / 2 == pytest.approx(fit.loglik, abs=1e-4)
    assert posterior.persistence.iloc[-1] == pytest.approx(fit.persistence, abs=1e-4)
    if fit.half_life:
        assert posterior.decay.iloc[-1] == pytest.approx(0.5 ** (1 / fit.half_life), abs=1e-4)


@pytest.mark.parametrize("model", [MODELS[0], MODELS[4]], ids=str)
def test_the_posterior_mixes_and_surrounds_the_estimate_in_any_unit(y, model):
    posterior, fit = sample_garch(y, **model, presample="backcast", draws=1500), fit_garch(y, **model)
    assert not mcmc.convergence(posterior.draws).unmixed
    assert ((posterior.draws.median() - fit.params.drop("mu")).abs() < posterior.draws.std()).all()
    band = posterior.volatility(draws=200)
    assert np.sqrt(fit.variance).between(band.lower, band.upper).mean() > 0.95
    other = sample_garch(y / 700, **model, presample="backcast", draws=1500)
    gaps = (other.params - posterior.params).drop("omega") / posterior.draws.std().drop("omega")
    assert (gaps.abs() < 0.15).all()
    assert 700 * other.volatility(draws=200)["median"].mean() == pytest.approx(
        band["median"].mean(), rel=0.01
    )


def test_stationarity_can_be_imposed(y):
    free, held = (sample_garch(y, dist="skewt", stationary=each, draws=300) for each in (False, True))
    assert free.probability_stationary < held.probability_stationary == 1


@pytest.mark.parametrize(
    "errors", [StudentT((4.0,)), Ged((1.1,)), Ged((5.0,)), SkewedT((5.0, -0.4))], ids=repr
)
@pytest.mark.parametrize("power", [0.6, 1.0, 2.0, 2.5])
def test_news_moments(errors, power):
    found = news_moments(type(errors), np.array(errors.shape)[:, None], np.array([power]))[:, 0]
    exact = [errors.expect(lambda z, top=top: np.abs(z) ** power * (z < top)) for top in (np.inf, 0)]
    assert found == pytest.approx(exact, rel=1e-3)


def test_calibration_of_egarch_with_ged_errors():
    assert uniformity(ranks(DESIGNS["EGARCH-GED, 300 observations"], 50)).min() > 0.001


def test_the_predictive_variance_is_that_of_the_posterior_at_each_origin(y):
    posterior = sample_garch(y[:700], family="gjr", presample="backcast", draws=2000)
    ahead = posterior.predictive(5, y[700:760], draws=4000)
    anew = sample_garch(y[:760], family="gjr", presample="backcast", draws=2000).predictive(5, draws=4000)
    assert ahead.shape == (61, 5)
    assert ahead[-1] == pytest.approx(anew[0], rel=0.02)
    rows = posterior.spaced(20)
    fits = [
        evaluate_garch(y[:700], {"mu": 0, **posterior.draws.iloc[i]}, family="gjr", dist="t") for i in rows
    ]
    mean = np.mean([fit.forecasts(fit.data, 5).variance[0] for fit in fits], axis=0)
    assert posterior.predictive(5, draws=20)[0] == pytest.approx(mean, rel=1e-8)
    with pytest.raises(ValueError, match="only for first-order"):
        sample_garch(y, family="egarch", draws=20).predictive(5)


def test_a_start_in_the_units_of_the_data_is_a_peak_of_the_same_posterior(y):
    x = pd.DataFrame({"x": 3 + np.sin(np.arange(len(y)))}, y.index)
    for family in ("egarch", "aparch", "component"):
        fit = fit_garch(y, family=family, variance_x=x)
        model = sample_garch(
            y, family=family, dist="normal", variance_x=x, start=fit.params, draws=20
        ).sampled
        named, target = x.add_prefix("variance:"), GeneralTarget(model.model, (), np.empty(0), False)
        values = standard_values(model.model, fit.params, model.unit, named)
        back = target.reported(values[:, None], model.unit, named)[:, 0]
        assert back == pytest.approx(fit.params[[*fit.spec.variance.names, *named]].to_numpy(), rel=1e-6)
