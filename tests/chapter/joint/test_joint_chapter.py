from copy import deepcopy
from dataclasses import replace
from types import SimpleNamespace as Names

import numpy as np
import pandas as pd
import pytest

from benchmarks.joint import with_garch
from benchmarks.joint_sizes import errors
from reportgen import markup
from reportgen.analysis.joint.correlations import Correlations, Events, EventShift, Margin, fit_margins
from reportgen.analysis.joint.hedges import Hedges, judge_hedges
from reportgen.analysis.joint.links import Links
from reportgen.analysis.joint.means import LongRun
from reportgen.analysis.joint.panel import Member, align
from reportgen.analysis.joint.volatility import Connectedness, log_variances
from reportgen.analysis.robustness.claims import Claim, Outcome, Variant
from reportgen.chapter.joint import notes
from reportgen.models.dcc import evaluate_dcc, fit_dcc, simulate_dcc
from reportgen.models.garch import evaluate_garch
from reportgen.passages import passages
from reportgen.stats.joint.cointegration import Johansen
from reportgen.stats.joint.correlation import Shift
from reportgen.stats.joint.spillover import spillovers
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable

text = passages("joint").plain
QUICK = '[arima]\nmax_p = 1\nmax_q = 0\n[garch]\nfamilies = ["garch"]\ndists = ["t"]\nmax_p = 1\nmax_q = 1\n'


def prices(returns, freq="B"):
    dates = pd.date_range("2000-01-01", periods=len(returns), freq=freq, name="date")
    return pd.DataFrame(50 * np.exp(np.cumsum(returns, axis=0) / 100), dates).add_prefix("p")


@pytest.fixture(scope="module")
def study(run_notebooks, tmp_path_factory):
    def run(columns, more=""):
        folder, tables = tmp_path_factory.mktemp("joint"), ""
        for i, (name, values) in enumerate(columns.items()):
            values.rename("value").to_csv(folder / f"{i}.csv")
            tables += (
                f'[[series]]\nfile = "{i}.csv"\nname = "{name}"\nkind = "price"\ntransform = "log_return"\n'
            )
        (folder / "study.toml").write_text(tables + QUICK + more, encoding="utf-8")
        return run_notebooks(folder / "study.toml", ("unit_roots", "arima", "garch", "joint"))["joint"]

    return run


@pytest.fixture(scope="module")
def linked(study):
    """B leads A in mean and variance, A adjusts to B, and their correlation moves and jumps in an event."""
    z = simulate_dcc({"a": 0.05, "b": 0.93}, [[1, 0.3], [0.3, 1]], 1800)
    z[500:700, 0] = 0.95 * z[500:700, 1] + 0.3 * z[500:700, 0]
    z[1:, 0] *= np.sqrt(0.6 + 0.4 * z[:-1, 1] ** 2)
    y, gap = with_garch(z).to_numpy(copy=True), 0.0
    for t in range(1, len(y)):
        y[t, 0] += 0.2 * y[t - 1, 1] - 0.05 * gap
        gap += y[t, 0] - y[t, 1]
    table = prices(y)
    start, end = table.index[[500, 699]].date
    events = f'[[events]]\nname = "Storm"\nstart = {start}\nend = {end}\n'
    events += f'[[events]]\nname = "Day"\nstart = {end}\nend = {end}\n'
    return study(
        {"A": table.p0, "B *x*": table.p1.drop(table.index[5::9])}, "[sample]\nholdout = 300\n" + events
    )


def test_true_links_are_found_in_their_directions(linked):
    found = linked.results
    assert [(each["source"], each["found"]) for each in found["granger"]] == [("A", False), ("B *x*", True)]
    assert found["spillover"]["causality"][1]["found"]
    assert found["cointegration"]["relations"][0] == pytest.approx([1, -1], abs=0.1)
    assert [each["found"] for each in found["cointegration"]["adjustment"]] == [True, False]
    assert found["dcc"]["varies"]
    assert found["dcc"]["params"]["a"] > 0.02
    assert found["events"][0]["inside"] > found["events"][0]["outside"] + 0.2
    assert {claim["verdict"] for claim in found["claims"].values()} == {"robust"}
    assert {each["outcome"] for each in linked.record["hypotheses"].values()} == {"supported"}
    assert {"timing_of_observations", "dates_lost"} <= linked.rules


def test_the_text_follows_the_findings_and_claims_no_cause(linked):
    assert "B *x* precedes A (Holm" in linked.text
    assert "A precedes" not in linked.text
    assert "a lead in the mean from B *x* to A," in markup.unescape(linked.record["conclusion"]["abstract"])
    assert "No test is made for “Day”" in linked.text
    assert " cause" not in linked.text
    assert linked.figures == ["joint-responses", "joint-correlations", "joint-rolling", "joint-ratios"]


