import numpy as np
import pandas as pd
import pytest

from benchmarks import robustness as known
from reportgen.models.midas import Driver, fit_garch_midas
from reportgen.stats.long_run import sup_lm
from reportgen.stats.placebo import placebo_test, placebos


def test_placebos_are_as_persistent_as_the_driver_and_unrelated_to_it():
    x = known.persistent(1, 2000)
    x, made = x - x.mean(), placebos(x, 200, seed=1)
    for lag in (1, 20):
        assert np.mean(made[lag:] * made[:-lag]) == pytest.approx(np.mean(x[lag:] * x[:-lag]), rel=0.03)
    assert abs(np.mean(x @ made)) < 0.05 * (x @ x)


def test_a_long_run_that_wanders_fools_the_sup_lm_test_but_not_the_placebos():
    found = []
    for seed in range(1, 13):
        real, other = (known.persistent(seed, len(known.MONTHS), stream) for stream in (3, 2))
        y = pd.Series(known.with_long_run(seed, 2 * real), pd.bdate_range("2000-01-03", periods=2500))
        null, row = fit_garch_midas(y, [], asymmetric=True, dist="t"), []
        for values in (real, other):
            driver = Driver(pd.Series(values, known.MONTHS, name="x"), lags=12)
            fit = fit_garch_midas(y, [driver], asymmetric=True, dist="t")
            row += [sup_lm(null, driver, draws=999).rejects, placebo_test(null, fit).rejects]
        found.append(row)
    _, real_kept, fooled, placebos_fooled = np.sum(found, axis=0)
    assert real_kept >= 10
    assert placebos_fooled <= 2 < fooled
