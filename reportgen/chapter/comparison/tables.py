"""The tables of the comparison between series."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from reportgen.chapter import numbers
from reportgen.chapter.comparison.profiles import Pair, Profile
from reportgen.chapter.forecast.runs import EWMA, HISTORICAL_VARIANCE
from reportgen.chapter.tables import Markdown, Table, starred

_R2, _MCS = Markdown("MZ $R^2$", "MZ R squared"), Markdown("MCS *p*")


def models_table(profiles: Sequence[Profile]) -> Table:
    rows = []
    for profile in profiles:
        row: dict[str, Any] = {"Mean": profile.mean_equation, "Variance": "Constant"}
        if profile.failed:
            row["Variance"] = "No reliable estimate"
        elif fit := profile.fit:
            row |= {"Variance": fit.label, "Persistence": fit.persistence, "Half-life": fit.half_life}
            if "gamma1" in fit.names:
                row["Asymmetry"] = starred(fit.params["gamma1"], fit.p_values["gamma1"], 3)
        rows.append(row | {"S.d.": profile.modelled.values.std()})
    frame = pd.DataFrame(rows, index=pd.Index([p.name for p in profiles], name="Series"))
    order = [c for c in ("Mean", "Variance", "S.d.", "Persistence", "Half-life", "Asymmetry") if c in frame]
    asymmetry = f" Asymmetry is $\\gamma_1$, whose sign depends on the family. {numbers.STARS_NOTE}"
    return Table(
        frame[order],
        caption="The model chosen for each series",
        note="S.d. is the standard deviation of the modelled series over the estimation sample, in its own "
        "unit. A half-life is in the series' own periods, and exists only for a persistence below one."
        + asymmetry
        * ("Asymmetry" in frame),
        formats={"Persistence": 3, "Half-life": 1, "S.d.": numbers.number},
    )


def pairs_table(pairs: Sequence[Pair]) -> Table | None:
    """None for a single pair, which a sentence covers."""
    if len(pairs) < 2:
        return None
    rows = [(p.first, p.second, p.n, p.shocks, p.volatilities) for p in pairs]
    return Table(
        pd.DataFrame(rows, columns=["Series", "With", "Periods", "Shocks", "Volatilities"]),
        caption="Correlations between the series",
        note="Shocks are standardised residuals, and volatilities the logarithms of the conditional "
        "variances.",
        formats={"Shocks": 2, "Volatilities": 2},
    )


def accuracy_table(profiles: Sequence[Profile]) -> Table | None:
    rows = {
        (contest["target"], profile.name): _accuracy_row(profile, contest)
        for profile in profiles
        for contest in profile.variances
    }
    if not rows:
        return None
    index = sorted(rows, key=lambda key: key[0] == "Realised variance")
    index = sorted(index, key=lambda key: [target for target, _ in index].index(key[0]))
    frame = pd.DataFrame(
        [rows[key] for key in index], pd.MultiIndex.from_tuples(index, names=["Target", "Series"])
    )
    return Table(
        frame.dropna(axis=1, how="all"),
        caption="One-step variance forecasts of each series' chosen model",
        note="A gain is the baseline's QLIKE less the model's, so it is free of units and positive when the "
        "model is better. MZ is the Mincer-Zarnowitz regression. The model is in the 95% model confidence "
        "set when its MCS *p* is 0.05 or more.",
        formats={
            "Historical": 3,
            EWMA: 3,
            _R2: 3,
            _MCS: numbers.p_value,
            "RMSE": numbers.number,
            "MAE": numbers.number,
        },
    )


def _accuracy_row(profile: Profile, contest: Mapping[str, Any]) -> dict[tuple[str, Any], Any]:
    models = contest["models"]
    own = models[profile.forecast["variance_model"]]
    return {
        ("", "Forecasts"): contest["n"],
        ("", "RMSE"): own["rmse"],
        ("", "MAE"): own["mae"],
        ("QLIKE gain over", "Historical"): models[HISTORICAL_VARIANCE]["qlike"] - own["qlike"],
        ("QLIKE gain over", EWMA): models[EWMA]["qlike"] - own["qlike"],
        ("", _R2): (own["mincer_zarnowitz"] or {}).get("r_squared"),
        ("", _MCS): own["mcs_p_value"],
    }
