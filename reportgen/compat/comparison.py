"""The names of `reportgen.chapter.comparison` in release 0.1."""

from typing import Any

from reportgen.analysis import comparison
from reportgen.chapter.context import Chapter
from reportgen.passages import passages

text = passages("comparison")


def profile_of(chapter: Chapter, number: int) -> comparison.Profile:
    own = chapter.for_series(number)
    results = own.requires("arima"), own.needs("garch"), own.requires("forecast")
    return comparison.profile(own.modelled, own.regressors, *results)


def _of_profiles(name: str) -> Any:
    return lambda profiles: getattr(text, name)(comparison.Comparison(profiles))


_PASSAGES = ("choices", "persistence", "models", "outcomes", "accuracy", "conclusion")
MODULES: dict[str, dict[str, Any]] = {
    "profiles": {
        **{name: getattr(comparison, name) for name in ("FEWEST_SHARED", "Pair", "Profile", "pairs")},
        "profile_of": profile_of,
    },
    "prose": {**{name: _of_profiles(name) for name in _PASSAGES}, "comovement": text.comovement},
}
