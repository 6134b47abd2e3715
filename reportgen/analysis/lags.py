"""How many lags a correlogram shows, and how many a portmanteau test covers."""

from reportgen.study.data import Variable

_SHOWN = {"monthly": 36, "quarterly": 16, "annual": 10, "weekly": 26}
_TESTED = {"monthly": 12, "quarterly": 8, "annual": 5}


def correlogram_lags(variable: Variable) -> int:
    """Three or four years of seasonal data, and never more than a quarter of the sample."""
    return max(min(_SHOWN.get(variable.frequency, 20), len(variable.sample) // 4), 1)


def portmanteau_lags(variable: Variable) -> int:
    """The one lag length on which a verdict rests, fixed before the data are seen. It spans any season."""
    return min(_TESTED.get(variable.frequency, 10), correlogram_lags(variable))
