"""The sentences of the comparison between series."""

from collections.abc import Sequence
from typing import Any

from reportgen.chapter.comparison.profiles import Pair, Profile
from reportgen.chapter.forecast.wording import called
from reportgen.chapter.numbers import count, fixed, integer
from reportgen.chapter.prose import capital, listing, name_of, paragraph
from reportgen.markup import escape


def _names(profiles: Sequence[Profile]) -> str:
    return listing(name_of(profile.modelled) for profile in profiles)


def choices(profiles: Sequence[Profile]) -> str:
    """Which model each series was given."""
    groups: dict[str, list[Profile]] = {}
    for profile in profiles:
        if profile.changing:
            groups.setdefault(profile.changing.label, []).append(profile)
    steady = [profile for profile in profiles if not (profile.clustering or profile.failed)]
    failed = [profile for profile in profiles if profile.failed]
    chosen = listing(f"{escape(label)} for {_names(same)}" for label, same in groups.items())
    return paragraph(
        f"The chosen variance {'model is' if len(groups) == 1 else 'models are'} {chosen}." * bool(groups),
        f"No changing variance was found in {_names(steady)}." * bool(steady),
        f"There is no reliable estimate of the variance model for {_names(failed)}." * bool(failed),
    )


def persistence(profiles: Sequence[Profile]) -> str:
    fitted = [(profile, profile.changing) for profile in profiles if profile.changing]
    lives = [
        f"{fixed(fit.half_life, 1)} {profile.modelled.period}s for {name_of(profile.modelled)}"
        for profile, fit in fitted
        if fit.half_life is not None
    ]
    lasting = [profile for profile, fit in fitted if fit.half_life is None]
    return paragraph(
        f"Half of a shock to the variance has died away after {listing(lives)}." * bool(lives),
        f"For {_names(lasting)} the persistence is one or more, so there is no half-life." * bool(lasting),
    )


def models(profiles: Sequence[Profile]) -> str:
    return paragraph(
        "@tbl:comparison-models sets the models side by side.",
        choices(profiles),
        persistence(profiles),
        "A half-life is sensitive to small changes in persistence, and these differences are not tested."
        * (sum(bool(p.changing and p.changing.half_life) for p in profiles) > 1),
    )


def comovement(profiles: Sequence[Profile], pairs: Sequence[Pair]) -> str:
    opening = "@fig:comparison-volatility shows when each series was turbulent."
    if not pairs:
        return (
            f"{opening} No two of them have a changing variance over enough common periods for a correlation."
        )
    names = {profile.name: name_of(profile.modelled) for profile in profiles}
    pair = max(pairs, key=lambda each: each.volatilities)
    size = pair.volatilities
    strength = "move together closely" if size >= 0.6 else "move together loosely"
    strength = strength if size >= 0.3 else "show little tendency to rise together"
    return paragraph(
        opening,
        "@tbl:comparison-correlations gives the correlations, of which the highest is described here."
        * (len(pairs) > 1),
        f"Over {integer(pair.n)} common periods the volatilities of {names[pair.first]} and "
        f"{names[pair.second]} {strength}: the logarithms of their variances have a "
        f"correlation of {fixed(size, 2)}, and their standardised shocks one of {fixed(pair.shocks, 2)}. "
        "Variances are persistent, so the first figure is imprecise, and neither shows that one series "
        "drives the other.",
    )


def outcomes(profiles: Sequence[Profile]) -> str:
    """What the tests of the variance forecasts allowed to be said of each series."""
    groups: dict[str, list[Profile]] = {}
    for profile in profiles:
        groups.setdefault(_outcome(profile), []).append(profile)
    return paragraph(*(f"For {_names(same)}, {outcome}." for outcome, same in groups.items()))


def _outcome(profile: Profile) -> str:
    if not profile.variances:
        return "no observations were held out"
    contest = profile.variances[-1]
    if contest["confidence_set"] is None:
        return "the hold-out is too short to test the variance forecasts"
    if contest["winner"]:
        return f"{called(contest['winner'])} gives the best variance forecasts"
    if contest["unbeaten_baselines"]:
        return "no model forecasts the variance significantly better than every simple baseline"
    return "the variance forecasts beat the simple baselines, but no single model wins"


def accuracy(profiles: Sequence[Profile]) -> str:
    judged = [profile for profile in profiles if profile.variances]
    if not judged:
        return "No observations were held out, so the accuracy of the forecasts cannot be compared."
    u2 = [
        f"{fixed(value, 3)} for {name_of(p.modelled)}"
        for p in judged
        if p.level and (value := p.level["models"][p.forecast["principal"]]["u2"]) is not None
    ]
    return paragraph(
        "@tbl:comparison-accuracy compares the one-step variance forecasts. The RMSE and MAE grow with the "
        "variance of a series, so only the other columns can be compared between series.",
        outcomes(profiles),
        f"For the level, Theil's U2 is {listing(u2)}, where a forecast of no change scores one." * bool(u2),
    )


def conclusion(profiles: Sequence[Profile]) -> dict[str, Any]:
    return {
        "question": f"How do the {count(len(profiles))} series differ in their volatility and its "
        "predictability?",
        "answer": paragraph(choices(profiles), persistence(profiles), capital(outcomes(profiles))),
        "abstract": persistence(profiles) or choices(profiles),
    }
