"""The search for a mean equation whose residuals pass the tests that the chosen one fails."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from reportgen.analysis.arima.diagnostics import Diagnostics
from reportgen.analysis.arima.selection import Selection
from reportgen.analysis.garch.handover import break_dummies
from reportgen.models.arima import ArimaFit, ArimaGrid, fit_arima
from reportgen.stats.breaks import critical_ratio, mean_partitions

_HIGHER_ORDERS = ((4, 0), (0, 4), (5, 0), (0, 5), (6, 0), (0, 6))
_HIGHER_SEASONAL = ((2, 0), (0, 2), (1, 2), (2, 1))
_OBSERVATIONS_A_PARAMETER = 10


@dataclass(frozen=True)
class Shifted:
    """A model with a step in its mean from each of `dates` on."""

    found: Diagnostics
    dates: list[Any]


@dataclass(frozen=True)
class Remedies:
    failing: Diagnostics
    """The tests of the model that the criterion, or the study, chose."""
    others: tuple[Diagnostics, ...]
    """Those of the other eligible models of the grid."""
    higher: tuple[Diagnostics, ...]
    """Those of models beyond the grid, which are tried only if none of the others passes."""
    adequate: Diagnostics | None
    """Those of the best model that passes every deciding test, and has no steps in its mean."""
    shifted: Shifted | None = None
    """Sought only if no other model passes."""

    @property
    def tried(self) -> tuple[Diagnostics, ...]:
        return self.others + self.higher + ((self.shifted.found,) if self.shifted else ())

    @property
    def resolving(self) -> Diagnostics | None:
        """The model that passes, with or without steps."""
        return self.shifted.found if self.shifted and not self.shifted.found.failed else self.adequate

    @property
    def nearest(self) -> Diagnostics:
        """The model whose residuals have the smallest largest autocorrelation."""
        return min((self.failing, *self.tried), key=lambda each: round(each.largest, 6))

    def to_list(self) -> list[dict[str, Any]]:
        tried, resolved = [each.fit.label for each in self.tried], self.resolving and self.resolving.fit.label
        return [{"rule": rule, "tried": tried, "resolved_by": resolved} for rule in self.failing.failed]


def try_remedies(
    selection: Selection, diagnostics: Diagnostics, regressors: pd.DataFrame | None = None
) -> Remedies | None:
    """None if the chosen model needs no remedy, or the study wants none."""
    if not (diagnostics.failed and selection.options.remedies):
        return None
    variable = diagnostics.variable
    others = tuple(Diagnostics(fit, variable) for fit in selection.eligible if fit is not diagnostics.fit)
    higher: tuple[Diagnostics, ...] = ()
    if all(each.failed for each in others):
        higher = tuple(Diagnostics(fit, variable) for fit in _higher_orders(selection, regressors))
    passing = [each for each in others + higher if not each.failed]
    adequate = min(passing, key=lambda d: selection.score(d.fit), default=None)
    shifted = None if adequate else _with_breaks(diagnostics, selection, regressors)
    return Remedies(diagnostics, others, higher, adequate, shifted)


def _with_breaks(failing: Diagnostics, selection: Selection, x: pd.DataFrame | None) -> Shifted | None:
    """The best model with steps in its mean, if they raise the likelihood by more than a search would.

    An ignored step passes for persistence, so the chosen orders are tried beside an AR(1) and no lags.
    """
    chosen, y, spec = failing.fit, failing.fit.data, failing.fit.spec
    candidates: list[tuple[bool, float, Shifted]] = []
    for cuts in mean_partitions(y.to_numpy()):
        dates = list(y.index[list(cuts)])
        steps = pd.concat([None if x is None else x.loc[y.index], break_dummies(dates, y.index)], axis=1)
        for p, q in dict.fromkeys([(spec.p, spec.q), (1, 0), (0, 0)]):
            with suppress(ValueError):  # a step may repeat one of the study's own dummies
                fit = fit_arima(y, order=(p, 0, q), seasonal=spec.seasonal, mean_x=steps)
                bic = round(fit.bic + critical_ratio() * len(cuts), 4)
                if bic < chosen.bic and not selection.objection(fit):
                    found = Diagnostics(replace(fit, label=f"{fit.label} with breaks"), failing.variable)
                    candidates.append((bool(found.failed), bic, Shifted(found, dates)))
    return min(candidates, key=lambda each: each[:2])[2] if candidates else None


def _higher_orders(selection: Selection, regressors: pd.DataFrame | None) -> Iterator[ArimaFit]:
    chosen, period = selection.chosen, selection.period
    own = (chosen.spec.seasonal_p, chosen.spec.seasonal_q)
    ladder = [(order, own) for order in _HIGHER_ORDERS]
    ladder += [((chosen.spec.p, chosen.spec.q), seasonal) for seasonal in _HIGHER_SEASONAL if period]
    fitted = {(f.spec.p, f.spec.q, f.spec.seasonal_p, f.spec.seasonal_q) for f in selection.grid.fits}
    for (p, q), (seasonal_p, seasonal_q) in ladder:
        needed = _OBSERVATIONS_A_PARAMETER * (p + q + seasonal_p + seasonal_q) + 2 * period * (
            seasonal_p + seasonal_q
        )
        if (p, q, seasonal_p, seasonal_q) in fitted or chosen.nobs < needed:
            continue
        seasonal = (seasonal_p, 0, seasonal_q, period) if seasonal_p or seasonal_q else None
        fit = fit_arima(chosen.data, order=(p, 0, q), seasonal=seasonal, mean_x=regressors)
        if not selection.objection(fit):
            yield fit


def promote(selection: Selection, remedies: Remedies | None) -> Selection:
    """Under `criterion = "adequate"`, the selection whose choice is the model that passes, if one does."""
    if selection.options.criterion != "adequate" or not (remedies and remedies.adequate):
        return selection
    fit, fits = remedies.adequate.fit, selection.grid.fits
    # The grid's last fit stays last: the text takes the orders that were searched from it.
    grid = selection.grid if any(fit is each for each in fits) else ArimaGrid((*fits[:-1], fit, fits[-1]))
    return replace(selection, grid=grid, promoted=fit)
