import re

import numpy as np
import pytest

KEYS = ("unit_roots", "arima", "garch", "bayes")


@pytest.fixture(scope="module")
def run(run_notebooks, clustered_prices, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bayes")

    def build(family="gjr", dist="normal", bayes="", *, prices=None, skipped=()):
        (clustered_prices(1000) if prices is None else prices).to_csv(folder / "prices.csv")
        (folder / "study.toml").write_text(
            f'[series]\nfile = "prices.csv"\n[arima]\norder = [0, 0]\n[bayes]\ndraws = 600\n{bayes}\n'
            f'[garch]\nfamilies = ["{family}"]\ndists = ["{dist}"]\nmax_p = 1\nmax_q = 1\n',
            encoding="utf-8",
        )
        return run_notebooks(folder / "study.toml", KEYS, skipped=skipped)

    return build


def test_the_chosen_model_is_the_one_sampled(run):
    done = run("egarch", "ged")
    chapter, chosen = done["bayes"], done["garch"].results["chosen"]
    persistence = chapter.results["posterior"]["persistence"]
    assert chapter.results["model"]["label"] == chosen["label"]
    assert persistence["2.5%"] < chosen["persistence"] < persistence["97.5%"]
    assert "Shocks to the log variance" in chapter.text
    assert not re.search(r"\b(nan|inf|None|alpha1|beta1|standard_omega)\b", chapter.text)
    assert chapter.figures == ["bayes-traces", "bayes-densities", "bayes-volatility"]


def test_another_model_and_a_subsample_are_named_in_the_abstract(run):
    abstract = run(bayes='start = 2011\nfamily = "garch"')["bayes"].record["conclusion"]["abstract"]
    assert re.match(r"On only 6\d\d of the \d+ observations, a Bayesian GARCH.* not the chosen one", abstract)


def test_the_predictive_variance_is_entered_and_sees_no_later_value(run, clustered_prices):
    prices = clustered_prices(1000)
    shifted = prices * np.where(np.arange(1000) >= 990, 1.2, 1.0)
    entries = [
        run(prices=each)["bayes"].record["contenders"]["1"].popitem()[1][0] for each in (prices, shifted)
    ]
    before, after = (np.array(each["stored"]["variance"][:-1]) for each in entries)
    assert entries[0]["role"] == "posterior"
    assert list(np.isclose(before, after, rtol=1e-12).all(axis=1)[-11:]) == [True] * 2 + [False] * 9


def test_the_chapter_skips_with_its_reason(run, clustered_prices):
    assert "No variance model" in run(skipped=["garch"])["bayes"].text
    assert "At least 30 are needed" in run(bayes="end = 2010-01-20")["bayes"].text
    calm = clustered_prices(600) * 0 + 50 * np.exp(np.random.default_rng(2).normal(size=600).cumsum() / 100)
    assert "found no volatility clustering" in run(prices=calm)["bayes"].record["skipped"]
