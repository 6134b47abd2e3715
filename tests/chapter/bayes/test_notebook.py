import pytest

KEYS = ("unit_roots", "arima", "garch", "bayes")


@pytest.fixture
def run(run_notebooks, clustered_prices, tmp_path):
    def build(options="", *, skipped=()):
        clustered_prices(900).to_csv(tmp_path / "prices.csv")
        study = (
            f'[series]\nfile = "prices.csv"\n[arima]\norder = [0, 0]\n[garch]\nfamilies = ["gjr"]\n{options}'
        )
        (tmp_path / "study.toml").write_text(study, encoding="utf-8")
        return run_notebooks(tmp_path / "study.toml", KEYS, skipped=skipped)

    return build


def test_the_chapter_runs_whole(run):
    chapter = run("[bayes]\ndraws = 1000")["bayes"]
    assert chapter.figures == ["bayes-traces", "bayes-densities", "bayes-volatility"]
    assert chapter.results["clustering"]


def test_the_chapter_skips_with_its_reason(run):
    assert "No variance model" in run(skipped=["garch"])["bayes"].text
    assert "At least 30 are needed" in run("[bayes]\nend = 2010-01-20")["bayes"].text