def test_the_robustness_chapter_reports_the_claims_and_marks_a_fragile_one(linked, run_notebooks, tmp_path):
    prices(np.random.default_rng(1).normal(size=(100, 1))).to_csv(tmp_path / "y.csv")
    (tmp_path / "study.toml").write_text("[series]\nfile = 'y.csv'\n" + QUICK)

    def reported(claims):
        given = f"chapter._upstream['joint'] = { {'skipped': False, 'results': {'claims': claims}}!r}"
        keys = ("unit_roots", "garch", "robustness")
        done = run_notebooks(tmp_path / "study.toml", keys, skipped=["garch"], before={"robustness": given})
        return done["robustness"]

    claims = deepcopy(linked.results["claims"])
    for key in ("lead_lag", "cointegration"):
        claims[key]["variants"][0]["status"] = "overturned"
    done = reported(claims)
    rows = done.tables["robustness-joint"]["csv"]["rows"]
    assert [row[2] for row in rows] == ["Fragile", "Fragile", "Robust", "Robust"]
    assert rows[1][0] == "(2) B *x* precedes A"
    assert rows[1][3] == "2 lags in the VAR"
    assert done.results["claims"]["lead_lag"]["chapter"] == "joint"
    assert "is fragile: it holds in 4 of 5" in done.results["claims"]["lead_lag"]["caveat"]
    assert "fragile_joint_claims" in done.rules
    absent = {key: claim | {"verdict": "absent", "variants": []} for key, claim in claims.items()}
    assert "no claim to test again" in reported(absent).text


def test_independent_series_show_nothing(study):
    table = prices(with_garch(errors(np.random.default_rng(1), 700, k=4)).to_numpy())
    done = study(dict(table.items()), '[[events]]\nname = "Calm"\nstart = 2001-01-01\nend = 2001-06-01\n')
    assert {claim["verdict"] for claim in done.results["claims"].values()} == {"absent"}
    assert "no significant lead" in done.record["conclusion"]["abstract"]
    assert "No difference is significant" in done.text
    assert len(done.results["granger"]) == 12


def test_series_that_cannot_be_joined_are_told_why(study):
    table = prices(np.random.default_rng(1).normal(size=(400, 2)))
    done = study({"A": table.p0, "B": table.p1.resample("W").last()})
    assert "A is daily and B is weekly" in done.record["skipped"]
    assert done.rules == {"series_not_joined"}


def member(values, name="A", frequency="daily", held_out=0, transform="log_return", kind="price", **more):
    variable = Variable(name, values, frequency, 0, len(values) - held_out, kind=kind).transformed(transform)
    return Member(variable, **{"integrated": True, "seasonal": False, "spec": {}, "clustering": True, **more})


@pytest.fixture(scope="module")
def table():
    return prices(with_garch(errors(np.random.default_rng(2), 500, 0.6, 3)).to_numpy())


def test_levels_are_joined_before_returns_are_taken(table):
    gappy = table.p1.drop(table.index[[10, 11]])
    panel = align([member(table.p0, held_out=50), member(gappy, "B", held_out=40)])
    assert panel.whole.A[table.index[12]] == pytest.approx(100 * np.log(table.p0.iloc[12] / table.p0.iloc[9]))
    assert (panel.nobs, panel.first_held_out, panel.lost) == (447, 457, (2, 10))
    returns = 100 * np.log(table.p0).diff().dropna()
    given = align([member(returns, transform="none", kind="return"), member(gappy, "B")])
    assert list(given.whole.A) == pytest.approx(list(panel.whole.A[1:]))


def test_weeks_that_end_on_different_days_are_matched(table):
    fridays, thursdays = (table[table.index.day_of_week == day] for day in (4, 3))
    assert align([member(fridays.p0, frequency="weekly"), member(thursdays.p1, "B", "weekly")]).nobs == 99


def test_each_obstacle_is_named(table):
    apart = align([member(table.p0[:200]), member(table.p1[200:], "B")])
    twice = align([member(table.p0), member(2 * table.p0, "B")])
    mixed = align(
        [member(table.p0), member(table.p1, "B", had_regressors=True), member(table.p2, "C", "monthly")]
    )
    assert "have no observations in common" in notes.not_joined(apart).evidence
    assert "exact combination" in notes.not_joined(twice).evidence
    assert mixed.obstacle is None
    assert "C is monthly" in notes.not_joined(mixed).evidence
    assert all(
        words in text.sample(mixed) for words in ("C is monthly", "regressors", "No observation is lost")
    )
    numbered = table.reset_index(drop=True)
    assert "by position" in text.sample(align([member(numbered[name], name, "undated") for name in numbered]))


