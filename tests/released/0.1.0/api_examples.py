import numpy as np
from reportgen import read_series
from reportgen.locations import EXAMPLES

price = read_series(EXAMPLES / "wti_daily.csv", "price")
assert price.attrs["frequency"] == "daily"
returns = 100 * np.log(price).diff().dropna()
sample = returns["2000":"2013"]

from reportgen.models import Driver, fit_arima, fit_garch, fit_garch_midas, garch_grid, sample_garch

inflation = read_series(EXAMPLES / "ghana_inflation.csv")
arima = fit_arima(inflation, order=(2, 1, 0), seasonal=(0, 0, 1, 12))

garch = fit_garch(sample, family="gjr", p=1, q=1, arma=(1, 0), dist="t")
best = garch_grid(sample, families=["garch", "egarch"], dists=["t"]).best("bic")

cpi = read_series(EXAMPLES / "us_monthly.csv", "core_cpi")
midas = fit_garch_midas(sample, [Driver(100 * np.log(cpi).diff().dropna(), lags=24)], asymmetric=True)

posterior = sample_garch(sample["2011":], dist="t", draws=2000, chains=2, seed=1)
print(posterior.draws.mean())

print(garch.params["gamma1"], garch.persistence, garch.half_life)
print(garch.forecast(5))
ahead = garch.forecasts(returns["2000":"2014"], 1)
assert ahead.variance.shape == (len(returns.loc["2014"]) + 1, 1)

from reportgen.stats.garch_diagnostics import li_mak
from reportgen.stats.residuals import arch_lm
from reportgen.stats.unit_roots import adf

assert adf(sample).rejects and arch_lm(sample, 10).rejects
print(li_mak(garch, 10).p_value)

from reportgen import build

done = build(EXAMPLES / "ghana.toml", "ghana", formats=["html"], only=["unit_roots"])
assert done.results["unit_roots"]["transform"] == "difference"
