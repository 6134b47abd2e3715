"""One driver's model, for the chapter that tests it again under other choices."""

from collections.abc import Mapping, Sequence
from typing import Any

from reportgen.analysis.midas.stored import restore
from reportgen.models.midas import MidasFit
from reportgen.study.data import Variable


def driver_model(
    series: Variable, drivers: Sequence[Variable], results: Mapping[str, Any], name: str
) -> MidasFit | None:
    """The model of one driver alone, from the chapter's `results`. None if it did not converge."""
    alone = (each for each in results["models"] if [d["name"] for d in each["spec"]["drivers"]] == [name])
    return next((restore(series, drivers, each) for each in alone), None)