def test_a_shared_season_is_not_taken_for_a_lead():
    from reportgen.analysis.joint.means import fit_var

    wave = np.sin(np.arange(300)[:, None] * np.pi / 6 + [0, 1])
    table = prices(2 * wave + np.random.default_rng(1).normal(size=(300, 2)), "MS")
    for seasonal in (False, True):
        panel = align([member(table[name], name, "monthly", seasonal=seasonal) for name in table])
        assert fit_var(panel, 1, None).granger(1, 0).rejects != seasonal
    means = Names(orders=dict.fromkeys(("aic", "bic", "hq"), 1), most_lags=1, var=Names(lags=1), panel=panel)
    assert "Seasonal dummies" in text.order(means)
    assert "an average over the month" in text.timing_note(panel)["evidence"]


def test_hedges_use_no_later_data(table):
    def hedges(table):
        panel = align([member(table[name], name, held_out=100) for name in table])
        return judge_hedges(panel, fit_dcc(panel.sample, margins=[each.fit for each in fit_margins(panel)]))

    changed = table.copy()
    changed.iloc[450:] *= [1.2, 0.9, 1.1]
    for first, second in zip(hedges(table).positions, hedges(changed).positions, strict=True):
        assert first.constant.equals(second.constant)
        assert first.dynamic[: table.index[450]].equals(second.dynamic[: table.index[450]])
        assert not first.dynamic.equals(second.dynamic)


def test_a_margin_is_constant_without_clustering_and_replaced_if_it_fails(table):
    members = [member(table.p0, clustering=False), member(table.p1, "B", spec={"seasonal": (2, 0, 365)})]
    steady, replaced = fit_margins(align(members))
    assert (steady.changing, steady.replaced, replaced.changing, replaced.replaced) == (
        False,
        False,
        True,
        True,
    )
    assert fit_dcc(align(members).sample, margins=[steady.fit, replaced.fit]).converged
    assert "is used for B" in notes.margins_replaced([steady, replaced]).evidence


def result(p, statistic=1.0):
    return TestResult("", statistic, p, 1, 1)


def links(panel, *p_values):
    remaining = iter(p_values)
    return Links.tested(panel.variables, lambda *_: result(next(remaining)))


@pytest.fixture(scope="module")
def three(table):
    return align([member(table[name], name, held_out=100) for name in table])


def test_many_leads_are_counted_and_unadjusted_ones_are_mentioned(three):
    many = links(three, 1e-9, 1e-8, 1e-7, 1e-6, 0.04, 0.9)
    assert text.spillovers(many).count("precedes") == 3
    assert "Of the six directions, four" in text.spillovers(many)
    assert "one further direction would be significant" in text.spillovers(many)
    assert "one direction would be" in text.spillovers(links(three, 0.04, *[0.9] * 5))


def test_doubt_about_cointegration_is_stated(three):
    def long_run(p_values, check):
        return LongRun(three, Johansen(tuple(map(result, p_values)), np.eye(3)), result(check))

    assert notes.cointegration_in_doubt(long_run([0.5], 0.5)) is None
    assert "it finds cointegration" in notes.cointegration_in_doubt(long_run([0.5], 0.01)).evidence
    assert "does not find" in notes.cointegration_in_doubt(long_run([0.01, 0.5], 0.5)).evidence
    assert long_run([0.01] * 3, 0.01).rank == 0
    assert "no unit root at all" in notes.cointegration_in_doubt(long_run([0.01] * 3, 0.01)).evidence
    unsure = Names(long_run=long_run([0.01, 0.5], 0.01), cointegrated=True, adjustments=Links(()))
    assert "cannot tell which" in text.cointegration(unsure)
    assert "no cointegration to test" in text.cointegration(Names(long_run=None, cointegrated=False))


def test_each_outcome_of_the_hedges_is_worded(three):
    found = judge_hedges(three, fit_dcc(three.sample))
    better, worse = (
        replace(found.positions[i], test=result(0.001, sign), adjusted=0.003)
        for i, sign in ((0, -3), (-1, 3))
    )
    words = text.hedging(replace(found, positions=(better, worse)))
    assert "lower the hold-out variance of the hedge with p1" in words
    assert "raise the hold-out variance of the minimum-variance portfolio" in words
    for changes, phrase in [
        ((0.01, 0.03), "raise the hold-out variance by between 1.0% and 3.0%"),
        ((-0.03, -0.01), "lower the hold-out variance by between 1.0% and 3.0%"),
        ((-0.03, 0.01), "change the hold-out variance by between −3.0% and 1.0%"),
    ]:
        unclear = Names(with_outcome=lambda _: [], positions=[Names(change=c, adjusted=1) for c in changes])
        assert phrase in text.hedging_verdict(unclear)
    for obstacle, phrase in [
        ("not_assets", "can be held"),
        ("no_holdout", "20 are"),
        ("no_forecast", "finite"),
    ]:
        assert phrase in text.hedging(Hedges((), 3, obstacle=obstacle))


