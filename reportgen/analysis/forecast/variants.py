"""The contest of the variance again, under other error distributions and another scheme."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from reportgen.analysis.forecast.contests import Contest, variance_contests
from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.field import Contender
from reportgen.analysis.forecast.rivals import combination_runs
from reportgen.analysis.forecast.runs import Run, model_run
from reportgen.models.garch import fit_garch

DISTRIBUTIONS = ("normal", "t", "ged")


def under_each_distribution(model: Contender) -> list[Contender]:
    """The chosen equation under each error distribution for which its fit converges."""
    if model.role != "chosen":
        return []
    fit, found = model.fit, []
    for dist in dict.fromkeys([*DISTRIBUTIONS, fit.spec.dist]):
        if dist == fit.spec.dist:
            found.append(model)
            continue
        spec: dict[str, Any] = asdict(fit.spec) | {"dist": dist, "skip": fit.to_dict()["skip"]}
        if (other := fit_garch(fit.data, **spec, **model.regressors)).converged:
            found.append(replace(model, name=other.label, fit=other))
    return found


def distribution_contests(
    model: Contender, targets: Mapping[str, pd.Series], design: Design
) -> list[Contest]:
    """For each target, a one-step contest of the chosen equation under the error distributions."""
    if len(models := under_each_distribution(model)) < 2:
        return []
    runs = [model_run(each, design, scheme=design.scheme) for each in models]
    return [
        variance_contests(runs, name, proxy, design, benchmark=model.name)[0]
        for name, proxy in targets.items()
    ]


def under_another_scheme(
    models: Sequence[Contender], baselines: Sequence[Run], main: Contest, design: Design
) -> dict[str, list[Contest]]:
    """The one-step contest `main` under a second scheme, for a study that asks for only one.

    It is the cheapest that differs: fixed estimates, or else one new estimate halfway through the hold-out.
    """
    if len(design.options.schemes) > 1 or not main.testable:
        return {}
    scheme = "expanding" if design.scheme == "fixed" else "fixed"
    once = replace(design, options=design.options.model_copy(update={"refit_every": -(-design.held // 2)}))
    runs = [model_run(model, once, scheme=scheme) for model in models if model.of_variance]
    runs += [*combination_runs(runs, design), *baselines]
    return {scheme: variance_contests(runs, main.target, main.actual, design, benchmark=main.benchmark)}
