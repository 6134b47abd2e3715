"""Finds the stretches in which a series seldom moves."""

import numpy as np
from numpy.typing import ArrayLike

# Each unchanged value scores 0.85 and each move -0.15, so a stretch needs ten in a row, or more spread out.
_SHARE, _SCORE = 0.15, 8.0


def stale_stretches(unchanged: ArrayLike) -> list[tuple[int, int]]:
    """The start and the end (exclusive) of each stretch where far more than 15% of `unchanged` are true.

    Each is the segment of highest score, as in Page's (1954) cumulative sum, among the values that are left.
    """
    scores = np.asarray(unchanged, dtype=float) - _SHARE
    found, pending = [], [(0, len(scores))]
    while pending:
        first, last = pending.pop()
        total = np.r_[0, scores[first:last].cumsum()].round(6)
        gain = total - np.minimum.accumulate(total)
        if gain[end := int(gain.argmax())] >= _SCORE:
            start = first + int(total[:end].argmin())
            found.append((start, first + end))
            pending += [(first, start), (first + end, last)]
    return sorted(found)
