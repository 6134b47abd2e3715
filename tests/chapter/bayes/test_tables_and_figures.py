from dataclasses import replace

import pytest

from reportgen.analysis.bayes import findings
from reportgen.chapter.bayes import figures, tables
from reportgen.chapter.figures import to_svg
from reportgen.stats import mcmc


def numbers(table):
    csv = table.payload()["csv"]
    return {row[0]: dict(zip(csv["header"], row, strict=True)) for row in csv["rows"]}


@pytest.mark.parametrize("name", ["leverage", "noise"])
def test_tables_hold_the_posteriors_numbers(case, name):
    found = case(name)
    posterior, beta = found.posterior, found.posterior.draws.beta1
    summary = numbers(tables.summary(posterior, mcmc.summarise(findings.quantities(posterior))))
    assert list(summary) == [*posterior.draws, "persistence"]
    assert summary["beta1"]["Quantiles: 97.5%"] == pytest.approx(beta.quantile(0.975))
    checks = numbers(tables.convergence(posterior, found.checks, mcmc.autocorrelations(posterior.draws)))
    assert checks["beta1"]["Autocorrelation at lag: 1"] == pytest.approx(beta.autocorr(), abs=0.01)
    priors = numbers(tables.priors(posterior, found.influence))
    assert priors["beta1"]["Prior"] == "N+(0, 1000)"
    assert priors["beta1"]["Prior quantiles: 97.5%"] == pytest.approx(70.88, abs=0.01)
    both = numbers(tables.beside_maximum_likelihood(posterior, found.fit))
    assert both["persistence"]["Maximum likelihood: Estimate"] == pytest.approx(found.fit.persistence)


def test_a_tiny_omega_is_printed_scaled_and_recorded_whole(case):
    usual = case("clustered").posterior
    tiny = replace(usual, draws=usual.draws * [1e-8, 1, 1, 1])
    table = tables.summary(tiny, mcmc.summarise(tiny.draws))
    label, mean, *_ = table.payload()["rows"][0]["cells"]
    assert label in (r"$\omega \times 10^{9}$", r"$\omega \times 10^{10}$")
    assert float(mean) == pytest.approx(tiny.params.omega * 10 ** int(label.split("{")[1][:-2]), rel=0.01)
    assert numbers(table)["omega"]["Mean"] == pytest.approx(tiny.params.omega, abs=0, rel=1e-9)


def test_standard_error_of_persistence_is_close_to_its_posterior_spread(case):
    found = case("clustered")
    row = numbers(tables.beside_maximum_likelihood(found.posterior, found.fit))["persistence"]
    assert row["Maximum likelihood: Standard error"] == pytest.approx(row["Posterior: S.d."], rel=0.35)


@pytest.mark.parametrize(("name", "panels"), [("leverage", 6), ("clustered", 5), ("noise", 4)])
def test_each_prior_is_drawn_with_its_posterior(case, name, panels):
    figure = figures.prior_and_posterior(case(name).posterior, case(name).fit.params)
    drawn = [set(axes.get_legend_handles_labels()[1]) for axes in figure.axes]
    assert [{"Prior", "Posterior"} <= labels for labels in drawn] == [True] * (panels - 1) + [False]
    assert figure.axes[-1].get_xlabel() == "Persistence"


def test_thinned_traces_and_band_keep_their_extremes(case):
    posterior = case("clustered").posterior
    lines = figures.traces(posterior).axes[-1].lines
    assert [line.get_ydata().max() for line in lines] == list(posterior.draws.nu.groupby("chain").max())
    band = posterior.volatility(draws=100)
    figure = figures.volatility(band, case("clustered").variable)
    assert figure.axes[0].lines[0].get_ydata().max() == band["median"].max()
    assert "($ per_oz)" in to_svg(figure)
