"""The names of `reportgen.chapter.replication` in release 0.1."""

from collections.abc import Sequence
from typing import Any

from reportgen.analysis import replication
from reportgen.analysis.replication import FigureCheck, ModelCheck
from reportgen.passages import passages

text = passages("replication")


def conclusion(figures: Sequence[FigureCheck], models: Sequence[ModelCheck], source: str) -> dict[str, Any]:
    headline = {text.labels["reproduced"]: text.plain.score([*figures, *models])}
    return {**text.conclusion(figures, models, source), "headline": headline}


_MOVED = ("BETTER_BY", "FigureCheck", "ModelCheck", "below_nested", "check_models", "look_up")
MODULES: dict[str, dict[str, Any]] = {
    "compare": {
        **{name: getattr(replication, name) for name in _MOVED},
        "check_figure": lambda figure, chapter, models: replication.check_figure(
            figure, chapter.modelled, models, chapter.needs
        ),
    },
    "prose": {
        "Checks": Sequence[FigureCheck | ModelCheck],
        "labels": text.labels_of,
        "figures": lambda checks, source: text.figures(checks, source).split("\n\n") if checks else [],
        "models": lambda checks, source: text.models(checks, source).split("\n\n") if checks else [],
        "conclusion": conclusion,
    },
}
