"""Turns the dates of `[[events]]` into observations of a series."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from reportgen.errors import InputError
from reportgen.study.options.events import EventOptions
from reportgen.study.periods import known_at
from reportgen.study.sample import moment


class Event(NamedTuple):
    """As JSON holds it: each moment is ISO text, or an observation's number in a series without dates."""

    name: str
    start: str | int
    end: str | int | None

    @property
    def moments(self) -> tuple[Any, Any]:
        """The first and the last; None for an event that runs to the end of the data."""
        start, end = (pd.Timestamp(each) if isinstance(each, str) else each for each in self[1:])
        return start, end

    def observations(self, index: pd.Index, frequency: str) -> pd.Index:
        """Those of `index` that it touches. One that falls between two, as on a Sunday, gets the next."""
        start, end = self.moments
        first = int((known_at(index, frequency) < start).sum())
        stop = len(index) if end is None else int((index <= end).sum())
        return index[first : max(stop, first + 1) if stop else 0]


def events_of(options: Sequence[EventOptions], *, dated: bool) -> tuple[Event, ...]:
    """In order of their start."""
    events = []
    for event in options:
        place = f'the event "{event.name}"'
        start: Any = moment(event.start, f"In {place}, start", dated=dated)
        end: Any = (
            None if event.end is None else moment(event.end, f"In {place}, end", dated=dated, last=True)
        )
        if end is not None and end < start:
            raise InputError(f"In {place}, end = {event.end} comes before start = {event.start}.")
        if dated:
            start, end = start.isoformat(), end and end.floor("s").isoformat()
        events.append(Event(event.name, start, end))
    return tuple(sorted(events, key=lambda event: event.moments[0]))
