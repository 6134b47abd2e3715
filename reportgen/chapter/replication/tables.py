"""Published and reproduced figures, side by side."""

from collections.abc import Sequence
from decimal import Decimal

import pandas as pd

from reportgen.analysis.replication import FigureCheck, ModelCheck
from reportgen.chapter.numbers import fixed
from reportgen.chapter.tables import Printed, Table
from reportgen.passages import passages

text = passages("replication")


def _decimals(value: float) -> int:
    return max(-int(Decimal(repr(value)).normalize().as_tuple().exponent), 0)


def figures_table(checks: Sequence[FigureCheck]) -> Table | None:
    if not checks:
        return None
    rows = []
    for check in checks:
        value, tolerance = check.published.value, check.published.tolerance
        shown = max(_decimals(value) + 1, _decimals(tolerance))
        numbers = ((value, _decimals(value)), (check.reproduced, shown), (tolerance, _decimals(tolerance)))
        rows.append([*(Printed(each, fixed(each, decimals)) for each, decimals in numbers), check.agrees])
    index = pd.Index([check.published.label for check in checks], name=text.labels["figure"])
    columns = [text.labels[key] for key in ("published", "reproduced", "tolerance", "agrees")]
    return Table(pd.DataFrame(rows, index=index, columns=columns), **text.figures_table())


def models_table(checks: Sequence[ModelCheck]) -> Table | None:
    if not checks:
        return None
    rows = [
        (
            check.published.loglik,
            check.evaluated.loglik,
            check.agrees,
            *((check.estimated.loglik, check.gain) if check.estimated.converged else (None, None)),
        )
        for check in checks
    ]
    words = text.labels
    columns = [(words["evaluated"], words[key]) for key in ("published", "reproduced", "agrees")]
    columns += [(words["estimated"], words[key]) for key in ("maximum", "gain")]
    index = pd.Index([check.published.label for check in checks], name=words["model"])
    return Table(
        pd.DataFrame(rows, index=index, columns=pd.MultiIndex.from_tuples(columns)),
        **text.models_table(any(not check.estimated.converged for check in checks)),
        formats=dict.fromkeys(columns, 3),
        marked=[check.published.label for check in checks if check.bettered],
    )
