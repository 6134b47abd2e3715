from datetime import date

import pandas as pd
import pytest

from reportgen.analysis.bayes.specification import Specification, follow, priors_of, specify, subsample
from reportgen.errors import InputError
from reportgen.models.bayes import Normal, Priors
from reportgen.models.garch import GarchSpec
from reportgen.study.options.bayes import BayesOptions

USUAL = {"constraints": "positive", "presample": "backcast"}


@pytest.mark.parametrize(
    ("family", "dist", "nearest"),
    [
        ("arch", "normal", ("garch", "normal")),
        ("egarch", "ged", ("gjr", "t")),
        ("igarch", "skewt", ("garch", "t")),
    ],
)
def test_model_follows_the_garch_chapter(family, dist, nearest):
    assert specify(BayesOptions(), family=family, dist=dist, **USUAL) == Specification(
        *nearest, False, "backcast"
    )


def test_the_study_overrules_the_garch_chapter():
    chosen = {"family": "gjr", "dist": "normal", "constraints": "stationary", "presample": "sample"}
    assert specify(BayesOptions(), **chosen) == Specification("gjr", "normal", True, "sample")
    options = BayesOptions(family="garch", nu_min=4, stationary=False, presample="zero")
    assert specify(options, **chosen) == Specification("garch", "t", False, "zero")


def test_priors_come_from_the_study():
    assert priors_of(BayesOptions()) == Priors()
    options = BayesOptions(
        omega_prior={"variance": 2}, beta_prior={"mean": 0.8, "variance": 0.01}, nu_rate=0.1
    )
    assert priors_of(options) == Priors(omega=Normal(0, 2), beta=Normal(0.8, 0.01), nu_rate=0.1)
    with pytest.raises(ValueError, match="not used with"):
        BayesOptions(dist="normal", nu_min=4)


def test_subsample_includes_both_bounds():
    dated, undated = pd.Series(1.0, pd.date_range("2000", "2003")), pd.Series(1.0, range(1, 1001))
    assert len(subsample(dated, BayesOptions(start=date(2000, 12, 31), end=2001))) == 366
    assert len(subsample(undated, BayesOptions(end=750))) == 750
    with pytest.raises(InputError, match=r"bayes\.start is a date"):
        subsample(undated, BayesOptions(start="2000-01"))


def test_the_chosen_model_is_followed_unless_it_cannot_be_or_the_study_says_otherwise():
    def sampled(family="egarch", **options):
        model = follow(BayesOptions(**options), GarchSpec.of(family, p=2, dist="ged"))
        return model.family, model.p, model.dist

    assert sampled() == ("egarch", 2, "ged")
    assert sampled("igarch") == ("garch", 1, "ged")
    assert sampled(model="nearest") == ("gjr", 1, "t")
    assert sampled(nu_min=4) == ("egarch", 2, "t")
    assert sampled(beta_prior={"mean": 0.8}) == ("gjr", 1, "ged")
