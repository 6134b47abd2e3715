import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.turbulence import Episode, describe_volatility
from reportgen.models.distributions import Normal


def test_a_short_lull_does_not_end_an_episode():
    sd = pd.Series(np.ones(1000))
    sd[100:120], sd[125:130], sd[127], sd[600:610] = 2.0, 3.0, 5.0, 4.0
    found = describe_volatility(sd**2, Normal())
    assert found.episodes == [Episode(100, 129, 127, 5.0), Episode(600, 609, 600, 4.0)]
    assert found.sd["calm"] == 1 and (found.lower, found.upper) == pytest.approx((-2.3263, 2.3263), abs=1e-4)


def test_a_constant_variance_has_no_episode():
    assert describe_volatility(pd.Series(2 + 1e-13 * np.arange(300)), Normal()).episodes == []
