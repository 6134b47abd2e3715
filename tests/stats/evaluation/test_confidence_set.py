import numpy as np
import pandas as pd
import pytest
from arch.bootstrap import MCS

from reportgen.stats.evaluation import model_confidence_set


def losses(seed, means, n=250):
    return pd.DataFrame(np.random.default_rng(seed).normal(means, 1, (n, len(means))))


def test_p_values_match_arch_within_bootstrap_error():
    frame = losses(1, [0, 0.05, 0.15, 0.2, 0.5])
    peer = MCS(frame, 0.05, reps=5000, block_size=6, method="R", bootstrap="circular", seed=1)
    peer.compute()
    found = model_confidence_set(frame, block=6, draws=20_000, studentise=False)
    assert ((found > 0.01) & (found < 0.9)).any()
    np.testing.assert_allclose(found, peer.pvalues["Pvalue"].sort_index(), atol=0.025)


def test_size_and_power():
    def sets(means):
        return np.array([model_confidence_set(losses(s, means), draws=300) >= 0.05 for s in range(300)])

    assert 0.02 < 1 - sets([0, 0, 0, 0]).all(axis=1).mean() < 0.09
    assert (sets([0, 0.4, 0.4, 0.4]) == [True, False, False, False]).all(axis=1).mean() > 0.9


def test_a_short_holdout_does_not_lose_good_models():
    lost = [(model_confidence_set(losses(s, [0] * 10, n=30), draws=200) < 0.05).any() for s in range(200)]
    assert np.mean(lost) < 0.08


def test_identical_forecasts_tie_and_the_unit_does_not_matter():
    frame = losses(2, [0, 0.2, 1]).assign(copy=lambda f: f[0] * (1 + 1e-15))
    found = model_confidence_set(frame)
    assert found[0] == found["copy"] == 1
    np.testing.assert_allclose(model_confidence_set(frame * 1e-20), found)


def test_a_wild_contender_does_not_hide_a_poor_one():
    found = model_confidence_set(losses(3, [0, 1, 5]) * [1, 1, 1e200])
    assert list(found < 0.05) == [False, True, True]


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="two or more"):
        model_confidence_set(losses(1, [0]))
    with pytest.raises(ValueError, match="block"):
        model_confidence_set(losses(1, [0, 0]), block=200)


def test_an_array_has_its_columns_numbered():
    losses = np.random.default_rng(1).normal([0, 0, 1], size=(100, 3))
    found = model_confidence_set(losses)
    assert found.equals(model_confidence_set(pd.DataFrame(losses)))
    assert list(found.index[found < 0.05]) == [2]
    with pytest.raises(ValueError, match="two or more models"):
        model_confidence_set(losses[:, 0])