def test_without_events_nothing_is_said_of_them():
    assert text.in_events(Events((), ())) == ""


def correlations(panel, params, constancy, original, correlated, *, favoured=True):
    """Findings at given parameters and p-values. BIC prefers the dynamic model if it is `favoured`."""
    fit = evaluate_dcc(panel.sample, params, model="adcc" if "g" in params else "dcc")
    constant = replace(fit_dcc(panel.sample, model="ccc"), loglik=fit.loglik - 100 * favoured)
    pairs = Links.tested(panel.variables, lambda *pair: result(correlated[pair]), correlated)
    return Correlations(panel, [], [constant, fit], result(constancy), result(original), pairs)


def test_disagreement_about_the_correlation_is_stated(three):
    one = {(0, 1): 0.001, (0, 2): 0.9}
    found = correlations(three, {"a": 0.01, "b": 0.9, "g": 0.02}, 0.5, 0.01, one)
    assert found.outcome == "inconclusive"
    quiet, unhedged = links(three, *[0.9] * 6), Hedges((), 3, obstacle="no_holdout")
    for original, disputed in ((0.01, True), (0.5, False)):
        tested = replace(found, engle_sheppard=result(original))
        means = Names(long_run=None, leads=quiet, cointegrated=False)
        assert ("other verdict" in text.conclusion(means, tested, quiet, unhedged, [])["answer"]) is disputed
    for phrase in (
        "significantly correlated in one",
        "although BIC prefers a dynamic",
        "other verdict",
        "joint falls raise",
    ):
        assert phrase in text.correlation(found)
    flat = correlations(three, {"a": 0, "b": 0}, 0.01, 0.01, {(0, 1): 0.5}, favoured=False)
    for phrase in ("cannot be told from zero", "although BIC prefers the constant", "does not move"):
        assert phrase in text.correlation(flat)
    assert "runs from" not in text.paths(flat)
    drifting = correlations(three, {"a": 0.01, "b": 0.9899}, 0.01, 0.01, one)
    assert "correlation_drifts" in {note.rule for note in notes.correlation_notes(drifting) if note}


def test_what_is_not_shown_is_said(three, table):
    a, b, _ = three.variables
    assert (
        "six most strongly"
        in text.correlations_figure(Names(dynamic=Names(label="DCC"), pairs=[0] * 10))["note"]
    )
    assert "first six" in text.ratios_figure(Names(assets=[a] * 8))["note"]
    shift = EventShift("Storm", a, b, 50, Shift(0.9, 0.1, result(0.001)), 0.004)
    assert text.in_events(Events((shift,) * 4, ())).count("Storm") == 3
    quiet = links(three, *[0.9] * 6)
    assert "no spillover table" in text.connectedness(None, quiet, "daily")
    short = Connectedness(three.variables, spillovers(table[["p0", "p1"]], 1, 10), 1, 10, None, None)
    assert all(words in text.connectedness(short, quiet, "daily") for words in ("leaves out p2", "too short"))


@pytest.mark.parametrize(
    ("sign", "abstract", "advice"),
    [(-3, "varies less with dynamic", "can be used"), (3, "varies more with dynamic", "simpler choice")],
)
def test_the_conclusions_keep_contrary_results(three, sign, abstract, advice):
    found, quiet = (
        correlations(three, {"a": 0.01, "b": 0.9}, 0.01, 0.01, {(0, 1): 0.5}),
        links(three, *[0.9] * 6),
    )
    hedges = judge_hedges(three, found.dynamic)
    hedges = replace(
        hedges, positions=(replace(hedges.positions[0], test=result(0.001, sign), adjusted=0.003),)
    )
    claims = [Claim("dynamic_correlation", "joint", True, (Outcome(Variant("suspect"), "overturned"),))]
    words = text.conclusion(
        Names(long_run=None, leads=quiet, cointegrated=True), found, quiet, hedges, claims
    )
    assert "a changing correlation (fragile)" in words["abstract"]
    assert abstract in words["abstract"]
    assert advice in words["recommendation"]
    assert "in the short run" in words["answer"]


def test_a_variance_that_only_drifts_has_no_share_in_the_spillovers(three):
    margins = []
    for variable, alpha in zip(three.variables, (0.1, 0.0, 0.05), strict=True):
        params = {"mu": 0, "omega": 0.02, "alpha1": alpha, "beta1": 0.88}
        margins.append(Margin(variable, evaluate_garch(three.sample[variable.name], params), True, False))
    assert list(log_variances(margins)) == ["p0", "p2"]
    assert log_variances(margins[:2]) is None
    params = {"mu": 0, "omega": 0.02, "phi": 0.0, "d": 0.4, "beta1": 0.2}
    margins[1] = replace(margins[1], fit=evaluate_garch(three.sample["p1"], params, family="figarch"))
    assert list(log_variances(margins)) == ["p0", "p1", "p2"]
