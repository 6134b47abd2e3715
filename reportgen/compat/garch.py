"""The former modules of `reportgen.chapter.garch`."""

from collections.abc import Sequence
from typing import Any, Self

from reportgen.analysis.garch import design, diagnostics, drivers, handover, readings, selection
from reportgen.chapter import Chapter
from reportgen.chapter.garch import tables
from reportgen.models.distributions import distribution_named
from reportgen.models.families import Terms
from reportgen.models.garch import GarchFit
from reportgen.models.garch.eligibility import FEWEST_DEGREES_OF_FREEDOM
from reportgen.passages import passages
from reportgen.stats.validation import validation_losses

text = passages("garch")


class Design(design.Design):
    @classmethod
    def of(cls, chapter: Chapter) -> Self:
        return cls.after(
            chapter.requires("arima"), chapter.modelled, chapter.regressors("mean"), chapter.options.garch
        )


class Selection(selection.Selection):
    rule = property(lambda self: text.rule_names[self.criterion])
    favourites = property(
        lambda self: {text.criterion_names[key]: best for key, best in self.best_by.items()}
    )


class Diagnostics(diagnostics.Diagnostics):
    faults = property(lambda self: [text.fault_names[fault] for fault in self.failed])
    variance_tests = property(
        lambda self: {text.test_names[key]: self.tests[key] for key in diagnostics.DECIDING["remaining_arch"]}
    )


def _as(kind: type, found: Any) -> Any:
    return kind(**{name: getattr(found, name) for name in found.__dataclass_fields__})


def _paragraphs(markdown: str) -> list[str]:
    return markdown.split("\n\n") if markdown else []


def _reading(chosen: selection.Selection) -> readings.Reading:
    return readings.read(chosen.chosen, chosen.design.options.errors)


def _asymmetry(fit: GarchFit, errors: str) -> tuple[str | None, float] | None:
    reading = readings.read(fit, errors)
    return (reading.side, reading.asymmetry.p_value) if reading.asymmetry else None


def _extra(fits: Sequence[GarchFit], selection: selection.Selection) -> list[str]:
    found = [readings.read(fit, selection.design.options.errors) for fit in fits]
    return _paragraphs(text.further_models(found, selection)) if fits else []


def _together(found: drivers.DriverFits | None) -> list[str]:
    if found is None or not found.together.converged:
        return _paragraphs(text.together(found)) if found else []
    return [text.together(found), tables.fitted_equation(found.together, "garch-with-drivers")]


def _further_families(options: Any) -> list[str]:
    delta = design.range_of_delta(options)
    found = (
        text.further_families([key], delta)
        for key in ("aparch", "igarch", "component", "figarch")
        if key in design.described(options)
    )
    return list(found)


def _conclusion(selection: selection.Selection, found: Any, drivers: Any) -> dict[str, Any]:
    return text.conclusion(selection, _reading(selection), found, drivers) | {
        "headline": tables.headline(selection)
    }


MODULES: dict[str, dict[str, Any]] = {
    "design": {
        "Design": Design,
        "full_label": design.full_label,
        "mean_label": lambda spec: design.arma_label(spec) or text.labels["constant"],
    },
    "diagnostics": {
        "Diagnostics": Diagnostics,
        "diagnose": lambda fit, variable: _as(Diagnostics, diagnostics.diagnose(fit, variable)),
    },
    "drivers": {
        name: getattr(drivers, name) for name in ("FEWEST_OBSERVATIONS", "DriverFits", "fit_drivers")
    },
    "equations": {
        "Terms": Terms,
        "fitted_equation": tables.fitted_equation,
        "further_families": _further_families,
    },
    "handover": {
        "store": lambda chapter, fit: handover.store(fit, chapter.modelled),
        "restore": lambda chapter, stored: handover.restore(stored, chapter.modelled, chapter.regressors),
        "whole_inputs": lambda chapter, stored: handover.whole_inputs(
            stored, chapter.modelled, chapter.regressors
        ),
    },
    "prose": {
        "DISTRIBUTIONS": {
            name: text.errors_name(distribution_named(name)) for name in ("normal", "t", "ged", "skewt")
        },
        "setting": text.setting,
        "choice": text.choice,
        "distributions": lambda selection: text.distributions(selection) or None,
        "conclusion": _conclusion,
    },
    "readings": {
        "fitted": lambda fit, design: [text.fitted(design), tables.fitted_equation(fit, "garch-fitted")],
        "asymmetry": _asymmetry,
        "interpretation": lambda selection: text.interpretation(selection, _reading(selection)) or None,
        "variance_may_exist": lambda fit: readings.decay(fit) == "no_moment",
        "lasting": lambda fit, period: text.lasting(readings.read(fit), period),
        "dynamics": lambda selection: text.dynamics(selection, _reading(selection)),
        "news": lambda selection: text.news(_reading(selection), selection.design.variable),
        "extra": _extra,
    },
    "selection": {
        "CRITERIA": text.criterion_names,
        "RULES": text.rule_names,
        "FEWEST_DEGREES_OF_FREEDOM": FEWEST_DEGREES_OF_FREEDOM,
        "Selection": Selection,
        "select": lambda grid, design: _as(Selection, selection.select(grid, design)),
        "validation_length": selection.validation_length,
        "validation_losses": lambda fits, design: validation_losses(
            fits, selection.validation_length(design), mean_x=design.mean_x
        ),
    },
    "tables": {"START_UP": {rule: text.start_up(rule) for rule in ("backcast", "sample")}},
    "verdicts": {
        "diagnostics": lambda found: _paragraphs(text.diagnostics(found)),
        "rivals": lambda found, chosen: text.rivals(found, chosen),
        "drivers": lambda found, design, variables: (
            _paragraphs(text.driver_effects(found, design, variables)) if found else []
        ),
        "together": _together,
    },
}
