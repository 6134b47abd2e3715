"""The former modules of `reportgen.chapter.midas`."""

from typing import Any

from reportgen.analysis.midas import evidence, findings, plan, short_run
from reportgen.analysis.midas import stored as recorded
from reportgen.chapter.midas import tables
from reportgen.chapter.numbers import count
from reportgen.chapter.prose import capital, name_of
from reportgen.models.midas.choice import score
from reportgen.passages import passages
from reportgen.study.periods import date_text

text = passages("midas")


def _conclusion(found: findings.Findings) -> dict[str, Any]:
    headline = ", ".join(found.significant) or text.labels["none_found"]
    return text.conclusion(found) | {"headline": {text.labels["headline"]: headline}}


def _stale_notices(chapter: Any, fit: Any) -> list[str]:
    return [
        f"{capital(name_of(each.variable))} has no current value for "
        f"{count(each.count, 'held-out observation')}, from "
        f"{date_text(each.since, chapter.modelled.frequency)}; the forecasts for these "
        "keep its last unbroken values."
        for each in recorded.stale(chapter.modelled, chapter.modelled_drivers, fit)
    ]


MODULES: dict[str, dict[str, Any]] = {
    "conclusion": {"conclusion": _conclusion},
    "figures": {"shown": lambda found: [each.name for each in found.shown]},
    "findings": {
        "Evidence": evidence.Evidence,
        "Findings": findings.Findings,
        "joint_members": findings.joint_members,
        "score": score,
    },
    "handover": {
        "restore": lambda chapter, stored: recorded.restore(
            chapter.modelled, chapter.modelled_drivers, stored
        ),
        "whole_drivers": lambda chapter, stored: recorded.whole_drivers(chapter.modelled_drivers, stored),
        "stale_notices": _stale_notices,
    },
    "opening": {
        "NO_GARCH": text.no_garch(),
        **{
            name: getattr(text, name)
            for name in ("unfit", "skipped", "failed", "specification", "candidates")
        },
    },
    "plan": {name: value for name, value in vars(plan).items() if not name.startswith("_")},
    "prose": {
        "tests": lambda found: text.tests(evidence.Verdicts.of(found.values())),
        "estimates": lambda found: text.estimates(found, tables.fitted_equation(found.main.fit)),
        "joint": lambda found: text.joint(found) or None,
        "components_note": lambda found: text.components_figure(found)["note"],
        **{name: getattr(text, name) for name in ("ranking", "components", "effects")},
    },
    "short_run": {"ShortRun": short_run.ShortRun},
    "tables": {"CONSTANT": text.labels["constant"], "TOGETHER": text.labels["joint"]},
    "wording": {
        "DISTRIBUTIONS": {name: text.errors(name) for name in ("normal", "t", "ged", "skewt")},
        "SCHEMES": {name: words[0].lower() + words[1:] for name, words in text.schemes.items()},
        "named": lambda found, names, word="and": text.named(found.of(list(names)), word),
        **{
            name: getattr(text, name)
            for name in ("called", "measured", "model_phrase", "short_run", "change_text")
        },
    },
}
