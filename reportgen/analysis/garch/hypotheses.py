"""The outcome of each hypothesis that the chapter tests."""

from typing import Literal

from reportgen.analysis.garch.drivers import DriverFits
from reportgen.analysis.garch.readings import Reading
from reportgen.analysis.garch.selection import Selection

Outcome = Literal["supported", "not_supported", "inconclusive"]
_OUTCOMES: dict[bool | None, Outcome] = {True: "supported", False: "not_supported", None: "inconclusive"}


def outcomes(selection: Selection, reading: Reading, asymmetric: Reading | None) -> dict[str, Outcome]:
    """`asymmetric` is the reading of `selection.asymmetric`. Without clustering nothing else is tested."""
    found = {"clustering": {"clear": True, "weak": None, "none": False}[selection.clustering_evidence]}
    if selection.clustering and reading.fit.converged:
        rival = selection.outlier.fit if selection.outlier else selection.dissenter
        disputed = rival is not None and ((rival.half_life or 0) > 1) != reading.lasting
        found["persistence"] = (
            reading.lasting if selection.clustering_evidence == "clear" and not disputed else None
        )
        if asymmetric and asymmetric.asymmetry:
            # A significant term in a model that the rule passed over settles nothing.
            found["asymmetry"] = asymmetric.asymmetry.significant and (asymmetric.fit is reading.fit or None)
    return {key: _OUTCOMES[value] for key, value in found.items()}


def driver_outcome(drivers: DriverFits, name: str) -> Outcome:
    doubtful = name in (*drivers.only_before_adjustment, *drivers.disputed, *drivers.untested)
    return _OUTCOMES[None if doubtful else name in drivers.significant]
